package qbd.modeling.properties;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import qbd.modeling.expressions.Expression;
import qbd.modeling.text.Place;

/**
 * A value in each state. Its expression has the model's variables, and then one more for each operator in it.
 */
public record Formula(Expression expression, List<Operator> operators) {
    static Formula of(Expression expression) {
        return new Formula(expression, List.of());
    }

    public boolean isCondition() {
        return expression.isCondition();
    }

    /** All the queries in it, at any depth. */
    public Stream<Query> queries() {
        return operators.stream().flatMap(operator -> switch (operator) {
            case Reference reference -> reference.formula().queries();
            case Filter filter ->
                Stream.concat(filter.value().queries(), filter.states().queries());
            case Query query ->
                Stream.concat(Stream.of(query), query.asked().parts().flatMap(Formula::queries));
        });
    }

    Formula negated() {
        return new Formula(expression.negated(), operators);
    }

    /** A part of a formula that looks beyond one state. */
    public sealed interface Operator {
        Place place();

        boolean isCondition();
    }

    /** A number that is asked for, or compared with a threshold. */
    public record Query(Asked asked, Optional<Threshold> threshold, Place place) implements Operator {
        @Override
        public boolean isCondition() {
            return threshold.isPresent();
        }
    }

    /** The sign is one of the four inequalities. */
    public record Threshold(String sign, double value) {
        public boolean holds(double number) {
            return number == value ? sign.endsWith("=") : sign.startsWith("<") == (number < value);
        }
    }

    /** One value for all states, from the values in some. */
    public record Filter(String kind, Formula value, Formula states, Place place) implements Operator {
        @Override
        public boolean isCondition() {
            return kind.matches("forall|exists|argmin|argmax")
                    || (kind.matches("first|state|print|printall") && value.isCondition());
        }

        /** Such a filter lists its values, and leaves them as they are. */
        public boolean prints() {
            return kind.startsWith("print");
        }
    }

    /** An earlier property, by its name. */
    public record Reference(Formula formula, Place place) implements Operator {
        @Override
        public boolean isCondition() {
            return formula.isCondition();
        }
    }

    /** What a query measures. */
    public sealed interface Asked {
        /** The formulas within it. */
        default Stream<Formula> parts() {
            return switch (this) {
                case Next next -> Stream.of(next.goal());
                case Until until -> Stream.of(until.hold(), until.goal());
                case Complement complement -> complement.path().parts();
                case LongRun mean -> Stream.of(mean.value());
                case RewardUntil reward -> Stream.of(reward.goal());
                case VarianceUntil variance -> Stream.of(variance.goal());
                case RewardWithin _, InstantReward _ -> Stream.empty();
            };
        }

        /** The time up to which a path matters. */
        default double horizon() {
            return switch (this) {
                case Next _ -> 0;
                case Until until -> until.to();
                case Complement complement -> complement.path().to();
                case RewardWithin reward -> reward.time();
                case InstantReward reward -> reward.time();
                case LongRun _, RewardUntil _, VarianceUntil _ -> Double.POSITIVE_INFINITY;
            };
        }
    }

    /** The probability that a path is not of this kind, where no other kind says so. */
    public record Complement(Until path) implements Asked {}

    public record Next(Formula goal) implements Asked {}

    /**
     * The probability that one condition holds until another does, at a time between two.
     *
     * @param weak whether it will do that the first holds to the end. It need then not hold before the earlier time
     */
    public record Until(Formula hold, Formula goal, boolean weak, double from, double to) implements Asked {}

    /** The mean of a number in the long run, or the probability of a condition. */
    public record LongRun(Formula value) implements Asked {}

    public record RewardUntil(Expression rate, Formula goal) implements Asked {}

    /** That of the time until a condition holds. */
    public record VarianceUntil(Formula goal) implements Asked {}

    /** The time may be infinite. */
    public record RewardWithin(Expression rate, double time) implements Asked {}

    public record InstantReward(Expression rate, double time) implements Asked {}
}
