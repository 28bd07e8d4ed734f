package qbd.engine.lowrank;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import qbd.Level;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.engine.distribution.ListedLevels;
import qbd.engine.distribution.Stretch;
import qbd.engine.distribution.Stretches;
import qbd.engine.levels.Levels;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.SparseLu;

/**
 * A QBD whose blocks up and down have low ranks, seen at the moments when its level changes. That is a small QBD, its core, whose
 * phases are the {@link Channels} by which a level is entered. It has the same distribution of the level, and nothing is subtracted on
 * the way there or back.
 */
public final class LowRankModel {
    /** Each level that does not repeat takes a factorisation. */
    private static final int MAX_OWN_LEVELS = 64;

    /** Finding the channels and the structure takes as long, for so many entries of a level, as factoring one unknown. */
    private static final double ENTRIES_OF_AN_UNKNOWN = 3.5;

    private final Qbd model;
    private final long last;
    private final int most;
    private final int bottom;
    private final int top;
    private final Map<Long, Level> levels = new HashMap<>();
    private final IdentityHashMap<Matrix, Optional<Channels>> channels = new IdentityHashMap<>();

    /** By the lowest level that has them. */
    private final TreeMap<Long, Visit> visits = new TreeMap<>();

    private LowRankModel(Qbd model, int most) {
        this.model = model;
        this.most = most;
        last = model.lastLevel().orElse(Long.MAX_VALUE);
        // A level's channels depend on its neighbours' blocks, and their numbers on those beyond.
        bottom = model.boundaryLevels() + 2;
        top = model.lastLevel().isPresent() ? model.topLevels() + 2 : 0;
    }

    /** Empty unless the blocks up and down have at most so many channels together. */
    public static Optional<LowRankModel> of(Qbd model, int most) {
        LowRankModel lowRank = new LowRankModel(model, most);
        boolean fits = lowRank.bottom + lowRank.top <= MAX_OWN_LEVELS
                && lowRank.last >= lowRank.bottom + lowRank.top + 2L
                && lowRank.channels(model.up()).isPresent()
                && lowRank.channels(model.down()).isPresent()
                && lowRank.size() <= most
                && lowRank.distinctLevels()
                        .allMatch(level -> Stream.concat(
                                        lowRank.level(level).down().stream(), lowRank.level(level).up().stream())
                                .allMatch(block -> lowRank.channels(block).isPresent()));
        return fits ? Optional.of(lowRank) : Optional.empty();
    }

    /** The phases of the core. */
    public int size() {
        return channels(model.up()).orElseThrow().count()
                + channels(model.down()).orElseThrow().count();
    }

    private LongStream distinctLevels() {
        return LongStream.concat(
                LongStream.rangeClosed(0, bottom), LongStream.range(0, top).map(k -> last - top + 1 + k));
    }

    private Level level(long level) {
        return levels.computeIfAbsent(level, model::level);
    }

    private Optional<Channels> channels(Matrix block) {
        return channels.computeIfAbsent(block, _ -> Channels.of(block, most));
    }

    /** Those from below, and then those from above. */
    private List<Optional<Matrix>> waysIn(long level) {
        return List.of(
                level == 0 ? Optional.empty() : level(level - 1).up(),
                level == last ? Optional.empty() : level(level + 1).down());
    }

    private int count(Optional<Matrix> block) {
        return block.flatMap(this::channels).map(Channels::count).orElse(0);
    }

    private CsrMatrix joined(List<Optional<Matrix>> blocks, int phases, boolean in) {
        int total = blocks.stream().mapToInt(this::count).sum();
        CsrMatrix.Builder all = in ? new CsrMatrix.Builder(total, phases) : new CsrMatrix.Builder(phases, total);
        for (int side = 0; side < 2; side++) {
            int offset = side * count(blocks.getFirst());
            blocks.get(side)
                    .flatMap(this::channels)
                    .ifPresent(each -> (in ? each.onward() : each.into())
                            .forEach((i, j, rate) -> all.add(in ? offset + i : i, in ? j : offset + j, rate)));
        }
        return all.build();
    }

    @SuppressWarnings("ReferenceEquality") // Repeating levels share their blocks.
    private boolean isLikeTheOneBelow(long level) {
        return level > 1
                && level(level) == level(level - 1)
                && IntStream.range(0, 2)
                        .allMatch(side -> waysIn(level).get(side).orElse(null)
                                == waysIn(level - 1).get(side).orElse(null));
    }

    /** What it takes to factor the levels. */
    public record Cost(double multiplyAdds, double unknowns, double bytes) {}

    /** Works out each kind of level. If asked only for the cost, it stops short of that. */
    public Cost visit(Workspace work, Runner later, boolean onlyCost) {
        double[] cost = new double[3];
        for (long level :
                distinctLevels().filter(each -> !isLikeTheOneBelow(each)).toArray()) {
            Matrix local = level(level).local().orElseThrow();
            CsrMatrix entries = joined(waysIn(level), local.rows(), true);
            CsrMatrix exits = joined(List.of(level(level).up(), level(level).down()), local.rows(), false);
            Optional<KroneckerVisit.Processes> sides = KroneckerVisit.Processes.of(local, exits.rowSums())
                    .filter(each -> local.storage().terms() > 16.0 * local.rows()
                            && each.work(entries.rows()) < Math.pow(local.rows(), 3) / 3);
            Optional<Visit> visit = sides.filter(_ -> !onlyCost)
                    .flatMap(each -> work.thenFree(() -> KroneckerVisit.of(work, later, each, entries, exits)));
            cost[1] += local.rows() + local.storage().terms() / ENTRIES_OF_AN_UNKNOWN;
            if (sides.isPresent() && (onlyCost || visit.isPresent())) {
                cost[0] += sides.get().work(entries.rows());
            } else {
                Visit.Graph graph = Visit.Graph.of(work, local, entries, exits, Double.MAX_VALUE);
                cost[0] += graph.order().multiplyAdds();
                cost[2] += SparseLu.bytes(graph.order(), SparseLu.Keep.BOTH_FACTORS);
                visit = onlyCost ? visit : Optional.of(factored(work, graph));
            }
            visit.ifPresent(each -> visits.put(level, each));
        }
        return new Cost(cost[0], cost[1], cost[2]);
    }

    private static Visit factored(Workspace work, Visit.Graph graph) {
        try {
            return Visit.of(work, graph);
        } catch (SparseLu.Singular _) {
            throw new NotSolvedException(
                    "the low-rank core does not suit this model: some phases hardly ever leave their level");
        }
    }

    private Visit visitOf(long level) {
        return Objects.requireNonNull(visits.floorEntry(level)).getValue();
    }

    private Level coreLevel(long level) {
        Visit visit = visitOf(level);
        int size = visit.times().length;
        int rising = count(level(level).up());
        Optional<Matrix> up = level(level)
                .up()
                .map(_ -> Matrix.of(
                        size,
                        visitOf(level + 1).times().length,
                        (i, k) -> k < rising ? visit.passes().get(i, k) / visit.times()[i] : 0));
        Optional<Matrix> down = level(level).down().map(_ -> {
            int fromBelow = count(waysIn(level - 1).getFirst());
            return Matrix.of(
                    size,
                    visitOf(level - 1).times().length,
                    (i, k) -> k < fromBelow ? 0 : visit.passes().get(i, rising + k - fromBelow) / visit.times()[i]);
        });
        return Levels.of(down, Matrix.diagonal(new double[size]), up);
    }

    /** Only after {@link #visit}. */
    public Qbd core() {
        return Levels.qbd(
                coreLevels(0, bottom), coreLevel(bottom), model.lastLevel(), _ -> coreLevels(last - top + 1, last + 1));
    }

    private List<Level> coreLevels(long from, long to) {
        return LongStream.range(from, to).mapToObj(this::coreLevel).toList();
    }

    /** The model's distribution from the core's. A level's phases are found only when they are asked for. */
    public Stretches expand(Stretches core) {
        List<Stretch> stretches = new ArrayList<>();
        for (Stretch stretch : core.stretches()) {
            if (!stretch.isListed()) {
                stretches.add(new ExpandedLevels(stretch, visitOf(stretch.first())));
                continue;
            }
            for (long level = stretch.first(); level <= stretch.last(); level++) {
                stretches.add(new ExpandedLevels(
                        new ListedLevels(level, new double[][] {stretch.level(level)}), visitOf(level)));
            }
        }
        return new Stretches(stretches);
    }
}
