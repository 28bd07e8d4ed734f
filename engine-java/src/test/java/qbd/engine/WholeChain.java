package qbd.engine;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;

/** A model's first levels as one matrix, solved directly. It shares no code with the engine. */
final class WholeChain {
    private final int[] offsets;
    private final double[][] rates;

    /** Moves past the last level are dropped. */
    WholeChain(Model model, int last) {
        offsets = new int[last + 2];
        for (int level = 0; level <= last; level++) {
            offsets[level + 1] = offsets[level] + model.phases(level);
        }
        rates = new double[offsets[last + 1]][offsets[last + 1]];
        for (int level = 0; level <= last; level++) {
            for (Map.Entry<Integer, Matrix> transition :
                    transitions(model, level).entrySet()) {
                int to = level + transition.getKey();
                for (int i = 0; i < transition.getValue().rows() && to <= last; i++) {
                    System.arraycopy(
                            transition.getValue().toArray()[i],
                            0,
                            rates[offsets[level] + i],
                            offsets[to],
                            transition.getValue().columns());
                }
            }
        }
        IntStream.range(0, rates.length).forEach(i -> rates[i][i] = 0);
    }

    private static Map<Integer, Matrix> transitions(Model model, int level) {
        if (model instanceof BatchQbd batch) {
            return batch.jumps(level);
        }
        Level blocks = model instanceof Qbd qbd ? qbd.level(level) : ((LevelDependentQbd) model).level(level);
        Map<Integer, Matrix> transitions =
                new HashMap<>(Map.of(0, blocks.local().orElseThrow()));
        blocks.down().ifPresent(down -> transitions.put(-1, down));
        blocks.up().ifPresent(up -> transitions.put(1, up));
        return transitions;
    }

    /** Removes the states from the last down to the one after {@code kept}, passing on their rates and their time. */
    private static void eliminate(double[][] a, double[] time, int kept) {
        for (int k = a.length - 1; k > kept; k--) {
            double out = Arrays.stream(a[k], 0, k).sum();
            for (int i = 0; i < k; i++) {
                double share = a[i][k] / out;
                for (int j = 0; j < k && share > 0; j++) {
                    a[i][j] += share * a[k][j];
                }
                time[i] += share * time[k];
                a[i][k] = share;
            }
        }
    }

    /** The phases of each level. State 0 must be recurrent. */
    double[][] stationary() {
        double[][] a = Arrays.stream(rates).map(double[]::clone).toArray(double[][]::new);
        eliminate(a, new double[a.length], 0);
        double[] pi = new double[a.length];
        pi[0] = 1;
        for (int k = 1; k < pi.length; k++) {
            for (int i = 0; i < k; i++) {
                pi[k] += pi[i] * a[i][k];
            }
        }
        double total = Arrays.stream(pi).sum();
        return IntStream.range(0, offsets.length - 1)
                .mapToObj(level -> Arrays.stream(pi, offsets[level], offsets[level + 1])
                        .map(p -> p / total)
                        .toArray())
                .toArray(double[][]::new);
    }

    /** The probability of each level, with no limit on the exponents. Moves must lead to neighbouring levels only. */
    double[] levelsInWideRange() {
        int n = rates.length;
        int band = 2 * offsets[1];
        BigDecimal[][] a = new BigDecimal[n][2 * band + 1];
        for (int i = 0; i < n; i++) {
            for (int j = Math.max(0, i - band); j <= Math.min(n - 1, i + band); j++) {
                a[i][j - i + band] = new BigDecimal(rates[i][j]);
            }
        }
        MathContext digits = MathContext.DECIMAL128;
        for (int k = n - 1; k > 0; k--) {
            int first = Math.max(0, k - band);
            BigDecimal out =
                    Arrays.stream(a[k], first - k + band, band).reduce(BigDecimal.ZERO, (x, y) -> x.add(y, digits));
            for (int i = first; i < k; i++) {
                BigDecimal share = a[i][k - i + band].divide(out, digits);
                for (int j = first; j < k && share.signum() > 0; j++) {
                    a[i][j - i + band] = a[i][j - i + band].add(share.multiply(a[k][j - k + band], digits), digits);
                }
                a[i][k - i + band] = share;
            }
        }
        BigDecimal[] pi = new BigDecimal[n];
        BigDecimal total = BigDecimal.ZERO;
        for (int k = 0; k < n; k++) {
            pi[k] = k == 0 ? BigDecimal.ONE : BigDecimal.ZERO;
            for (int i = Math.max(0, k - band); i < k; i++) {
                pi[k] = pi[k].add(pi[i].multiply(a[i][k - i + band], digits), digits);
            }
            total = total.add(pi[k], digits);
        }
        double[] levels = new double[offsets.length - 1];
        for (int k = 0; k < n; k++) {
            levels[k / offsets[1]] += pi[k].divide(total, digits).doubleValue();
        }
        return levels;
    }

    /** The mean time from each phase of a level until another is reached or passed. */
    double[] passage(int from, int to) {
        IntPredicate arrived = state -> to > from ? state >= offsets[to] : state < offsets[to + 1];
        return IntStream.range(offsets[from], offsets[from + 1])
                .mapToDouble(start -> {
                    // State 0 stands for arrival, and state 1 is the start.
                    int[] states = IntStream.concat(
                                    IntStream.of(-1, start),
                                    IntStream.range(0, rates.length)
                                            .filter(arrived.negate())
                                            .filter(i -> i != start))
                            .toArray();
                    double[][] a = new double[states.length][states.length];
                    for (int i = 1; i < a.length; i++) {
                        double[] row = rates[states[i]];
                        Arrays.setAll(
                                a[i],
                                j -> j == 0
                                        ? IntStream.range(0, row.length)
                                                .filter(arrived)
                                                .mapToDouble(k -> row[k])
                                                .sum()
                                        : row[states[j]]);
                    }
                    double[] time = new double[a.length];
                    Arrays.fill(time, 1);
                    eliminate(a, time, 1);
                    return time[1] / a[1][0];
                })
                .toArray();
    }
}
