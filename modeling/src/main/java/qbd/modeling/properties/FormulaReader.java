package qbd.modeling.properties;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.CommonToken;
import org.antlr.v4.runtime.Token;
import qbd.internal.Text;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.syntax.ModelsLexer;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;

/**
 * Reads one property. Each operator is cut out, and what is left is an ordinary expression. The operators' letters
 * count only where a name could not stand, since a model may have a variable P or a constant C.
 */
final class FormulaReader {
    private static final List<String> FILTERS = List.of(
            "min", "max", "argmin", "argmax", "count", "sum", "avg", "first", "range", "forall", "exists", "state");
    private static final int DEEPEST = 50;

    private final Description model;
    private final Scope scope;
    private final Map<String, Formula> named;
    private int depth;

    private record Found(Formula.Operator operator, int end) {}

    FormulaReader(Description model, Scope scope, Map<String, Formula> named) {
        this.model = model;
        this.scope = scope;
        this.named = named;
    }

    Formula formula(Words words) {
        if (++depth > DEEPEST) {
            throw words.place(0).fault("this passes the limit of " + DEEPEST + " operators within each other");
        }
        List<Token> rest = new ArrayList<>();
        List<Formula.Operator> operators = new ArrayList<>();
        Map<String, Expression> standIns = new HashMap<>();
        for (int i = 0; i < words.size(); ) {
            Optional<Found> found = operator(words, i);
            if (found.isEmpty()) {
                rest.add(words.tokens().get(i++));
                continue;
            }
            CommonToken standIn = new CommonToken(words.tokens().get(i));
            standIn.setType(ModelsLexer.NAME);
            standIn.setText(words.at(i).replace("\"", "") + " [" + (operators.size() + 1) + "]");
            rest.add(standIn);
            standIns.put(
                    standIn.getText(),
                    Expression.variable(
                            scope.variables().size() + operators.size(),
                            found.get().operator().isCondition(),
                            words.place(i)));
            operators.add(found.get().operator());
            i = found.get().end();
        }
        depth--;
        return new Formula(scope.bindWith(new Words(words.source(), rest, words.last()).syntax(), standIns), operators);
    }

    private Formula condition(Words words) {
        int inner = words.find(i -> isTemporal(words, i));
        if (inner < words.size()
                || (words.at(0).equals("(") && words.after(0) == words.size() && hasTemporal(words.within(0)))) {
            throw words.place(inner < words.size() ? inner : 0)
                    .fault(
                            "temporal operators within each other (LTL) are not answered; put a P with a threshold between them");
        }
        Formula formula = formula(words);
        formula.expression().asCondition();
        return formula;
    }

    private boolean hasTemporal(Words words) {
        return words.find(i -> isTemporal(words, i)) < words.size();
    }

    private boolean isTemporal(Words words, int index) {
        String word = words.at(index);
        return word.matches("[UWR]")
                ? words.ends(index - 1)
                : word.matches("[XFG]")
                        && (!scope.has(word)
                                || words.starts(index + 1)
                                || words.at(index + 1).equals("["));
    }

    private double number(Words words) {
        return scope.bind(words.syntax()).asNumber().constant();
    }

    private Optional<Found> operator(Words words, int at) {
        String word = words.at(at);
        Place place = words.place(at);
        if (named.containsKey(word) && !scope.has(word)) {
            return Optional.of(new Found(new Formula.Reference(named.get(word), place), at + 1));
        }
        if (word.equals("filter") && words.at(at + 1).equals("(")) {
            return Optional.of(new Found(filter(words.within(at + 1), place), words.after(at + 1)));
        }
        if (word.matches("[EA]") && words.at(at + 1).equals("[")) {
            throw place.fault("the operators E and A are not answered; P>0 and P>=1 come nearest");
        }
        if (!word.matches("[PR](min|max)?|S")) {
            return Optional.empty();
        }
        int sign = word.startsWith("R") && words.at(at + 1).equals("{") ? words.after(at + 1) : at + 1;
        sign += words.at(sign).matches("min|max") ? 1 : 0;
        boolean asks = words.at(sign).equals("=") && words.at(sign + 1).equals("?");
        int open = asks ? sign + 2 : words.afterArithmetic(sign + 1);
        if (!(asks || words.at(sign).matches("[<>]=?")) || !words.at(open).equals("[")) {
            if (scope.has(word) && !asks) {
                return Optional.empty();
            }
            throw words.expected(
                    asks || words.at(sign).matches("[<>]=?") ? open : sign,
                    asks || words.at(sign).matches("[<>]=?") ? "\"[\"" : "=? or a threshold such as >=0.9");
        }
        Optional<Formula.Threshold> threshold = asks
                ? Optional.empty()
                : Optional.of(new Formula.Threshold(words.at(sign), number(words.part(sign + 1, open))));
        if (!word.startsWith("R")
                && threshold
                        .filter(each -> each.value() < 0 || each.value() > 1)
                        .isPresent()) {
            throw words.place(sign + 1).fault("the threshold of a probability lies from 0 to 1");
        }
        Words inside = words.within(open);
        int brace = inside.find(i -> inside.at(i).equals("{")
                && !(inside.at(i - 1).matches("R(min|max)?")
                        && inside.at(inside.after(i)).matches("[<>]=?|=|min|max")));
        Words body = inside.part(0, brace);
        Formula.Asked asked =
                switch (word.charAt(0)) {
                    case 'P' -> path(body);
                    case 'S' -> new Formula.LongRun(condition(body));
                    default -> reward(rewards(words, at), body);
                };
        Formula.Operator query = new Formula.Query(asked, threshold, place);
        return Optional.of(
                new Found(brace == inside.size() ? query : oldFilter(query, inside.from(brace)), words.after(open)));
    }

    /** Such as {"init"}{max} at the end of the brackets. */
    private Formula.Filter oldFilter(Formula.Operator query, Words braces) {
        String kinds = braces.from(braces.after(0)).tokens().stream()
                .map(Token::getText)
                .collect(Collectors.joining());
        if (!kinds.matches("(\\{min})?(\\{max})?|\\{max}\\{min}") || (query.isCondition() && !kinds.isEmpty())) {
            throw braces.expected(braces.after(0), "{min} or {max} after a query with =?");
        }
        return new Formula.Filter(
                query.isCondition()
                        ? "forall"
                        : kinds.isEmpty() ? "state" : kinds.length() > 5 ? "range" : kinds.substring(1, 4),
                new Formula(
                        Expression.variable(scope.variables().size(), query.isCondition(), query.place()),
                        List.of(query)),
                condition(braces.within(0)),
                query.place());
    }

    private Formula.Filter filter(Words arguments, Place place) {
        List<Words> parts = arguments.split(",");
        String kind = Map.of("+", "sum", "&", "forall", "|", "exists").getOrDefault(arguments.at(0), arguments.at(0));
        if (!FILTERS.contains(kind) || parts.getFirst().size() != 1) {
            throw arguments.place(0).fault("there is no filter \"" + kind + "\"; " + Faults.suggestion(kind, FILTERS));
        }
        if (parts.size() < 2 || parts.size() > 3) {
            throw place.fault(
                    "a filter takes its kind, a property, and maybe the states, as in filter(max, P=? [ F x=1 ], \"init\")");
        }
        Formula value = formula(parts.get(1));
        if (kind.matches("count|forall|exists")) {
            value.expression().asCondition();
        } else if (!kind.matches("first|state")) {
            value.expression().asNumber();
        }
        return new Formula.Filter(
                kind,
                value,
                parts.size() == 3 ? condition(parts.get(2)) : Formula.of(Expression.truth(true, place)),
                place);
    }

    /** Two times, and the index after them. */
    private record Bounds(double from, double to, int end) {}

    private double time(Words words) {
        double time = number(words);
        if (time < 0 || (model.model().isDiscrete() && time != Math.rint(time))) {
            throw words.place(0)
                    .fault("a time is at least 0" + (model.model().isDiscrete() ? ", and a whole number of steps" : "")
                            + ", not " + Text.number(time, 9));
        }
        return time;
    }

    private Bounds bounds(Words words, int at) {
        String sign = words.at(at);
        if (sign.equals("[")) {
            List<Words> ends = words.within(at).split(",");
            if (ends.size() != 2 || time(ends.getFirst()) > time(ends.getLast())) {
                throw words.place(at).fault("an interval has two times, the earlier first, as in [1,2]");
            }
            return new Bounds(time(ends.getFirst()), time(ends.getLast()), words.after(at));
        }
        if (!sign.matches("[<>]=?|=")) {
            return new Bounds(0, Double.POSITIVE_INFINITY, at);
        }
        int end = words.afterArithmetic(at + 1);
        double time = time(words.part(at + 1, end));
        double step = model.model().isDiscrete() ? 1 : 0;
        if (sign.equals("<") && time == 0) {
            throw words.place(at).fault("no time lies before 0");
        }
        return switch (sign) {
            case "=" -> new Bounds(time, time, end);
            case "<=" -> new Bounds(0, time, end);
            case "<" -> new Bounds(0, time - step, end);
            case ">=" -> new Bounds(time, Double.POSITIVE_INFINITY, end);
            default -> new Bounds(Math.max(Double.MIN_NORMAL, time + step), Double.POSITIVE_INFINITY, end);
        };
    }

    private Formula.Asked path(Words words) {
        if (words.at(0).equals("(") && words.after(0) == words.size()) {
            return path(words.within(0));
        }
        if (words.at(0).equals("!") && isWholePath(words.from(1))) {
            return negated(path(words.from(1)));
        }
        int infix = words.at(0).matches("[XFG]") && isTemporal(words, 0)
                ? words.size()
                : words.find(i -> words.at(i).matches("[UWR]") && isTemporal(words, i));
        int at = infix < words.size() ? infix : 0;
        String kind = words.at(at);
        if (at == 0 && !kind.matches("[XFG]")) {
            throw words.place(0)
                    .fault(
                            "expected a path such as F \"done\", G<=10 x<5, X x=1 or \"up\" U \"done\"; combinations of paths (LTL) are not answered");
        }
        if (kind.equals("X")) {
            return new Formula.Next(condition(words.from(1)));
        }
        Bounds bounds = bounds(words, at + 1);
        Formula right = condition(words.from(bounds.end()));
        Formula left =
                at == 0 ? Formula.of(Expression.truth(kind.equals("F"), words.place(0))) : condition(words.part(0, at));
        if (kind.matches("[WR]") && bounds.from() > 0) {
            throw words.place(at).fault(kind + " takes only an upper bound");
        }
        return switch (kind) {
            case "G" -> new Formula.Until(right, left, true, bounds.from(), bounds.to());
            case "R" -> new Formula.Until(right, both(left, right), true, 0, bounds.to());
            default -> new Formula.Until(left, right, kind.equals("W"), bounds.from(), bounds.to());
        };
    }

    private boolean isWholePath(Words words) {
        return words.at(0).equals("!")
                ? isWholePath(words.from(1))
                : words.at(0).equals("(") && words.after(0) == words.size();
    }

    /** The paths that fail are asked for as such, so that a small probability of failure keeps its digits. */
    private Formula.Asked negated(Formula.Asked path) {
        return switch (path) {
            case Formula.Next next -> new Formula.Next(next.goal().negated());
            case Formula.Complement complement -> complement.path();
            case Formula.Until until
            when until.from() > 0 && !until.weak() && !until.hold().expression().isAlways(true) ->
                new Formula.Complement(until);
            case Formula.Until until -> {
                Formula open = until.goal().negated();
                Formula failed = until.hold().negated();
                if (!failed.expression().isAlways(false) && !open.expression().isAlways(true)) {
                    failed = both(failed, open);
                }
                yield new Formula.Until(open, failed, !until.weak(), until.from(), until.to());
            }
            default -> throw new IllegalArgumentException("no path: " + path);
        };
    }

    private Formula both(Formula left, Formula right) {
        Place place = left.expression().place();
        if (left.operators().isEmpty() && right.operators().isEmpty()) {
            return Formula.of(Expression.of(Expression.Op.AND, place, left.expression(), right.expression()));
        }
        int first = scope.variables().size();
        return new Formula(
                Expression.of(
                        Expression.Op.AND,
                        place,
                        Expression.variable(first, true, place),
                        Expression.variable(first + 1, true, place)),
                List.of(new Formula.Reference(left, place), new Formula.Reference(right, place)));
    }

    private ChainInput.Rewards rewards(Words words, int at) {
        List<ChainInput.Rewards> all = new ArrayList<>(model.origin().chain().rewards());
        int own = all.size();
        model.measures().forEach((name, measure) -> {
            if (measure.given().isEmpty()) {
                all.add(new ChainInput.Rewards(name, measure.value(), measure.value()));
            }
        });
        List<String> names =
                all.stream().map(ChainInput.Rewards::name).distinct().toList();
        Optional<Words> chosen = words.at(at + 1).equals("{") ? Optional.of(words.within(at + 1)) : Optional.empty();
        if (chosen.filter(each -> each.size() == 1 && each.at(0).startsWith("\""))
                .isPresent()) {
            String name = chosen.get().at(0).replace("\"", "");
            return all.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElseThrow(() -> chosen.get()
                            .place(0)
                            .fault("there are no rewards \"" + name + "\"; " + Faults.suggestion(name, names)));
        }
        double index = chosen.map(this::number).orElse(1.0);
        if (!(index >= 1 && index <= own && index == Math.rint(index))) {
            throw words.place(at)
                    .fault("the model has " + own
                            + " blocks of rewards; name a measure, as in R{\"time\"} with --measure time=1");
        }
        return all.get((int) index - 1);
    }

    private Formula.Asked reward(ChainInput.Rewards rewards, Words words) {
        String kind = words.at(0) + (words.at(0).equals("F") ? "" : words.at(1));
        return switch (kind) {
            case "S" -> new Formula.LongRun(Formula.of(rewards.inAll()));
            case "F" -> new Formula.EarnedUntil(rewards.inAll(), condition(words.from(1)));
            case "C" -> new Formula.EarnedWithin(rewards.inAll(), Double.POSITIVE_INFINITY);
            case "C<=" -> new Formula.EarnedWithin(rewards.inAll(), time(words.from(2)));
            case "I=" -> new Formula.EarnedAt(rewards.inStates(), time(words.from(2)));
            default -> throw words.expected(0, "S, F and a condition, C<=T, C or I=T");
        };
    }
}
