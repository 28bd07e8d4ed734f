package qbd.engine.infinite;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import qbd.Matrices;
import qbd.Matrix;
import qbd.engine.iterations.Censored;
import qbd.engine.iterations.Driver;
import qbd.engine.iterations.Route;
import qbd.engine.iterations.Scheme;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.PhaseProcess;
import qbd.internal.Diagnostics;
import qbd.internal.Solved;
import qbd.linalg.block.LowRank;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** G, R and U at any load. Their entries are accurate relative to the largest of the row. */
public record MatricesSolver(Workspace work, Scheme scheme) {
    /** With a worse condition the shift would leave fewer than 10 digits. */
    private static final double WORST_CONDITION = 1e6;

    private static final double GOOD_RESIDUAL = 1e-13;

    /**
     * The shift moves one eigenvalue. If a reduction is still slow, as with periodic phases near load 1, another is near the unit
     * circle, and enlarges the error by that slowness whatever the residual is.
     */
    private static final double SLOWEST = 300;

    /** A result that subtracts is kept if it is predicted to have this error at most. */
    private static final double GOOD_ERROR = 1e-11;

    /** With a worse condition a slow mode can hide from the residual, so a method that was named is held against the default. */
    private static final double BENIGN_CONDITION = 1e3;

    /** A reduction without subtraction that takes more steps has a second slow mode, which enlarges its rounding errors. */
    private static final int BENIGN_STEPS = 12;

    /** What one sample of an error may fall short by. */
    private static final double SAMPLE_MARGIN = 4;

    /** A residual on one vector can be 0 by luck, while a method that subtracts leaves some units of rounding. */
    private static final double MIN_AMPLIFICATION = 8;

    private record Checked(Route.Result result, double residual, double error) {}

    public Solved<Map<Matrices.Kind, Matrix>> solve(Blocks blocks, boolean discrete, Set<Matrices.Kind> which) {
        int n = blocks.size();
        work.require((double) scheme.held().least() * n * n, "a solve with " + n + " phases");
        PhaseProcess phases = new PhaseProcess(work, blocks.jumps());

        work.lap("stability");
        double goodResidual = Math.max(GOOD_RESIDUAL, work.options().tolerance().orElse(0));
        Checked checked = Route.first(
                Route.plan(scheme, work.options(), phases, WORST_CONDITION),
                route -> check(blocks, phases, route.run(work, blocks, phases)),
                attempt -> attempt.residual() <= goodResidual
                        && attempt.error() <= GOOD_ERROR * goodResidual / GOOD_RESIDUAL
                        && attempt.result().outcome().slowness() <= SLOWEST + 4.0 * n);
        Route route = checked.result().route();
        Driver.Outcome outcome = checked.result().outcome();
        double sensitivity = Vectors.EPSILON * Math.min(outcome.slowness(), phases.isIrreducible() ? n : 1e8);
        Censored censored = checked.result().censored();
        double error = checked.error();
        boolean doubtful = route.subtractionFree()
                ? outcome.steps() > BENIGN_STEPS && phases.condition() > BENIGN_CONDITION
                : !route.isGuarded()
                        && (Math.max(phases.condition(), checked.error() / GOOD_RESIDUAL) > BENIGN_CONDITION
                                || phases.isPeriodicNearLoadOne());
        if (doubtful) {
            error = Math.max(checked.residual(), Vectors.EPSILON) * outcome.steps()
                    + SAMPLE_MARGIN * byReference(blocks, censored);
            work.lap("check");
        }

        Optional<LowRank> up = checked.result()
                .lowRankUp()
                .filter(lowRank -> which.contains(Matrices.Kind.R) && keepsEachRow(lowRank, blocks.up(), phases));
        Map<Matrices.Kind, Matrix> matrices = new HashMap<>();
        for (Matrices.Kind kind : which) {
            Dense found =
                    switch (kind) {
                        case R -> up.map(censored::r).orElseGet(censored::r);
                        case G -> censored.g();
                        case U -> work.copy(censored.block());
                    };
            matrices.put(
                    kind,
                    work.release(
                            discrete && kind == Matrices.Kind.U
                                    ? found.addToDiagonal(1).clip()
                                    : found));
        }
        work.lap("matrices");
        return new Solved<>(
                matrices,
                checked.result()
                        .diagnostics(phases.load(), new Diagnostics.Accuracy(checked.residual(), error, sensitivity)));
    }

    /** Tries censored = local + up·G on a random vector, each row relative to the rate at which it is left. */
    private Checked check(Blocks blocks, PhaseProcess phases, Route.Result result) {
        work.lap("iteration");
        double[] probe = new double[blocks.size()];
        Vectors.fillWithNoise(probe, -1);
        Censored censored = result.censored();
        double[] fallen = censored.lu().solveColumn(Vectors.times(blocks.down(), probe));
        double[] miss = censored.block().times(probe);
        Vectors.addTo(miss, -1, Vectors.times(blocks.local(), probe));
        Vectors.addTo(miss, 1, Vectors.times(blocks.up(), fallen));
        double residual = Vectors.maxRatio(miss, Vectors.scaled(Vectors.diagonal(blocks.local()), -1));
        double factor = result.route().subtractionFree()
                ? result.outcome().steps()
                : Math.max(
                        MIN_AMPLIFICATION,
                        Math.max(result.amplification(phases), visits(blocks, censored, probe, fallen)));
        work.lap("check");
        return new Checked(result, residual, Math.max(residual, Vectors.EPSILON) * factor);
    }

    /**
     * What an error in the censored block, relative to each phase's rate, is enlarged by in R and G. It sends some flow to other phases, at
     * each of the transitions before a fall, and counts as far as those phases fare differently.
     */
    private static double visits(Blocks blocks, Censored censored, double[] probe, double[] fallen) {
        Lu lu = censored.lu();
        double[] transitions = lu.solveColumn(Vectors.diagonal(blocks.local()));
        double[] rowSums = Vectors.times(blocks.up(), lu.solveColumn(Vectors.scaled(Vectors.ones(probe.length), -1)));
        double inR = Vectors.maxRatio(Vectors.times(blocks.up(), transitions), rowSums) * range(lu.solveColumn(probe));
        return Math.max(inR, Vectors.max(transitions) * range(fallen));
    }

    private static double range(double[] values) {
        DoubleSummaryStatistics all = Arrays.stream(values).summaryStatistics();
        return all.getMax() - all.getMin();
    }

    /** The largest difference from a solve without subtraction and with other rounding errors, beside each row's largest entry. */
    private double byReference(Blocks blocks, Censored censored) {
        Blocks scaled = blocks.scaled(Blocks.OTHER_UNIT);
        Censored other = Route.reference(work, scaled, new PhaseProcess(work, scaled.jumps()));
        double miss = Math.max(difference(censored.r(), other.r()), difference(censored.g(), other.g()));
        other.free();
        return miss;
    }

    private double difference(Dense found, Dense reference) {
        double[][] largest = new double[2][found.rows()];
        found.add(-1, reference).update((_, column) -> largest[0] = Vectors.largest(largest[0], column));
        reference.update((_, column) -> largest[1] = Vectors.largest(largest[1], column));
        work.free(found, reference);
        return Vectors.maxRatio(largest[0], largest[1]);
    }

    /** LowRank factors are right beside the largest row, which is not enough for a phase that rarely rises. */
    private static boolean keepsEachRow(LowRank lowRank, Matrix up, PhaseProcess phases) {
        double[] probe = new double[up.rows()];
        Vectors.fillWithNoise(probe, -2);
        double[] miss = Vectors.plus(lowRank.times(probe), -1, Vectors.times(up, probe));
        return IntStream.range(0, miss.length).allMatch(i -> Math.abs(miss[i]) <= GOOD_RESIDUAL * phases.upRates()[i]);
    }
}
