package qbd.cli.crossed;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Gatherers;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The states of a small model one by one, solved by plain elimination in so many digits that nothing is lost. */
record ExactChain(SmallModel model, BigDecimal arrivals) {
    private static final MathContext DIGITS = new MathContext(300);

    private List<SmallModel.Transition> transitions(int state) {
        return model.transitions(state / model.phases(), state % model.phases(), arrivals);
    }

    private int target(SmallModel.Transition transition) {
        return transition.level() * model.phases() + transition.phase();
    }

    /** Minus the generator on the states from one to below another, or its transpose. */
    private List<TreeMap<Integer, BigDecimal>> rows(int from, int to, boolean transposed) {
        List<TreeMap<Integer, BigDecimal>> rows = Stream.generate(TreeMap<Integer, BigDecimal>::new)
                .limit(to - from)
                .toList();
        for (int i = 0; i < rows.size(); i++) {
            for (SmallModel.Transition transition : transitions(from + i)) {
                int j = target(transition) - from;
                rows.get(i).merge(i, transition.rate(), BigDecimal::add);
                if (j >= 0 && j < rows.size()) {
                    rows.get(transposed ? j : i)
                            .merge(transposed ? i : j, transition.rate().negate(), BigDecimal::add);
                }
            }
        }
        return rows;
    }

    private static BigDecimal[] solve(List<TreeMap<Integer, BigDecimal>> rows, IntFunction<BigDecimal> right) {
        BigDecimal[] x = IntStream.range(0, rows.size()).mapToObj(right).toArray(BigDecimal[]::new);
        for (int i = 0; i < x.length; i++) {
            TreeMap<Integer, BigDecimal> row = rows.get(i);
            while (row.firstKey() < i) {
                int k = row.firstKey();
                BigDecimal factor =
                        row.remove(k).divide(rows.get(k).get(k), DIGITS).negate();
                rows.get(k)
                        .tailMap(k + 1)
                        .forEach(
                                (j, entry) -> row.merge(j, entry.multiply(factor, DIGITS), (a, b) -> a.add(b, DIGITS)));
                x[i] = x[i].add(x[k].multiply(factor, DIGITS), DIGITS);
            }
        }
        for (int i = x.length - 1; i >= 0; i--) {
            for (Map.Entry<Integer, BigDecimal> entry :
                    rows.get(i).tailMap(i + 1).entrySet()) {
                x[i] = x[i].subtract(entry.getValue().multiply(x[entry.getKey()], DIGITS), DIGITS);
            }
            x[i] = x[i].divide(rows.get(i).get(i), DIGITS);
        }
        return x;
    }

    private BigDecimal rate(int state, IntPredicate into) {
        return transitions(state).stream()
                .filter(transition -> into.test(target(transition)))
                .map(SmallModel.Transition::rate)
                .reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    private int states() {
        return (model.last() + 1) * model.phases();
    }

    /** The levels' shares of a weight for each state. */
    private List<BigDecimal> byLevel(List<BigDecimal> weights) {
        BigDecimal total = weights.stream().reduce(BigDecimal.ZERO, BigDecimal::add);
        return weights.stream()
                .gather(Gatherers.windowFixed(model.phases()))
                .map(level ->
                        level.stream().reduce(BigDecimal.ZERO, BigDecimal::add).divide(total, DIGITS))
                .toList();
    }

    List<BigDecimal> stationary() {
        BigDecimal[] others = solve(rows(1, states(), true), i -> rate(0, target -> target == i + 1));
        return byLevel(
                Stream.concat(Stream.of(BigDecimal.ONE), Arrays.stream(others)).toList());
    }

    /** The mean time from each phase of a level until another level is reached or passed. */
    List<BigDecimal> passage(int from, int to) {
        int first = from < to ? 0 : (to + 1) * model.phases();
        BigDecimal[] times = solve(rows(first, from < to ? to * model.phases() : states(), false), _ -> BigDecimal.ONE);
        return Arrays.stream(times)
                .skip((long) from * model.phases() - first)
                .limit(model.phases())
                .toList();
    }

    /** The probability, from the first phase of level 1, of passing a level before level 0 is reached. */
    BigDecimal passesBeforeEmpty(int level) {
        int end = (level + 1) * model.phases();
        return solve(rows(model.phases(), end, false), i -> rate(i + model.phases(), target -> target >= end))[0];
    }

    double fastestRate() {
        return IntStream.range(0, states())
                .mapToDouble(state -> rate(state, _ -> true).doubleValue())
                .max()
                .orElseThrow();
    }

    /** The levels at a time after a start in the first state, by the Taylor series of the exponential. */
    List<BigDecimal> at(double time) {
        BigDecimal[] term = IntStream.range(0, states())
                .mapToObj(i -> i == 0 ? BigDecimal.ONE : BigDecimal.ZERO)
                .toArray(BigDecimal[]::new);
        BigDecimal[] sum = term.clone();
        List<TreeMap<Integer, BigDecimal>> columns = rows(0, states(), true);
        for (int order = 1; order < 100 + 6 * time * fastestRate(); order++) {
            BigDecimal step = new BigDecimal(-time).divide(BigDecimal.valueOf(order), DIGITS);
            BigDecimal[] before = term;
            term = columns.stream()
                    .map(column -> column.entrySet().stream()
                            .map(entry -> before[entry.getKey()].multiply(entry.getValue()))
                            .reduce(BigDecimal.ZERO, BigDecimal::add)
                            .multiply(step, DIGITS))
                    .toArray(BigDecimal[]::new);
            for (int i = 0; i < sum.length; i++) {
                sum[i] = sum[i].add(term[i], DIGITS);
            }
        }
        return byLevel(List.of(sum));
    }
}
