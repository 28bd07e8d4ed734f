package qbd.modeling.properties;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.antlr.v4.runtime.Token;
import qbd.InvalidInputException;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.text.Source;

/** The statements of a file of properties. A semicolon ends one, and so does the end of a line that completes it. */
final class PropertyFile {
    private final Description model;
    private final Scope scope;

    PropertyFile(Description model, Map<String, String> settings) {
        this.model = model;
        scope = model.scope().inner(settings);
    }

    /** A word processor's quotation marks count as plain ones. */
    static Words words(Source given) {
        Source source = new Source(given.name(), given.text().replaceAll("[\u201c\u201d\u201e]", "\""));
        List<Token> tokens = Dialect.LONE.words(source);
        if (tokens.isEmpty()) {
            throw source.fault("it holds no property; one looks like P=? [ F \"done\" ]");
        }
        return new Words(source, tokens, tokens.getLast());
    }

    private static List<Words> statements(Words all) {
        List<Words> statements = new ArrayList<>();
        int from = 0;
        for (int i = 0; i < all.size(); i = all.after(i)) {
            boolean anew = i > from
                    && all.tokens().get(i).getLine() > all.tokens().get(i - 1).getLine()
                    && all.ends(i - 1)
                    && all.starts(i);
            if (anew || all.at(i).equals(";")) {
                statements.add(all.part(from, i));
                from = anew ? i : i + 1;
            }
        }
        statements.add(all.from(from));
        return statements.stream().filter(each -> each.size() > 0).toList();
    }

    List<Property> read(List<Source> sources) {
        List<Words> asked = new ArrayList<>();
        for (Source source : sources) {
            for (Words statement : statements(words(source))) {
                if (statement.at(0).matches("const|label|formula")
                        && statement.starts(1)
                        && !statement.at(1).equals("(")) {
                    declare(statement);
                } else {
                    asked.add(statement);
                }
            }
        }
        if (asked.isEmpty()) {
            throw sources.getLast().fault("it holds no property; one looks like P=? [ F \"done\" ]");
        }
        scope.settingNames().stream()
                .filter(name -> !scope.has(name))
                .toList()
                .forEach(name -> scope.constant(name, asked.getFirst().place(0), Scope.Type.ANY, Optional.empty()));
        Map<String, Formula> named = new HashMap<>();
        List<Property> properties = new ArrayList<>();
        for (Words statement : asked) {
            boolean hasName =
                    statement.at(0).startsWith("\"") && statement.at(1).equals(":");
            Words text = statement.from(hasName ? 2 : 0);
            if (text.size() == 0) {
                throw text.expected(0, "an expression");
            }
            if (hasName && properties.stream().anyMatch(other -> statement.at(0).equals("\"" + other.name() + "\""))) {
                throw statement.place(0).fault("there is a property of this name already");
            }
            Supplier<Formula> reading;
            try {
                Formula formula = new FormulaReader(model, scope, named).formula(text);
                if (hasName) {
                    named.put(statement.at(0), formula);
                }
                reading = () -> formula;
            } catch (InvalidInputException fault) {
                reading = () -> {
                    throw fault;
                };
            }
            properties.add(new Property(hasName ? statement.at(0).replace("\"", "") : "", text.text(), reading));
        }
        return properties;
    }

    private void declare(Words statement) {
        boolean constant = statement.at(0).equals("const");
        int name = constant && statement.at(1).matches("int|double|bool|rate|prob") && statement.isName(2) ? 2 : 1;
        if (statement.at(0).equals("label") ? !statement.at(1).startsWith("\"") : !statement.isName(name)) {
            throw statement.expected(name, statement.at(0).equals("label") ? "a name in quotation marks" : "a name");
        }
        boolean open = constant && statement.size() == name + 1;
        if (!open && !statement.at(name + 1).equals("=")) {
            throw statement.expected(name + 1, "\"=\"");
        }
        Optional<Syntax> value =
                open ? Optional.empty() : Optional.of(statement.from(name + 2).syntax());
        if (constant) {
            scope.constant(
                    statement.at(name),
                    statement.place(name),
                    name == 1 || statement.at(1).equals("int")
                            ? Scope.Type.WHOLE
                            : statement.at(1).equals("bool") ? Scope.Type.TRUTH : Scope.Type.NUMBER,
                    value);
        } else {
            scope.formula(statement.at(name), statement.place(name), value.orElseThrow());
        }
    }
}
