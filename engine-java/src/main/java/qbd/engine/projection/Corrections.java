package qbd.engine.projection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.engine.projection.Rates.Station;
import qbd.engine.projection.Subspace.Flow;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.Lists;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/**
 * What a small model's answer lacks. The residuals of all levels form a generating function, which is taken at one point
 * of the unit circle in each band of angles down to the scale of the tail. Solving with zU + L + D / z there gives the
 * error of the levels' own generating function.
 */
final class Corrections {
    /** Steps of this length never repeat, and spread evenly. */
    static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

    /** The ratio of the angles of neighbouring bands. Each round reads full blocks anew, so they take fewer, richer rounds. */
    private static final double BAND = 3;

    private static final double BAND_IF_FULL = 1.8;

    private static final double WIDEST = 3;

    /** The points in a band that show which directions are in use. */
    private static final int POINTS = 14;

    /** The bands whose corrections reach this share of the largest have so many points between them, and each at most so many. */
    private static final double LAG = 0.03;

    private static final int LAGGING_POINTS = 10;
    private static final int MAX_IN_BAND = 3;
    private static final int MAX_EXTRA_BANDS = 12;

    /** A correction is left out if less than this share of it is new, or if it is this small beside the largest. */
    private static final double NEW = 2e-3;

    private static final double MINOR = 1e-3;

    /** An end this much rarer than the other need not converge. */
    private static final double RARE = 1e-3;

    static final double VANISHED = 1e-140;
    private static final double FADED = 1e-8;

    /** How near the real point for a far level lies to the root that decides the tail. */
    private static final double TOWARDS_ROOT = 0.9;

    private final Workspace work;
    private final Multiplier multiplier;
    private final Subspace space;
    private final Frame frame;
    private final Corrector corrector;
    private final Budget budget;
    private final boolean deep;
    private final double ratio;
    private final Map<Blend, Corrector.Inverse> kept = new ConcurrentHashMap<>();
    /** For each end, the last correction in each band. */
    private final Map<Boolean, double[]> lagging = new HashMap<>();

    private int extraBands;
    private final Set<Blend> wanted = new HashSet<>();
    private final IdentityHashMap<Station, Corrector.Inverse> ofOwnMoves = new IdentityHashMap<>();

    /**
     * A residual that is to be corrected.
     *
     * @param size that of what it corrects
     * @param importance 1 if it must converge, and less if that is only wished
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Task(
            Supplier<Corrector.Inverse> inverse,
            double[] re,
            double[] im,
            double size,
            double importance,
            DoubleConsumer listener) {
        Task(Supplier<Corrector.Inverse> inverse, double[] re, double[] im, double size, double importance) {
            this(inverse, re, im, size, importance, _ -> {});
        }
    }

    /**
     * The corrections of one round, in weighted coordinates and beside what each corrects.
     *
     * @param miss the largest of those that must converge
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Found(Rows rows, double[] importances, double miss) {}

    /** With {@code deep}, far levels are corrected too. */
    Corrections(Workspace work, Multiplier multiplier, Subspace space, Frame frame, Setting setting, boolean deep) {
        this.work = work;
        this.multiplier = multiplier;
        this.space = space;
        this.frame = frame;
        this.deep = deep;
        corrector = setting.corrector();
        budget = setting.budget();
        ratio = setting.fullBlocks() > 0 ? BAND_IF_FULL : BAND;
    }

    /** About the number of levels over which the slowest mode fades, on either side of the circle. */
    double scale(SmallModel model) {
        return model.rising.rate.scale() * Math.pow(ratio, extraBands);
    }

    private int bands(double scale) {
        return 1 + (int) (Math.log(BAND * WIDEST * scale) / Math.log(ratio));
    }

    /** The band of each point. Those that lag get several, if an inverse is cheap. */
    private int[] points(int ofTail, double[] misses) {
        int last = misses.length - 1;
        // Slow phases put roots near 1 outside the circle too, where R does not show them. The corrections then still
        // rise.
        boolean rising =
                last > 2 && misses[last] > ratio * misses[last - 2] && misses[last] > LAG * Vectors.max(misses);
        extraBands = Math.min(MAX_EXTRA_BANDS, extraBands + (rising && ofTail + extraBands <= misses.length ? 2 : 0));
        int bands = ofTail + extraBands;

        double worst = Vectors.max(misses);
        long behind = Arrays.stream(misses).filter(miss -> miss > LAG * worst).count();
        int each = corrector.isCheap() && behind > 0 ? Math.clamp(LAGGING_POINTS / behind, 1, MAX_IN_BAND) : 1;
        return IntStream.range(0, bands)
                .flatMap(band -> IntStream.range(0, band < misses.length && misses[band] > LAG * worst ? each : 1)
                        .map(_ -> band))
                .toArray();
    }

    private double angle(double band) {
        return Math.min(Math.PI - 0.04, WIDEST * Math.pow(ratio, -band));
    }

    /** The ends whose levels have not underflowed. */
    private static List<Boolean> ends(SmallModel model) {
        return model.falling.isPresent() && size(model.levels(true)) > VANISHED ? List.of(false, true) : List.of(false);
    }

    private static Wave wave(SmallModel model, boolean atTop) {
        return atTop ? model.falling.orElseThrow() : model.rising;
    }

    private static double size(List<Rows> levels) {
        return levels.stream().mapToDouble(level -> level.length(0)).sum();
    }

    /** The sum of zᵏ times a wave's step k at each of these angles: first the real parts, then the imaginary. */
    private Rows sampled(Wave wave, double[] angles) {
        int count = angles.length;
        Rows sums = Rows.zeros(2 * count, space.size(), false);
        for (int i = 0; i < count; i++) {
            sums.place(i, 0, wave.start);
        }
        List<Rows> squares = wave.rate.squares();
        for (int k = 0; k < squares.size() && squares.get(k).norm() > FADED; k++) {
            Rows later = multiplier.plainTimes(sums, squares.get(k));
            for (int i = 0; i < count; i++) {
                addTurned(
                        sums.row(i), sums.row(count + i), Math.scalb(angles[i], k), later.row(i), later.row(count + i));
            }
        }
        return sums;
    }

    private static void addTurned(double[] re, double[] im, double angle, double[] moreRe, double[] moreIm) {
        double cos = Math.cos(angle);
        double sin = Math.sin(angle);
        Vectors.addTo(re, cos, moreRe);
        Vectors.addTo(re, -sin, moreIm);
        Vectors.addTo(im, sin, moreRe);
        Vectors.addTo(im, cos, moreIm);
    }

    /** Levels so far out that the sums above do not see them, each of length 1. */
    private List<Rows> farLevels(SmallModel model) {
        List<Rows> squares = model.rising.rate.squares();
        List<Rows> far = new ArrayList<>();
        if (frame.isFinite()) {
            far.add(model.rising.at(frame.span() - 1));
        }
        int count = deep ? 5 : frame.isFinite() || corrector.isExact() ? 0 : 1;
        for (int k = squares.size() - 1; k >= 0 && count > 0; k--) {
            Rows level = multiplier.plainTimes(model.rising.start, squares.get(k));
            if (level.length(0) > VANISHED) {
                far.add(level);
                count--;
            }
        }
        return far.stream()
                .filter(level -> level.length(0) > VANISHED)
                .map(level -> level.rounded().scaled(1 / level.length(0)))
                .toList();
    }

    /** Coefficients that span all that this answer uses. */
    Rows inUse(SmallModel model) {
        List<Rows> parts = new ArrayList<>(farLevels(model));
        for (boolean atTop : ends(model)) {
            Wave wave = wave(model, atTop);
            double[] angles = Indexed.doubles(POINTS * bands(wave.rate.scale()), i -> angle((double) i / POINTS));
            parts.add(sampled(wave, angles));
            parts.addAll(model.levels(atTop));
        }
        if (!corrector.isExact()) {
            parts.add(model.theta());
        }
        return Rows.stack(parts).rounded().copy(false);
    }

    /** The residual of a wave's step k + 1, for any combination of its steps k. */
    private List<Flow> alongWave(Rows steps, Wave wave, Station blocks) {
        Rows next = multiplier.times(steps, wave.rate.r());
        return List.of(
                new Flow(steps, blocks.up()),
                new Flow(next, blocks.local()),
                new Flow(multiplier.times(next, wave.rate.r()), blocks.down()));
    }

    Found of(SmallModel model, int round) {
        List<Task> tasks = new ArrayList<>();
        ends(model).forEach(atTop -> addTasks(model, atTop, round * GOLDEN % 1, tasks));
        List<Blend> missing = List.copyOf(wanted);
        wanted.clear();
        budget.spend(corrector.work(missing.size(), 0, space.scale.length));
        work.requireHeap(corrector.bytes() * missing.size(), "the factors that correct a projection");
        work.kernels().share(missing.size(), (_, k, _) -> kept.put(missing.get(k), corrector.inverse(missing.get(k))));
        work.kernels().share(tasks.size(), (_, k, _) -> {
            Interruption.check();
            Task task = tasks.get(k);
            task.inverse.get().solveRow(task.re, task.im);
            weigh(task.re, task.size);
            weigh(task.im, task.size);
        });
        List<Task> owners = new ArrayList<>();
        List<double[]> rows = new ArrayList<>();
        double miss = 0;
        for (Task task : tasks) {
            for (double[] row : List.of(task.re, task.im)) {
                double length = Math.sqrt(Vectors.dot(row, row));
                miss = task.importance > 0 ? Math.max(miss, task.importance * length) : miss;
                task.listener.accept(length);
                if (length > VANISHED && Double.isFinite(length)) {
                    rows.add(row);
                    owners.add(task);
                }
            }
        }
        return new Found(
                Rows.of(space.scale.length, rows.toArray(double[][]::new)),
                owners.stream().mapToDouble(Task::importance).toArray(),
                miss);
    }

    /** The memory of the inverses that it holds. */
    double bytes() {
        return corrector.bytes()
                * (kept.size()
                        + ofOwnMoves.size()
                        + (corrector.isCheap() ? work.kernels().lanes() : 0));
    }

    /** The threads make it later. */
    private Supplier<Corrector.Inverse> inverse(Blend blend, boolean keep) {
        if (keep && !kept.containsKey(blend)) {
            wanted.add(blend);
        }
        return keep ? () -> kept.computeIfAbsent(blend, corrector::inverse) : () -> corrector.inverse(blend);
    }

    /** A multiple of the weights themselves is no error, and near z = 1 it would drown the rest. */
    private void weigh(double[] row, double size) {
        double[] scale = space.scale;
        for (int i = 0; i < row.length; i++) {
            row[i] /= scale[i] * size;
        }
        Vectors.addTo(row, -Vectors.dot(row, scale), scale);
    }

    private void addTasks(SmallModel model, boolean atTop, double jitter, List<Task> tasks) {
        UnaryOperator<Blend> turned = blend -> atTop == frame.mirrored() ? blend : blend.reversed();
        Wave wave = wave(model, atTop);
        List<Rows> levels = model.levels(atTop);
        double importance = Math.min(1, size(levels) / size(model.levels(false)) / RARE);
        int[] bands = points(bands(wave.rate.scale()), lagging.getOrDefault(atTop, new double[0]));
        int count = bands.length;
        double[] angles = new double[count];
        // A kept inverse is that of the band's middle, and corrects less well far from there.
        double within = corrector.isCheap() ? jitter : 0.2 + 0.6 * jitter;
        for (int from = 0, to = 0; from < count; from = to) {
            while (to < count && bands[to] == bands[from]) {
                to++;
            }
            for (int k = from; k < to; k++) {
                angles[k] = angle(bands[k] - 0.5 + (k - from + within) / (to - from));
            }
        }
        double[] misses = new double[bands[count - 1] + 1];
        lagging.put(atTop, misses);
        Rows sums = sampled(wave, angles);
        List<Rows> far = atTop ? List.of() : farLevels(model);

        List<List<Flow>> equations = new ArrayList<>(model.flows(atTop));
        equations.add(alongWave(
                Rows.stack(Lists.concat(List.of(sums), far)),
                wave,
                atTop ? frame.repeating().reversed() : frame.repeating()));
        if (!atTop && !corrector.isExact()) {
            equations.add(List.of(new Flow(model.theta(), frame.repeating().all())));
        }
        List<Rows> residuals = space.residuals(equations);
        Rows along = residuals.get(levels.size());
        int n = space.scale.length;
        for (int point = 0; point < count; point++) {
            // Counted from the level after the first, so that the wave's part needs no turning.
            double[] re = along.row(point);
            double[] im = along.row(count + point);
            for (int k = 0; k < levels.size(); k++) {
                Vectors.addTo(
                        re, Math.cos((k + 1) * angles[point]), residuals.get(k).row(0));
                Vectors.addTo(
                        im, -Math.sin((k + 1) * angles[point]), residuals.get(k).row(0));
            }
            int band = bands[point];
            double size = Math.hypot(sums.length(point), sums.length(count + point)) + size(levels);
            Blend blend = Blend.atAngle(corrector.isCheap() ? angles[point] : angle(band));
            tasks.add(new Task(
                    inverse(turned.apply(blend), !corrector.isCheap()),
                    re,
                    im,
                    size,
                    importance,
                    miss -> misses[band] = Math.max(misses[band], miss)));
        }
        List<Station> stations = atTop ? frame.top() : frame.bottom().reversed();
        for (int k = 1; k < levels.size(); k++) {
            Station station = stations.get(k - 1);
            Supplier<Corrector.Inverse> inverse;
            if (station.ownMoves().isPresent()) {
                Corrector.Inverse own = ofOwnMoves.computeIfAbsent(
                        station,
                        _ -> Corrector.ofLevel(work, station.ownMoves().get(), station.exits(), budget.seconds()));
                inverse = () -> own;
            } else {
                inverse = inverse(turned.apply(k == stations.size() ? Blend.LOWEST : Blend.LEVEL), true);
            }
            tasks.add(new Task(inverse, residuals.get(k).row(0), new double[n], size(levels), importance));
        }
        for (int k = 0; k < far.size(); k++) {
            // To a few digits, so that the inverse can be kept.
            double fading = -Math.log(Math.clamp(far.get(k).times(wave.rate.r()).length(0), FADED, 1));
            double near = Math.pow(TOWARDS_ROOT, Math.ceil(1 + Math.log(fading) / Math.log(TOWARDS_ROOT)));
            Blend blend = turned.apply(Blend.outside(Math.exp(near)));
            tasks.add(new Task(inverse(blend, !corrector.isCheap()), along.row(2 * count + k), new double[n], 1, 0));
        }
        if (residuals.size() > levels.size() + 1) {
            tasks.add(new Task(
                    inverse(Blend.PHASES, true),
                    PhaseWeights.balanced(residuals.getLast().row(0), space.scale),
                    new double[n],
                    1,
                    1));
        }
    }

    /** What the corrections add to a span, as orthonormal rows. It overwrites them. */
    Rows beyond(Found found, Rows span) {
        Rows rows = found.rows;
        double[] lengths = Indexed.doubles(rows.count(), rows::length);
        space.outside(rows, span);
        double largest = 0;
        double newest = 0;
        for (int i = 0; i < lengths.length; i++) {
            double left = rows.length(i) * found.importances[i];
            newest = left > largest ? rows.length(i) / lengths[i] : newest;
            largest = Math.max(largest, left);
        }
        double[] negligible = new double[lengths.length];
        for (int i = 0; i < lengths.length; i++) {
            negligible[i] = Math.max(Math.clamp(newest / 2, 1e-8, NEW) * lengths[i], MINOR * largest);
        }
        return space.outside(rows.orthonormal(negligible), span);
    }
}
