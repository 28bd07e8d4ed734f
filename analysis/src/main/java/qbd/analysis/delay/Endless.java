package qbd.analysis.delay;

import java.util.Arrays;
import java.util.function.UnaryOperator;
import qbd.BatchQbd;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Solver;
import qbd.Stationary;
import qbd.modeling.blocks.LevelBlocks;

/** The part of a {@link TaggedChain} that an infinite QBD's repeating levels give. */
final class Endless {
    private Endless() {}

    /** Listed stages take steps until all have drained, and endless ones about as many as drain this many. */
    private static final double STAGES_TO_SETTLE = 40;

    /** Whether these many equal stages cost more to list than the product with R that each step would need instead. */
    static boolean isWorthIt(Model model, long stages, Stage stage) {
        if (!(model instanceof Qbd || model instanceof BatchQbd)
                || model.lastLevel().isPresent()) {
            return false;
        }
        double n = model.phases(LevelBlocks.firstRepeating(model));
        return (double) stages * (double) stages * stage.work()
                > STAGES_TO_SETTLE * n * (stage.work() + n * stage.stay().rows() / 4);
    }

    /** @param entry takes the probabilities of a level, from this one on, to those of starting in its stage */
    static TaggedChain.Beyond from(
            Solver solver, Model model, Stationary pi, long level, Stage stage, UnaryOperator<double[]> entry) {
        Solver exact = solver.with(solver.options().ofResources());
        int n = model.phases(level);
        double[][] rows = Arrays.stream(Matrix.identity(n).toArray()).map(entry).toArray(double[][]::new);
        return new TaggedChain.Beyond(
                stage,
                pi.level(level),
                (model instanceof BatchQbd batch
                                ? exact.matrices(batch, Matrices.Kind.R)
                                : exact.matrices((Qbd) model, Matrices.Kind.R))
                        .get(Matrices.Kind.R),
                pi.phaseMarginal(level),
                rows);
    }
}
