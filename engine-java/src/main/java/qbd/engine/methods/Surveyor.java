package qbd.engine.methods;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import qbd.BatchQbd;
import qbd.LevelDependentQbd;
import qbd.Method;
import qbd.Model;
import qbd.Qbd;
import qbd.SparseChain;
import qbd.engine.finite.Recursion;
import qbd.engine.levels.Chain;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Jump;
import qbd.engine.phases.PhaseClass;
import qbd.engine.phases.PhaseProcess;
import qbd.engine.sparse.SparseSurvey;
import qbd.internal.DenseStorage;
import qbd.internal.Engines;
import qbd.internal.Survey;
import qbd.internal.Work;
import qbd.linalg.block.Products;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** Finds what decides the cost of a model, for at most two factorisations of one level. */
record Surveyor(Workspace work, Model model) {
    private static final int SAMPLES = 64;
    private static final int INVERSE_ITERATIONS = 4;

    /** Without it the factors would pin one phase, and a rare one would enlarge all rounding. */
    private static final double LEAK = 1e-13;

    /** The reach of a mode that fades at once. */
    private static final double NEIGHBOURS = 0.15;

    /** Smaller blocks take a fraction of a second when dense, which makes every state accurate beside itself. */
    static final int MIN_STRUCTURED = 400;

    /** What the sizes alone tell, which is enough to rank the methods. */
    static Survey outline(Model model) {
        boolean finite = model instanceof SparseChain chain
                ? chain.isFinite()
                : model.lastLevel().isPresent();
        Survey.Extent extent = finite ? Survey.Extent.FINITE : Survey.Extent.INFINITE;
        if (model instanceof Qbd qbd) {
            return Survey.of(Survey.Form.QBD, extent, size(qbd), qbd.phases() >= MIN_STRUCTURED && isSparse(qbd));
        }
        if (model instanceof BatchQbd batch) {
            Survey.Size size = size(batch);
            return Survey.of(Survey.Form.BATCHES, extent, size, (long) size.phases() * size.batch() >= MIN_STRUCTURED);
        }
        return Survey.of(
                model instanceof SparseChain ? Survey.Form.SPARSE : Survey.Form.LEVEL_DEPENDENT,
                finite ? extent : Survey.Extent.TRUNCATED,
                new Survey.Size(1, 1, 1, 0, 0),
                false);
    }

    private static boolean isSparse(Qbd model) {
        return Stream.of(model.down(), model.local(), model.up())
                .allMatch(block -> !(block.storage() instanceof DenseStorage)
                        || block.storage().sparse().isPresent());
    }

    private static Survey.Size size(Qbd model) {
        int phases = Engines.blockSize(model, Method.AUTO);
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        long span = model.lastLevel().isPresent() ? Chain.of(model).repeatingSpan() : 0;
        long below = Math.min(model.boundaryLevels(), last);
        double above = model.lastLevel().isPresent() ? weight(model, below + span + 1, last + 1, phases) : 0;
        return new Survey.Size(phases, 1, 1, weight(model, 0, below, phases) + above, span);
    }

    private static Survey.Size size(BatchQbd model) {
        boolean finite = model.lastLevel().isPresent();
        int longer = Math.max(1, Math.max(model.longestJumpUp(), model.longestJumpDown()));
        long groups = model.lastLevel().orElse(0) / longer;
        long own = (long) Math.ceilDiv(model.boundaryLevels(), longer)
                + (finite ? 1 + Math.ceilDiv(model.topLevels(), longer) : 0);
        long span = Math.max(0, groups - own);
        return new Survey.Size(
                model.phases(),
                longer,
                Math.max(1, Math.min(model.longestJumpUp(), model.longestJumpDown())),
                (double) (finite ? groups - span : own),
                span);
    }

    /** The outline, and what the rates show. */
    Survey survey() {
        Survey outline = outline(model);
        Survey.Size size = outline.size();
        Survey.Dynamics dynamics = outline.dynamics();
        Optional<Survey.Sparse> sparse = Optional.empty();
        switch (model) {
            case SparseChain chain -> sparse = Optional.of(new SparseSurvey(work).of(chain));
            case LevelDependentQbd _ -> {
                int phases = Engines.blockSize(model, Method.AUTO);
                size = new Survey.Size(
                        phases, 1, 1, weight(model, 0, model.lastLevel().orElse(0), phases), 0);
            }
            case Qbd qbd ->
                dynamics = dynamics(
                        Blocks.of(qbd).jumps(),
                        Products.ifFewEntries(qbd.up()).isPresent(),
                        Recursion.isDiagonal(qbd.up()) && Recursion.isDiagonal(qbd.down()));
            case BatchQbd batch -> dynamics = dynamics(Jump.all(batch), false, false);
        }
        return new Survey(
                outline.form(),
                outline.extent(),
                size,
                outline.hasStructure(),
                dynamics,
                sparse,
                Optional.empty(),
                Work.NONE);
    }

    private Survey.Dynamics dynamics(List<Jump> jumps, boolean sparseUp, boolean diagonal) {
        PhaseProcess process = new PhaseProcess(work, jumps);
        if (!process.isIrreducible()) {
            return new Survey.Dynamics(sparseUp, diagonal, process.load(), Double.NaN, Double.NaN);
        }
        PhaseClass only = process.classes().getFirst();
        int n = only.theta().length;
        Dense generator = work.take(n, n).clear();
        process.jumps().forEach(jump -> generator.add(1, jump.block()));
        Lu lu = Gth.of(work, generator, Vectors.scaled(Vectors.ones(n), LEAK * (only.up() + only.down())))
                .lu();
        double mixing = mixing(only, lu);
        return new Survey.Dynamics(sparseUp, diagonal, process.load(), mixing, fading(process, lu, mixing));
    }

    /** The work on these levels, up to but not the last, in levels of the typical size; from an even sample. */
    private static double weight(Model model, long from, long to, int phases) {
        long samples = Math.min(SAMPLES, to - from);
        double sum = 0;
        for (long k = 0; k < samples; k++) {
            long level = from + (long) ((k + 0.5) * (double) (to - from) / (double) samples);
            sum += Math.pow((double) model.phases(level) / phases, 3);
        }
        return samples <= 0 ? 0 : sum * (double) (to - from) / (double) samples;
    }

    /** The relaxation time of the phases, by inverse iteration, times the rate at which the level changes. */
    private static double mixing(PhaseClass only, Lu lu) {
        int n = only.theta().length;
        double[] x = new double[n];
        Vectors.fillWithNoise(x, 0);
        double time = 0;
        for (int k = 0; k <= INVERSE_ITERATIONS; k++) {
            Vectors.addTo(x, -Vectors.dot(only.theta(), x), Vectors.ones(n));
            time = Vectors.max(x);
            x = time == 0 ? x : lu.solveColumn(Vectors.scaled(x, 1 / time));
        }
        return time * (only.up() + only.down());
    }

    /**
     * While the phase forgets its start the level wanders, and is carried along by the phase's own drift. That is the reach
     * of the slowest mode on one side. On the other it is the level's variance over twice its drift, as in a diffusion.
     */
    private static double fading(PhaseProcess process, Lu lu, double mixing) {
        PhaseClass only = process.classes().getFirst();
        double[] theta = only.theta();
        double[] drift = Vectors.scaled(Vectors.ones(theta.length), only.down() - only.up());
        double longest = 1;
        for (Jump jump : process.jumps()) {
            Vectors.addTo(drift, jump.levels(), Vectors.rowSums(jump.block()));
            longest = Math.max(longest, Math.abs(jump.levels()));
        }
        double[] carried = lu.solveColumn(drift.clone());
        Vectors.addTo(carried, -Vectors.dot(theta, carried), Vectors.ones(theta.length));
        double[] weighted = new double[theta.length];
        Vectors.addProducts(weighted, theta, carried);
        double reach = NEIGHBOURS + Math.sqrt(mixing / 2) + Math.sqrt(Vectors.dot(weighted, carried));
        double variance = only.up() + only.down() + 2 * Math.abs(Vectors.dot(weighted, drift));
        // Jumps are solved in groups of levels, of which this says nothing.
        return longest > 1 ? Double.NaN : 1 / (1 / reach + 2 * Math.abs(only.up() - only.down()) / variance);
    }
}
