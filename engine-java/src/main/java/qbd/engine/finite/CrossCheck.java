package qbd.engine.finite;

import java.util.List;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Balance;
import qbd.engine.levels.Chain;
import qbd.engine.levels.ScaledLevels;
import qbd.internal.Diagnostics;
import qbd.internal.Distribution;
import qbd.internal.Memory;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * Measures the error of the finite methods that subtract. A small residual does not bound it, so they are held against
 * the default, which does not subtract.
 */
public final class CrossCheck {
    private static final double MAX_STATES = 5e7;

    /** A level counts relative to its own probability, down to this share of the likeliest. */
    private static final double RARE = 1e-4;

    private CrossCheck() {}

    static void requireListable(Method method, Chain chain, int phases) {
        double states = (chain.last() + 1.0) * phases;
        if (states > MAX_STATES) {
            throw new NotSolvedException(method + " lists every level, and " + Text.number(states, 3)
                    + " states pass its limit of " + Text.number(MAX_STATES, 1) + "; try folding");
        }
        Memory.requireHeap(32 * states + 128.0 * chain.last(), "listing every level");
    }

    /** Runs a method that gives all levels and leaves their accuracy open, and finds how far it is from the default. */
    public static Solved<Distribution> run(Workspace work, Chain chain, Supplier<Solved<ScaledLevels>> method) {
        // First, so that a model without a distribution is refused for that.
        Solved<Stretches> reference = work.thenFree(
                () -> new FiniteSolver(work).solve(chain, FiniteSolver.isWorthFolding(chain.repeatingSpan())));
        Stretches exact = reference.value();
        work.lap("check");
        Solved<ScaledLevels> levels = method.get();
        Stretches pi = new Stretches(List.of(new ListedLevels(0, levels.value().normalised())));
        work.lap("levels");

        double likeliest = LongStream.rangeClosed(0, chain.last())
                .mapToDouble(pi::probability)
                .max()
                .orElseThrow();
        double[] moments = {exact.moment(1), exact.variance()};
        double error = Vectors.maxRatio(Vectors.plus(moments, -1, new double[] {pi.moment(1), pi.variance()}), moments);
        double inStates = 0;
        double inLevels = 0;
        for (long level = 0; level <= chain.last(); level++) {
            double[] expected = exact.level(level);
            double[] miss = Vectors.plus(pi.level(level), -1, expected);
            error = Math.max(error, Vectors.max(miss) / (Vectors.sum(expected) + RARE * likeliest));
            inStates = Math.max(inStates, Vectors.maxRatio(miss, expected));
            inLevels = Math.max(inLevels, Math.abs(Vectors.sum(miss)) / (Vectors.sum(expected) + Vectors.TINY));
            work.step("check", level, chain.last());
        }
        Diagnostics exactly = reference.diagnostics();
        // Rare levels count in the estimate too, unless they would spoil it. Then the user is told of them.
        boolean spoiled = inLevels > Math.max(Acceptance.WARNING, 10 * error);
        Diagnostics.Accuracy accuracy = new Diagnostics.Accuracy(
                Balance.ofQbd(pi, chain.levels(), chain.last()).residualOfWhole(),
                (spoiled ? error : Math.max(error, inLevels)) + exactly.error(),
                exactly.accuracy().inputSensitivity());
        work.lap("check");
        Diagnostics own = levels.diagnostics();
        return new Solved<>(
                pi,
                Diagnostics.of(own.method(), own.iterations(), exactly.load(), accuracy)
                        .noting(own.reason())
                        .with(own.modes())
                        .withStates(pi.states())
                        .warning(Acceptance.ofRareStates(
                                spoiled ? Double.POSITIVE_INFINITY : inStates, accuracy.error())));
    }
}
