package qbd.modeling.properties;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import qbd.InvalidInputException;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Source;

/** The declarations and properties of some texts. */
final class PropertyFile {
    private final Description model;
    private final Scope scope;
    private final Map<String, Formula> named = new HashMap<>();

    PropertyFile(Description model, Map<String, String> settings) {
        this.model = model;
        scope = model.scope().inner(settings);
    }

    List<Property> read(List<Source> sources) {
        List<Statement> all = sources.stream()
                .flatMap(source -> Statement.allOf(source).stream())
                .toList();
        all.stream().filter(Statement::isDeclaration).forEach(this::declare);
        List<Statement> asked =
                all.stream().filter(each -> !each.isDeclaration()).toList();
        if (asked.isEmpty()) {
            throw Statement.noProperty(sources.getLast());
        }
        scope.settingNames().stream()
                .filter(name -> !scope.has(name))
                .toList()
                .forEach(name -> scope.constant(name, asked.getFirst().place(0), Scope.Type.ANY, Optional.empty()));
        Set<String> names = new HashSet<>();
        List<Property> properties = new ArrayList<>();
        for (Statement statement : asked) {
            if (!statement.name().isEmpty() && !names.add(statement.name())) {
                throw statement.place(0).fault("there is a property of this name already");
            }
            properties.add(new Property(statement.name().replace("\"", ""), statement.text(), reading(statement)));
        }
        return properties;
    }

    private Supplier<Formula> reading(Statement statement) {
        try {
            ModelsParser.QuestionContext question = (ModelsParser.QuestionContext) statement.parse(scope::has);
            Formula formula = new FormulaBinder(statement.source(), model, scope, named).formula(question.expression());
            named.put(statement.name(), formula);
            return () -> formula;
        } catch (InvalidInputException fault) {
            return () -> {
                throw fault;
            };
        }
    }

    private void declare(Statement statement) {
        Source source = statement.source();
        ModelsParser.StatementContext tree = statement.parse(scope::has);
        if (tree instanceof ModelsParser.OwnFormulaContext formula) {
            scope.formula(
                    formula.name.getText(),
                    Dialect.place(source, formula.name),
                    new Syntax(source, formula.expression(), true));
        } else if (tree instanceof ModelsParser.OwnConstantContext constant) {
            Scope.Type type =
                    switch (constant.type == null ? "int" : constant.type.getText()) {
                        case "int" -> Scope.Type.WHOLE;
                        case "bool" -> Scope.Type.TRUTH;
                        case "double", "rate", "prob" -> Scope.Type.NUMBER;
                        default -> throw statement.place(1).fault("expected int, double or bool");
                    };
            scope.constant(
                    constant.name.getText(),
                    Dialect.place(source, constant.name),
                    type,
                    Optional.ofNullable(constant.expression()).map(value -> new Syntax(source, value, true)));
        }
    }
}
