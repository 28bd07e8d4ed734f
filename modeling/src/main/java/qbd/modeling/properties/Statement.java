package qbd.modeling.properties;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.antlr.v4.runtime.CommonToken;
import org.antlr.v4.runtime.Token;
import qbd.InvalidInputException;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/**
 * The words and signs of one declaration or property. The operators' letters are keywords only where a name could not
 * stand, since a model may have a variable P or a constant F.
 */
record Statement(Source source, List<Token> tokens) {
    private static final String SIGN = "[<>]=?";

    /** A semicolon ends one, and so does the end of a line that completes it. A word processor's quotation marks count as plain ones. */
    static List<Statement> allOf(Source given) {
        Source source = new Source(given.name(), given.text().replaceAll("[\u201c\u201d\u201e]", "\""));
        Statement all = new Statement(source, Dialect.LONE.words(source));
        List<Statement> statements = new ArrayList<>();
        int from = 0;
        for (int i = 0; i <= all.tokens.size(); i = all.after(i)) {
            boolean ends = all.at(i).matches(";?");
            if (ends
                    || (i > from
                            && all.tokens.get(i).getLine()
                                    > all.tokens.get(i - 1).getLine()
                            && all.endsOperand(i - 1)
                            && all.startsOperand(i))) {
                statements.add(new Statement(source, all.tokens.subList(from, i)));
                from = ends ? i + 1 : i;
            }
        }
        statements.removeIf(each -> each.tokens.isEmpty());
        if (statements.isEmpty()) {
            throw noProperty(source);
        }
        return statements;
    }

    static InvalidInputException noProperty(Source source) {
        return source.fault("it holds no property; one looks like P=? [ F \"done\" ]");
    }

    /** Empty beyond either end. */
    private String at(int index) {
        return index >= 0 && index < tokens.size() ? tokens.get(index).getText() : "";
    }

    Place place(int index) {
        return Dialect.place(source, tokens.get(index));
    }

    boolean isDeclaration() {
        return at(0).matches("const|label|formula") && startsOperand(1) && !at(1).equals("(");
    }

    /** With its quotation marks, or empty. */
    String name() {
        return at(0).startsWith("\"") && at(1).equals(":") ? at(0) : "";
    }

    /** On one line, and without its name. */
    String text() {
        int from = tokens.get(name().isEmpty() || tokens.size() == 2 ? 0 : 2).getStartIndex();
        int[] points = source.text()
                .codePoints()
                .skip(from)
                .limit(tokens.getLast().getStopIndex() + 1L - from)
                .toArray();
        return new String(points, 0, points.length).replaceAll("\\s*(//[^\"\\n]*)?\\n\\s*", " ");
    }

    /** @param declared whether a name has a meaning of its own */
    ModelsParser.StatementContext parse(Predicate<String> declared) {
        List<Token> tagged = new ArrayList<>();
        BitSet boundEnds = new BitSet();
        for (int i = 0; i < tokens.size(); i++) {
            CommonToken token = new CommonToken(tokens.get(i));
            if (boundEnds.get(i)) {
                CommonToken end = new CommonToken(token);
                end.setType(ModelsParser.END_OF_BOUND);
                tagged.add(end);
            }
            boolean afterOperand = i > 0
                    && endsOperand(i - 1)
                    && tagged.getLast().getType() != ModelsParser.END_OF_BOUND
                    && !isTemporal(tagged.getLast());
            token.setType(token.getType() == ModelsParser.NAME ? type(i, afterOperand, declared) : token.getType());
            if (isTemporal(token) && at(i + 1).matches("\\[|=|" + SIGN)) {
                boundEnds.set(at(i + 1).equals("[") ? after(i + 1) : afterArithmetic(i + 2));
            }
            tagged.add(token);
        }
        return Dialect.LONE.parser(source, tagged).statement();
    }

    private static boolean isTemporal(Token token) {
        return token.getType() == ModelsParser.TEMPORAL || token.getType() == ModelsParser.UNTIL;
    }

    private int type(int index, boolean afterOperand, Predicate<String> declared) {
        String word = at(index);
        String next = at(index + 1);
        if (isDeclaration()) {
            return index > 0
                    ? ModelsParser.NAME
                    : Map.of("const", ModelsParser.CONST, "label", ModelsParser.LABEL)
                            .getOrDefault(word, ModelsParser.FORMULA);
        }
        if (word.matches("[UWR]") && afterOperand) {
            return ModelsParser.UNTIL;
        }
        boolean compares = (next.equals("=") && at(index + 2).equals("?"))
                || (next.matches(SIGN) && at(afterArithmetic(index + 2)).equals("["));
        if (word.matches("T|Var") && compares) {
            return ModelsParser.QUERY;
        }
        if (word.matches("[PR](min|max)?|[SEA]")) {
            boolean chooses = word.startsWith("R")
                    && next.equals("{")
                    && at(after(index + 1)).matches(SIGN + "|=|min|max");
            return compares || chooses || next.matches("\\[|min|max") ? ModelsParser.QUERY : ModelsParser.NAME;
        }
        if (word.matches("[XFG]")) {
            int operand = next.matches("=|" + SIGN) ? afterArithmetic(index + 2) : index + 1;
            boolean applies = startsOperand(operand)
                    && (!at(operand).matches("[UWR]") || (declared.test(at(operand)) && !startsOperand(operand + 1)));
            return !declared.test(word) || applies || next.equals("[") ? ModelsParser.TEMPORAL : ModelsParser.NAME;
        }
        return word.equals("filter") && next.equals("(") ? ModelsParser.FILTER : ModelsParser.NAME;
    }

    /** The index after this word, or after the bracket that closes it. */
    private int after(int index) {
        Deque<Integer> open = new ArrayDeque<>();
        for (int i = index; i < tokens.size() || i == index; i++) {
            int kind = at(i).length() == 1 ? "([{)]}".indexOf(at(i)) : -1;
            if (kind >= 3 && (open.isEmpty() || open.pop() != kind - 3)) {
                throw place(i).fault("this closes no bracket of its kind");
            }
            if (kind >= 0 && kind < 3) {
                open.push(kind);
            }
            if (open.isEmpty()) {
                return i + 1;
            }
        }
        throw place(index).fault("this bracket is not closed");
    }

    /** The end of the sum or product that starts here. A bound of time has no sign to end it. */
    private int afterArithmetic(int from) {
        for (int index = from; ; index++) {
            if (!at(index).equals("-")) {
                if (!at(index).matches("\\(|[\\p{L}_\\d.].*")) {
                    return index;
                }
                index = after(Syntax.isFunction(at(index)) && at(index + 1).equals("(") ? index + 1 : index);
                if (!at(index).matches("[-+*/^]")) {
                    return index;
                }
            }
        }
    }

    private boolean endsOperand(int index) {
        return at(index).matches("[)\\]}]|\".*\"|[\\p{L}_\\d.].*");
    }

    private boolean startsOperand(int index) {
        return at(index).matches("[(!]|\".*\"|[\\p{L}_\\d.].*");
    }
}
