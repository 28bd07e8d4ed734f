package qbd.engine.methods;

import java.util.function.Function;
import qbd.Method;
import qbd.Options;
import qbd.internal.Cost;
import qbd.internal.Effort;
import qbd.internal.Kernel;
import qbd.internal.Survey;
import qbd.internal.Work;

/** The parts that the costs of methods on full blocks share. A test holds them against the calls of real solves. */
record BlockCosts(Survey model) {
    /** The entries of the boundary's matrices that a solve keeps. */
    private static final double KEPT_ENTRIES = 32e6;

    /** From this many entries on, a solve gives spare blocks back before it takes others. */
    private static final double LARGE = 1 << 21;

    double entries() {
        return model.blockSize() * model.blockSize();
    }

    boolean isLarge() {
        return entries() >= LARGE;
    }

    /**
     * From work on blocks of size 1, and memory in blocks.
     *
     * @param widest the blocks in the largest single matrix
     */
    Cost of(
            Effort.Range effort,
            Function<Effort, Work> step,
            Function<Effort, Work> solve,
            double working,
            double results,
            double widest) {
        double n = model.blockSize();
        double regrouped = model.size().batch() == 1
                ? 0
                : 8 * entries() * (4 + 3 * model.size().ownLevels());
        return new Cost(
                n,
                effort,
                step.andThen(work -> work.onBlocksOf(n)),
                solve.andThen(work -> work.onBlocksOf(n)),
                new Cost.Footprint(
                        8 * entries() * (working + results),
                        8 * entries() * results,
                        givenBytes() + regrouped,
                        widest * entries()));
    }

    /** The model's blocks as given, and in generator form. */
    double givenBytes() {
        return 8.0
                * model.phases()
                * model.phases()
                * (4 + 2 * (model.repeats() ? model.size().ownLevels() : 0));
    }

    Work drift(boolean withOwnFactors) {
        boolean refined = model.load() > 0.75 && model.load() < 1 / 0.75;
        return refined ? Work.of(withOwnFactors ? 1 : 0, Kernel.LU).and(1, Kernel.DRIFT) : Work.NONE;
    }

    Work returns() {
        return model.dynamics().sparseUp()
                ? Work.of(3, Kernel.PASS)
                : Work.of(1, Kernel.PRODUCT).and(1, Kernel.PASS);
    }

    Work level() {
        return Work.of(1, Kernel.GTH).and(1, Kernel.SOLVE_RIGHT).and(returns()).and(2, Kernel.PASS);
    }

    /** Levels that do not fit in memory are worked out twice. */
    Work levels(double count) {
        return level().times(count * entries() > KEPT_ENTRIES ? 2 * count : count);
    }

    /** The blocks that are held for so many levels. */
    double kept(double levels) {
        double room = Math.max(4, Math.floor(KEPT_ENTRIES / entries()));
        return levels <= room ? levels : room + Math.min(room, Math.ceil(levels / room));
    }

    /** The same for a method that is held against the default, which lists every level on both sides. */
    Cost crossChecked(
            Effort.Range effort,
            Function<Effort, Work> step,
            Function<Effort, Work> solve,
            double working,
            double results,
            double widest) {
        Cost exact = Methods.cost(Method.AUTO, model, Options.defaults());
        Work check = exact.likely()
                .onBlocksOf(1 / model.blockSize())
                .and(8.0 * (double) model.size().span(), Kernel.PASS);
        double exactResults = exact.memory().onHeap() / 8 / entries();
        double exactWorking = exact.memory().bytes() / 8 / entries() - exactResults;
        return of(
                effort,
                step,
                solve.andThen(check::and),
                Math.max(working, exactWorking),
                results + exactResults,
                widest);
    }
}
