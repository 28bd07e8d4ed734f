package qbd.modeling.queues;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.Matrix;
import qbd.Solver;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.PoissonWeights;
import qbd.internal.RowSums;
import qbd.internal.Uniformisation;

/** D/PH/c. What each arrival finds is a chain of GI/M/1 type (Neuts, 1981), and in between the queue only drains. */
public final class ConstantArrivals extends Embedded {
    private static final double CUT = 1e-25;
    private static final double MAX_WORK = 4e9;

    private ConstantArrivals(Queue queue, BatchQbd chain, Solver solver) {
        super(queue, chain, solver.stationary(chain));
    }

    /** The levels up to some top without arrivals, uniformised. */
    private static final class Draining {
        final Servers servers;
        final int[] first;
        final CsrMatrix step;
        final PoissonWeights count;
        final int steps;

        Draining(Queue queue, IntUnaryOperator topForSteps) {
            servers = queue.servers();
            int c = (int) servers.count();
            List<Stay> stays =
                    IntStream.rangeClosed(0, c + 1).mapToObj(this::stay).toList();
            double rate = stays.stream()
                    .flatMapToDouble(stay -> Arrays.stream(stay.leaving()))
                    .max()
                    .orElseThrow();
            count = stepsWithin(rate / queue.arrivals().rate(), CUT);
            steps = (int) count.last() + 1;
            int top = topForSteps.applyAsInt(steps);
            if (top * servers.size(c) * servers.transitionsOfAState(c) * steps > MAX_WORK / 4) {
                throw tooLarge();
            }
            first = new int[top + 2];
            for (int n = 0; n <= top; n++) {
                first[n + 1] = first[n] + (int) servers.size(Math.min(n, c));
            }
            CsrMatrix.Builder transitions = new CsrMatrix.Builder(first[top + 1], first[top + 1]);
            for (int n = 0; n <= top; n++) {
                int own = first[n];
                int below = first[Math.max(0, n - 1)];
                Stay stay = stays.get(Math.min(n, c + 1));
                stay.within().forEach((i, j, value) -> transitions.add(own + i, own + j, value / rate));
                stay.down().forEach((i, j, value) -> transitions.add(own + i, below + j, value / rate));
                double[] staying = Uniformisation.staying(stay.leaving(), rate);
                IntStream.range(0, staying.length).forEach(i -> transitions.add(own + i, own + i, staying[i]));
            }
            step = transitions.build();
        }

        private record Stay(CsrMatrix within, CsrMatrix down) {
            double[] leaving() {
                double[] sums = within.rowSums();
                double[] falling = down.rowSums();
                Arrays.setAll(sums, i -> sums[i] + falling[i]);
                return sums;
            }
        }

        private Stay stay(int level) {
            CsrMatrix within = CsrMatrix.ratesOf(servers.within(Math.min(level, servers.count())));
            return new Stay(
                    within,
                    level == 0
                            ? new CsrMatrix.Builder(within.rows(), 1).build()
                            : CsrMatrix.ratesOf(
                                    level > servers.count() ? servers.handover() : servers.completion(level)));
        }

        int size(int level) {
            return first[level + 1] - first[level];
        }

        /** From each state, the probability of being in this one when the next customer comes. */
        double[] reaching(int state) {
            double[] unit = new double[step.rows()];
            unit[state] = 1;
            return new Uniformisation(unit, Uniformisation.Step.of(step::multiply)).after(count);
        }

        /** The servers' states after an arrival at this level. */
        CsrMatrix admission(int level) {
            return CsrMatrix.ratesOf(level < servers.count() ? servers.start(level) : Matrix.identity(size(level)));
        }
    }

    static ConstantArrivals solve(Queue queue, Solver solver) {
        int c = (int) queue.servers().count();
        Draining drain = new Draining(queue, steps -> c + steps + 1);
        if (drain.first[c + 1] * drain.step.terms() * drain.steps > MAX_WORK) {
            throw tooLarge();
        }
        // Above the servers only the distance counts, so level c stands for all of those targets.
        double[][] columns =
                IntStream.range(0, drain.first[c + 1]).mapToObj(drain::reaching).toArray(double[][]::new);
        int most = drain.steps;
        while (most > 2 && isNegligible(block(drain, columns, drain.admission(c), c + most - 1, c))) {
            most--;
        }
        int departures = most;
        requireRoom((double) (c + most) * most, Math.pow(drain.size(c), 2), solver);
        IntFunction<Map<Integer, Matrix>> jumps = level -> {
            Interruption.check();
            CsrMatrix admission = drain.admission(level);
            Map<Integer, Matrix> transitions = new HashMap<>();
            for (int to = Math.max(0, level + 1 - departures); to <= level + 1; to++) {
                int above = Math.max(0, to - c);
                transitions.put(to - level, block(drain, columns, admission, level - above, to - above));
            }
            return transitions;
        };
        return new ConstantArrivals(
                queue,
                BatchQbd.discrete()
                        .jumps(jumps.apply(c + most))
                        .boundary(Indexed.list(c + most, jumps))
                        .build(),
                solver);
    }

    private static Matrix block(Draining drain, double[][] columns, CsrMatrix admission, int found, int to) {
        double[][] rows = new double[admission.rows()][drain.size(to)];
        admission.forEach((i, k, share) -> {
            for (int j = 0; j < rows[i].length; j++) {
                rows[i][j] += share * columns[drain.first[to] + j][drain.first[found + 1] + k];
            }
        });
        return Matrix.of(rows);
    }

    private static boolean isNegligible(Matrix block) {
        return Arrays.stream(RowSums.sum(block)).allMatch(sum -> sum < CUT);
    }

    @Override
    String instants() {
        return "the arrivals";
    }

    @Override
    double[] probabilities(int count) {
        Draining drain = new Draining(queue, steps -> count + steps);
        double[] admitted = new double[drain.step.rows()];
        for (int n = 0; n + 2 < drain.first.length; n++) {
            double[] after = n < servers ? drain.admission(n).leftMultiply(pi().level(n)) : pi().level(n);
            System.arraycopy(after, 0, admitted, drain.first[n + 1], after.length);
        }
        double steps = drain.count.above(0) + drain.count.aboveAfter(0);
        double[] time = new Uniformisation(admitted, Uniformisation.Step.of(drain.step::leftMultiply))
                .sum(drain.count::above, done -> done < drain.count.last());
        return Indexed.doubles(
                count,
                n -> Arrays.stream(time, drain.first[n], drain.first[n + 1]).sum() / steps);
    }

    @Override
    double flow(int level) {
        return arrivalRate * pi().probability(level);
    }
}
