package qbd.modeling.properties;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.ParserRuleContext;
import org.antlr.v4.runtime.tree.TerminalNode;
import qbd.internal.Text;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.syntax.ModelsParser.ExpressionContext;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** Turns a parsed property into a {@link Formula}. Each operator in an expression becomes one more variable of it. */
record FormulaBinder(Source source, Description model, Scope scope, Map<String, Formula> named) {
    private static final List<String> FILTERS = List.of(
            "min",
            "max",
            "argmin",
            "argmax",
            "count",
            "sum",
            "avg",
            "first",
            "range",
            "forall",
            "exists",
            "state",
            "print",
            "printall");
    private static final int DEEPEST = 200;

    private Place place(ParserRuleContext tree) {
        return Dialect.place(source, tree.getStart());
    }

    Formula formula(ExpressionContext tree) {
        List<Formula.Operator> operators = new ArrayList<>();
        Expression rest = scope.bindWith(
                new Syntax(source, tree, true),
                part -> operator(part).map(operator -> {
                    operators.add(operator);
                    return Expression.variable(
                            scope.variables().size() + operators.size() - 1, operator.isCondition(), place(part));
                }));
        return new Formula(rest, operators);
    }

    private Formula condition(ExpressionContext tree) {
        Formula formula = formula(tree);
        formula.expression().asCondition();
        return formula;
    }

    private double number(ExpressionContext tree) {
        return scope.bind(new Syntax(source, tree, true)).asNumber().constant();
    }

    private Optional<Formula.Operator> operator(ExpressionContext tree) {
        return switch (tree) {
            case ModelsParser.QueryContext query -> Optional.of(query(query));
            case ModelsParser.FilterContext filter -> Optional.of(filter(filter));
            case ModelsParser.TemporalContext temporal ->
                throw Dialect.place(source, temporal.op)
                        .fault(
                                "temporal operators within each other (LTL) are not answered; put a P with a threshold between them");
            default ->
                Optional.ofNullable(named.get(tree.getText()))
                        .filter(_ -> !scope.has(tree.getText()))
                        .map(formula -> new Formula.Reference(formula, place(tree)));
        };
    }

    private Formula.Operator query(ModelsParser.QueryContext tree) {
        char letter = tree.getStart().getText().charAt(0);
        Place place = place(tree);
        if (letter == 'E' || letter == 'A') {
            throw place.fault("the operators E and A are not answered; P>0 and P>=1 come nearest");
        }
        if (tree.depth() > DEEPEST) {
            throw place.fault("this passes the limit of " + DEEPEST + " operators within each other");
        }
        ModelsParser.ComparisonContext comparison = tree.comparison();
        if (comparison == null || (tree.NAME() != null && !tree.NAME().getText().matches("min|max"))) {
            throw Dialect.place(source, tree.open).fault("expected =? or a threshold such as >=0.9 before this");
        }
        Optional<Formula.Threshold> threshold = Optional.ofNullable(comparison.sign)
                .map(sign -> new Formula.Threshold(sign.getText(), number(comparison.expression())));
        if ((letter == 'P' || letter == 'S')
                && threshold
                        .filter(each -> each.value() < 0 || each.value() > 1)
                        .isPresent()) {
            throw place(comparison.expression()).fault("the threshold of a probability lies from 0 to 1");
        }
        Formula.Asked asked =
                switch (letter) {
                    case 'P' -> path(tree.body);
                    case 'S' -> new Formula.LongRun(condition(tree.body));
                    case 'T' -> new Formula.RewardUntil(Expression.number(1, place), goalOfTime(tree.body));
                    case 'V' -> new Formula.VarianceUntil(goalOfTime(tree.body));
                    default -> reward(rewards(tree), tree.body);
                };
        Formula.Operator query = new Formula.Query(asked, threshold, place);
        return tree.restriction() == null ? query : restricted(query, tree.restriction());
    }

    /** By an old filter, such as {"init"}{max} at the end of the brackets. */
    private Formula.Filter restricted(Formula.Operator query, ModelsParser.RestrictionContext tree) {
        String kinds = tree.NAME().stream().map(TerminalNode::getText).sorted().collect(Collectors.joining());
        if (!kinds.matches(query.isCondition() ? "" : "(max)?(min)?")) {
            throw place(tree).fault("expected {min} or {max} after the states, in a query with =?");
        }
        String kind = Map.of("", query.isCondition() ? "forall" : "state", "maxmin", "range")
                .getOrDefault(kinds, kinds);
        Formula value = new Formula(
                Expression.variable(scope.variables().size(), query.isCondition(), query.place()), List.of(query));
        return new Formula.Filter(kind, value, condition(tree.expression()), query.place());
    }

    private Formula.Filter filter(ModelsParser.FilterContext tree) {
        Place place = place(tree);
        List<ExpressionContext> parts = tree.expression();
        String kind =
                Map.of("+", "sum", "&", "forall", "|", "exists").getOrDefault(tree.kind.getText(), tree.kind.getText());
        if (!FILTERS.contains(kind)) {
            throw Dialect.place(source, tree.kind)
                    .fault("there is no filter \"" + kind + "\"; " + Faults.suggestion(kind, FILTERS));
        }
        if (parts.isEmpty() || parts.size() > 2) {
            throw place.fault(
                    "a filter takes its kind, a property, and maybe the states, as in filter(max, P=? [ F x=1 ], \"init\")");
        }
        Formula value = formula(parts.getFirst());
        if (kind.matches("count|forall|exists")) {
            value.expression().asCondition();
        } else if (!kind.matches("first|state|print|printall")) {
            value.expression().asNumber();
        }
        return new Formula.Filter(
                kind,
                value,
                parts.size() == 2 ? condition(parts.getLast()) : Formula.of(Expression.truth(true, place)),
                place);
    }

    private record Bounds(double from, double to) {}

    private double time(ExpressionContext tree) {
        double time = number(tree);
        if (time < 0 || (model.isDiscrete() && time != Math.rint(time))) {
            throw place(tree)
                    .fault("a time is at least 0" + (model.isDiscrete() ? ", and a whole number of steps" : "")
                            + ", not " + Text.number(time, 9));
        }
        return time;
    }

    private Bounds bounds(ModelsParser.BoundContext tree) {
        double time = time(tree.expression(0));
        double step = model.isDiscrete() ? 1 : 0;
        Bounds bounds =
                switch (tree.getStart().getText()) {
                    case "[" -> new Bounds(time, time(tree.expression(1)));
                    case "=" -> new Bounds(time, time);
                    case "<=" -> new Bounds(0, time);
                    case "<" -> new Bounds(0, time == 0 ? -1 : time - step);
                    case ">=" -> new Bounds(time, Double.POSITIVE_INFINITY);
                    default -> new Bounds(Math.max(Double.MIN_NORMAL, time + step), Double.POSITIVE_INFINITY);
                };
        if (bounds.from > bounds.to) {
            throw place(tree)
                    .fault(
                            tree.sign == null
                                    ? "an interval has two times, the earlier first, as in [1,2]"
                                    : "no time lies before 0");
        }
        return bounds;
    }

    private Formula.Asked path(ExpressionContext tree) {
        return switch (tree) {
            case ModelsParser.BracketsContext brackets -> path(brackets.expression());
            case ModelsParser.PrefixContext prefix
            when prefix.op.getText().equals("!") -> negated(path(prefix.expression()));
            case ModelsParser.TemporalContext next
            when next.op.getText().equals("X") && next.bound() == null -> new Formula.Next(condition(next.right));
            case ModelsParser.TemporalContext temporal
            when !temporal.op.getText().equals("X") -> until(temporal);
            default ->
                throw place(tree)
                        .fault(
                                "expected a path such as F \"done\", G<=10 x<5, X x=1 or \"up\" U \"done\"; combinations of paths (LTL) are not answered");
        };
    }

    private Formula.Until until(ModelsParser.TemporalContext tree) {
        String kind = tree.op.getText();
        Bounds bounds = tree.bound() == null ? new Bounds(0, Double.POSITIVE_INFINITY) : bounds(tree.bound());
        Formula right = condition(tree.right);
        Formula left =
                tree.left == null ? Formula.of(Expression.truth(kind.equals("F"), place(tree))) : condition(tree.left);
        if (kind.matches("[WR]") && bounds.from > 0) {
            throw Dialect.place(source, tree.op).fault(kind + " takes only an upper bound");
        }
        return switch (kind) {
            case "G" -> new Formula.Until(right, left, true, bounds.from, bounds.to);
            case "R" -> new Formula.Until(right, both(left, right), true, 0, bounds.to);
            default -> new Formula.Until(left, right, kind.equals("W"), bounds.from, bounds.to);
        };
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

    private ChainInput.Rewards rewards(ModelsParser.QueryContext tree) {
        List<ChainInput.Rewards> all = new ArrayList<>(model.origin().chain().rewards());
        int own = all.size();
        model.measures().forEach((name, measure) -> {
            if (measure.given().isEmpty()) {
                all.add(new ChainInput.Rewards(name, measure.value(), measure.value()));
            }
        });
        List<String> names =
                all.stream().map(ChainInput.Rewards::name).distinct().toList();
        if (tree.index instanceof ModelsParser.QuotedContext quoted) {
            String name = quoted.getText().replace("\"", "");
            return all.stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElseThrow(() -> place(quoted)
                            .fault("there are no rewards \"" + name + "\"; " + Faults.suggestion(name, names)));
        }
        double index = tree.index == null ? 1 : number(tree.index);
        if (!(index >= 1 && index <= own && index == Math.rint(index))) {
            throw place(tree)
                    .fault("the model has " + own
                            + " blocks of rewards; name a measure, as in R{\"time\"} with --measure time=1");
        }
        return all.get((int) index - 1);
    }

    /** The condition of F without a bound. */
    private Optional<Formula> goal(ExpressionContext tree) {
        return tree instanceof ModelsParser.TemporalContext until
                        && until.op.getText().equals("F")
                        && until.bound() == null
                ? Optional.of(condition(until.right))
                : Optional.empty();
    }

    private Formula goalOfTime(ExpressionContext tree) {
        return goal(tree)
                .orElseThrow(() ->
                        place(tree).fault("expected F and a condition, without a bound, as in T=? [ F \"done\" ]"));
    }

    private Formula.Asked reward(ChainInput.Rewards rewards, ExpressionContext tree) {
        Optional<Formula> goal = goal(tree);
        if (goal.isPresent()) {
            return new Formula.RewardUntil(rewards.inAll(), goal.get());
        }
        ExpressionContext last = tree instanceof ModelsParser.BinaryContext binary ? binary.expression(1) : tree;
        return switch (tree instanceof ModelsParser.BinaryContext binary
                ? binary.expression(0).getText() + binary.op.getText()
                : tree.getText()) {
            case "S" -> new Formula.LongRun(Formula.of(rewards.inAll()));
            case "C" -> new Formula.RewardWithin(rewards.inAll(), Double.POSITIVE_INFINITY);
            case "C<=" -> new Formula.RewardWithin(rewards.inAll(), time(last));
            case "I=" -> new Formula.InstantReward(rewards.inStates(), time(last));
            default -> throw place(tree).fault("expected S, F and a condition, C<=T, C or I=T");
        };
    }
}
