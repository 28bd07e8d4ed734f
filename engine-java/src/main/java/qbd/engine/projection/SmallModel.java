package qbd.engine.projection;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.engine.projection.Rates.Station;
import qbd.engine.projection.Subspace.Flow;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/**
 * The QBD that the blocks project to, solved. Its rates have any sign. In each level's first equation the balance of the
 * flows across the cut below it stands in for that of the level, which takes the root at 1 away.
 */
final class SmallModel {
    private static final int REFINEMENTS = 3;

    final Wave rising;
    final Optional<Wave> falling;

    /** The projected levels, with the two repeating ones next to each end, and the coefficients of each. */
    private final List<Station> stations = new ArrayList<>();

    private final List<Rows> levels = new ArrayList<>();
    private final Workspace work;
    private final Multiplier multiplier;
    private final Subspace space;
    private final Frame frame;
    private final int size;
    private final int unknowns;

    SmallModel(Workspace work, Multiplier multiplier, Subspace space, Frame frame) {
        this.work = work;
        this.multiplier = multiplier;
        this.space = space;
        this.frame = frame;
        size = space.size();
        int first = frame.bottom().size();
        unknowns = first + (frame.isFinite() ? 2 + frame.top().size() : 1);
        Rows down = falls(frame.repeating());
        Rows local = stays(frame.repeating());
        Rows up = space.projected(frame.repeating().up());
        SmallRate r = SmallRate.of(work, multiplier, down, local, up, frame.span());
        Optional<SmallRate> s = frame.upper().map(_ -> SmallRate.of(work, multiplier, up, local, down, frame.span()));

        // Each level is the unknowns times its map.
        Rows one = Rows.identity(size);
        List<Rows> maps = new ArrayList<>();
        IntStream.rangeClosed(0, first).forEach(k -> maps.add(map(k, one)));
        maps.add(map(first, r.r()));
        s.ifPresent(back -> {
            Rows fromTop = back.advance(one, frame.span() - 1, multiplier::times);
            Rows fromBottom = r.advance(one, frame.span() - 1, multiplier::times);
            maps.get(first).place((first + 1) * size, 0, multiplier.times(fromTop, back.r()));
            maps.get(first + 1).place((first + 1) * size, 0, fromTop);
            maps.add(map(first + 1, back.r()).place(first * size, 0, fromBottom));
            maps.add(map(first + 1, one).place(first * size, 0, multiplier.times(fromBottom, r.r())));
            IntStream.range(first + 2, unknowns).forEach(k -> maps.add(map(k, one)));
        });
        stations.addAll(frame.bottom());
        stations.addAll(Collections.nCopies(frame.isFinite() ? 4 : 2, frame.repeating()));
        stations.addAll(frame.top());

        Rows found = solve(equations(maps));
        maps.forEach(map -> levels.add(found.times(map)));
        rising = new Wave(found.columnRange(first * size, size), r);
        falling = s.map(back -> new Wave(found.columnRange((first + 1) * size, size), back));
    }

    private Rows map(int unknown, Rows block) {
        return Rows.zeros(unknowns * size, size, multiplier.isTwice()).place(unknown * size, 0, block);
    }

    private Rows falls(Station station) {
        return space.projected(station.down()).place(0, 0, Rows.zeros(size, 1, false));
    }

    private Rows stays(Station station) {
        return space.projected(station.local())
                .place(0, 0, space.projected(station.down()).columnRange(0, 1).scaled(-1));
    }

    /** The places of the levels whose equations the waves do not meet by themselves. */
    private int[] balanced() {
        int first = frame.bottom().size();
        return IntStream.range(0, stations.size())
                .filter(k -> k <= first || k > first + 2)
                .toArray();
    }

    private Rows equations(List<Rows> maps) {
        Rows equations = Rows.zeros(unknowns * size, unknowns * size, multiplier.isTwice());
        int column = 0;
        for (int k : balanced()) {
            Rows flows = multiplier.times(maps.get(k), stays(stations.get(k)));
            if (k > 0) {
                flows.add(
                        1,
                        multiplier.times(
                                maps.get(k - 1),
                                space.projected(stations.get(k - 1).up())));
            }
            if (k + 1 < stations.size()) {
                flows.add(1, multiplier.times(maps.get(k + 1), falls(stations.get(k + 1))));
            }
            equations.place(0, column++ * size, flows);
        }
        // Nothing flows under the lowest level, so its first equation is free to fix the scale.
        for (int k = 0; k <= frame.bottom().size(); k++) {
            equations.row(k * size)[0] = 1;
        }
        return equations;
    }

    /** The row whose product with the equations is 1 in the first and 0 in all others. */
    private Rows solve(Rows equations) {
        return work.thenFree(() -> {
            Lu lu = Lu.pivoted(work, equations.asColumns(work));
            double[] wanted = new double[equations.count()];
            wanted[0] = 1;
            Rows found = Rows.ofOne(lu.solveColumn(wanted)).copy(true);
            for (int step = 0; step < (multiplier.isTwice() || frame.isFinite() ? REFINEMENTS : 0); step++) {
                Rows miss = found.times(equations).add(-1, Rows.ofOne(wanted));
                found.add(-1, Rows.ofOne(lu.solveColumn(miss.row(0))));
            }
            if (!Double.isFinite(found.norm())) {
                throw ProjectionSolver.notFor("its projection has no single solution");
            }
            return found;
        });
    }

    /** The largest share that the directions after the first so many have in any level. */
    double shareBeyond(int directions) {
        List<Rows> samples = new ArrayList<>(levels);
        Stream.concat(Stream.of(rising), falling.stream())
                .forEach(wave -> wave.rate.squares().forEach(power -> samples.add(wave.start.plainTimes(power))));
        return samples.stream()
                .filter(level -> level.length(0) > Corrections.VANISHED)
                .mapToDouble(level ->
                        level.columnRange(directions, size - directions).length(0) / level.length(0))
                .max()
                .orElse(0);
    }

    /** The coefficients of the phases' own distribution. */
    Rows theta() {
        return solve(space.projected(frame.repeating().all())
                .place(0, 0, Rows.identity(size).columnRange(0, 1)));
    }

    double load(Rows theta) {
        return theta.times(space.projected(frame.repeating().up())).row(0)[0]
                / theta.times(space.projected(frame.repeating().down())).row(0)[0];
    }

    /** The coefficients of the repeating level at an end, and then of the projected ones beyond it. */
    List<Rows> levels(boolean atTop) {
        return places(atTop).stream().map(levels::get).toList();
    }

    /** The flows into each of those, which add up to its residual. */
    List<List<Flow>> flows(boolean atTop) {
        return places(atTop).stream().map(this::flows).toList();
    }

    private List<Integer> places(boolean atTop) {
        int first = frame.bottom().size();
        return atTop
                ? IntStream.range(first + 3, stations.size()).boxed().toList()
                : IntStream.rangeClosed(0, first).boxed().toList().reversed();
    }

    private List<Flow> flows(int k) {
        List<Flow> flows =
                new ArrayList<>(List.of(new Flow(levels.get(k), stations.get(k).local())));
        if (k > 0) {
            flows.add(new Flow(levels.get(k - 1), stations.get(k - 1).up()));
        }
        if (k + 1 < stations.size()) {
            flows.add(new Flow(levels.get(k + 1), stations.get(k + 1).down()));
        }
        return flows;
    }

    Projection solution() {
        List<Rows> below = levels(false);
        return new Projection(
                space.directions(),
                below.subList(1, below.size()).reversed(),
                rising,
                falling,
                levels(true).stream().skip(1).toList().reversed(),
                frame.span());
    }
}
