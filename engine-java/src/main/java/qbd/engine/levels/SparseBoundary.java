package qbd.engine.levels;

import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import qbd.Level;
import qbd.NotSolvedException;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;
import qbd.linalg.sparse.SparseLu;

/** Many levels of sparse blocks, censored onto the one above them by one sparse factorisation without subtraction. */
public record SparseBoundary(Workspace work, SparseLevels below, SparseLu lu, Level top) {
    private static final int MIN_PHASES = 100;
    private static final int MIN_LEVELS = 8;
    private static final int MAX_LINKS = 32;

    /** A level takes this many n³ multiply-adds on dense blocks, which run about as many times faster than sparse ones. */
    private static final double DENSE_WORK = 1.4;

    private static final double DENSE_SPEED = 3;

    /** The multiply-adds that listing, ordering and gathering one state is worth. */
    private static final double WORK_OF_A_STATE = 4_000;

    /** Empty if dense blocks are quicker, or needed for their wider range. */
    public static Optional<SparseBoundary> of(Workspace work, LongFunction<Level> levels, int last) {
        Level top = levels.apply(last);
        int n = top.local().orElseThrow().rows();
        if (last < MIN_LEVELS
                || n < MIN_PHASES
                || (double) n * last > 5e7
                || SparseLevels.entriesOfARow(top) > MAX_LINKS) {
            return Optional.empty();
        }
        List<Level> listed = LongStream.rangeClosed(0, last).mapToObj(levels).toList();
        if (listed.stream()
                .anyMatch(level -> level.local().orElseThrow().rows() >= MIN_PHASES
                        && SparseLevels.entriesOfARow(level) > MAX_LINKS)) {
            return Optional.empty();
        }
        SparseLevels below = SparseLevels.of(k -> listed.get((int) k), last);
        double budget = listed.stream()
                .mapToDouble(level -> level.local().orElseThrow().rows())
                .map(size -> size * (DENSE_WORK / DENSE_SPEED * size * size - WORK_OF_A_STATE))
                .sum();
        Links links = Links.of(below.rates(), new double[below.rates().rows()]);
        BitSet kept = new BitSet();
        kept.set(below.lastStart(), links.size());
        Dissection order = new Dissection(
                work,
                links,
                List.of(below.coordinate((k, _) -> k), below.coordinate((_, phase) -> phase)),
                kept,
                budget);
        try {
            return order.isComplete()
                    ? Optional.of(
                            new SparseBoundary(work, below, new SparseLu(work, links, order, SparseLu.Keep.LEAST), top))
                    : Optional.empty();
        } catch (SparseLu.Singular | NotSolvedException _) {
            return Optional.empty();
        }
    }

    /** The level above them, with the returns from below in its local block. */
    public Level censored() {
        return Levels.of(Optional.empty(), lu.rest().plus(top.local().orElseThrow()), top.up());
    }

    /** All levels, given that one. Empty if they span more than a double's range. */
    public Optional<ScaledLevels> descend(double[] phases) {
        SparseLu.Spread all = lu.spread(work, phases);
        if (!(Vectors.max(all.values()) < 1e100 && all.doubt() < 1e-18)) {
            return Optional.empty();
        }
        ScaledLevels levels = new ScaledLevels(below.levels());
        for (int k = 0; k < levels.count(); k++) {
            levels.set(k, below.level(all.values(), k), 0);
        }
        return Optional.of(levels);
    }
}
