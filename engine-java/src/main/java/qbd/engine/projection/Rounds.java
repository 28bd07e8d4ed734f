package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Method;
import qbd.engine.distribution.Stretches;
import qbd.internal.Distribution;
import qbd.internal.Survey;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Rows;

/**
 * Grows a subspace until the figures settle, as Davidson's (1975) method does for eigenvectors: solve the small model, and
 * add its corrections. The last rounds have twice the precision. A solution is judged by an earlier one whose corrections
 * were at least twice as large, unless its own are too small to move a figure.
 */
final class Rounds {
    private static final int MAX_ROUNDS = 200;
    static final int MAX_DIRECTIONS = 800;

    /** Figures that agree are believed only with corrections below these. Inexact ones may hide more. */
    private static final double SMALL_MISS = 1e-9;

    private static final double SMALL_INEXACT_MISS = 2e-11;

    /** Rounding leaves about this much of a correction, for each level of the tail's scale in plain precision. */
    private static final double NOISE = 2e-15;

    /** Beside the goal, the correction of the last round but one. */
    private static final double LAST_PLAIN_MISS = 4;

    /** The least error of a figure in twice the precision, for each such level. */
    private static final double TWICE_NOISE = 0x1p-70;

    /** Corrections are samples, so the error is taken to be at least this many times as large. */
    private static final double MIN_AMPLIFICATION = 3;

    /** The seconds, by the cost model, after which a trial stops. */
    private static final double TRIAL_SECONDS = 1.5;

    /** How far its count of the rounds may be off, if it ran until twice the precision was due, and if it stopped before. */
    private static final double DOUBT = 1.1;

    private static final double EARLY_DOUBT = 1.5;

    /** The correction at which a deep search ends. */
    private static final double DEEPEST = 1e-17;

    /** The rounds that it goes on for the sake of rare levels. */
    private static final int EXTRA_ROUNDS = 8;

    /** From this size on the subspace is cut back to the directions in use, if that saves enough of them. */
    private static final int FIRST_LIMIT = 56;

    private static final double WORTH_CUTTING = 0.55;
    private static final double UNUSED = 1e-3;

    /** A cut after which the corrections are this many times larger is undone, and is the last. */
    private static final double HARM = 2.5;

    /** Beside the largest of their kind, the probabilities and tails that must settle. */
    private static final double COMMON = 1e-3;

    private final Workspace work;
    private final Multiplier multiplier;
    private final Setting setting;
    private final Frame frame;
    private final Subspace space;
    private final Corrections corrections;
    private final double goal;
    private final boolean deep;
    private final List<Round> earlier = new ArrayList<>();
    private int limit = FIRST_LIMIT;
    private double missAtLastCut = Double.MAX_VALUE;
    private Optional<Rows> uncut = Optional.empty();
    private final Course course;

    /** Whether late directions too get images in twice the precision. Only full blocks make it worth sparing those. */
    private boolean allLeading;

    /** The most that figures have moved, beside the corrections before; 0 until that was seen. */
    private double amplification;

    record Round(int number, Projection solution, double miss, double load) {}

    /** A solution, the one that it was held against, and how far their figures differ. */
    record Result(Round last, Round check, double change) {}

    /** A deep search goes on for as long as rounding allows, and attends to far levels too. */
    Rounds(Workspace work, Multiplier multiplier, Setting setting, Frame frame, double goal, boolean deep) {
        this.work = work;
        this.multiplier = multiplier;
        this.setting = setting;
        this.frame = frame;
        this.goal = goal;
        this.deep = deep;
        course = new Course(work, setting, goal);
        allLeading = deep || setting.fullBlocks() == 0;
        space = new Subspace(
                multiplier, setting.rates().terms, setting.weights().scale(setting.corrector()));
        corrections = new Corrections(work, multiplier, space, frame, setting, deep);
    }

    /** The best result, which may fall short of the goal. It refuses if there is none. */
    Result run() {
        space.reset(Rows.ofOne(space.scale));
        Optional<Result> best = Optional.empty();
        double rareChange = Double.MAX_VALUE;
        int extra = 0;
        int most = work.options().maxIterations().orElse(MAX_ROUNDS);
        for (int number = 1; number <= most; number++) {
            SmallModel model = new SmallModel(work, multiplier, space, frame);
            work.lap("small model");
            Corrections.Found found = corrections.of(model, number);
            work.lap("corrections");
            work.step("rounds", number, 0);
            course.spendRound(size(model, found, space.size()), corrections.bytes());
            if (Double.isNaN(found.miss())) {
                break;
            }
            Round round = new Round(number, model.solution(), found.miss(), load(model));
            Optional<Result> result = judge(round, roundingOfLateDirections(model));
            if (result.isPresent()
                    && result.get().change
                            <= Math.max(goal, best.map(Result::change).orElse(1.0))) {
                best = result;
                if (result.get().change <= goal && !deep) {
                    double before = rareChange;
                    rareChange = changeOfEnds(result.get());
                    if (rareChange <= goal || !(rareChange < before / 2) || extra++ == EXTRA_ROUNDS) {
                        break;
                    }
                }
            }
            work.lap("check");

            if (!goesOn(found.miss()) || !grow(model, found)) {
                break;
            }
            work.lap("projecting");
        }
        work.lap("check");
        return best.orElseThrow(() -> ProjectionSolver.notFor("its levels had not settled in " + space.size()
                + " directions, after " + earlier.getLast().number + " rounds"));
    }

    private double load(SmallModel model) {
        if (setting.corrector().isExact()) {
            return setting.load();
        }
        double load = model.load(model.theta());
        return frame.mirrored() ? 1 / load : load;
    }

    private double smallMiss() {
        double small = setting.corrector().isExact()
                ? SMALL_MISS
                : SMALL_INEXACT_MISS / setting.weights().slowness();
        return Math.min(Course.NEAR, small * goal / ProjectionSolver.ERROR);
    }

    /** What their plain images may cost any level. Rounds share it, so comparing them would not show it. */
    private double roundingOfLateDirections(SmallModel model) {
        return multiplier.isTwice() && space.leading() < space.size()
                ? NOISE * corrections.scale(model) * model.shareBeyond(space.leading())
                : 0;
    }

    /** Empty while nothing can be said of its error. */
    private Optional<Result> judge(Round round, double late) {
        double rounding = late + TWICE_NOISE * round.solution.rising().rate.scale();
        boolean atFloor = round.miss <= Math.max(NOISE, amplification > 0 ? goal / 2 / amplification : 0);
        int check = earlier.size() - 1;
        while (check >= 0 && earlier.get(check).miss < 2 * round.miss && !atFloor) {
            check--;
        }
        earlier.subList(0, Math.max(0, Math.max(check, earlier.size() - Course.PATIENCE_IF_NEAR)))
                .clear();
        earlier.add(round);
        Round other = earlier.getFirst();
        boolean sound = other.number < round.number && (other.miss >= 2 * round.miss || atFloor);
        if (!sound || !multiplier.isTwice() || round.miss > Math.max(NOISE, smallMiss())) {
            return Optional.empty();
        }
        double change = change(round, other);
        amplification = Math.max(amplification, Math.max(MIN_AMPLIFICATION, change / Math.max(other.miss, NOISE)));
        return Optional.of(new Result(round, other, Math.max(rounding, change)));
    }

    /** The largest in the load, the moments, and the common probabilities and tails at levels that double. */
    private double change(Round round, Round other) {
        Stretches one = round.solution.outline();
        Stretches two = other.solution.outline();
        long last = one.stretches().getLast().last();
        long first = one.stretches().get(1).first();
        // Each of these takes one product.
        List<Long> levels = new ArrayList<>(List.of(0L));
        for (long step = 1; step <= last - first && one.above(first + step - 1, COMMON / 2) > COMMON; step *= 2) {
            levels.add(first + step);
        }
        double change = Math.abs(other.load / round.load - 1);
        for (ToDoubleFunction<Distribution> figure :
                List.<ToDoubleFunction<Distribution>>of(pi -> pi.moment(1), Distribution::variance)) {
            change = Math.max(change, change(one, two, figure, 0));
        }
        double likeliest = levels.stream().mapToDouble(one::probability).max().orElseThrow();
        for (long level : levels) {
            change = Math.max(change, change(one, two, pi -> pi.probability(level), COMMON * likeliest));
            change = Math.max(change, change(one, two, pi -> pi.above(Math.max(0, level - 1)), COMMON));
        }
        return change;
    }

    private static double change(Stretches one, Stretches other, ToDoubleFunction<Distribution> figure, double least) {
        double value = figure.applyAsDouble(one);
        return Math.abs(figure.applyAsDouble(other) - value) / Math.max(Math.max(value, least), Vectors.TINY);
    }

    /** Every report lists the lowest levels and the loss, and censored levels count in the mean. */
    private double changeOfEnds(Result result) {
        Stretches one = result.last.solution.levels(frame, false, () -> 0);
        Stretches two = result.check.solution.levels(frame, false, () -> 0);
        long last = frame.isFinite() ? one.stretches().getLast().last() : 0;
        return Stream.<ToDoubleFunction<Distribution>>of(
                        pi -> pi.probability(0), pi -> pi.probability(last), pi -> pi.moment(1), Distribution::variance)
                .mapToDouble(figure -> change(one, two, figure, 0))
                .max()
                .orElseThrow();
    }

    private boolean goesOn(double miss) {
        return course.goesOn(miss, multiplier.isTwice())
                && !(miss < DEEPEST && deep && multiplier.isTwice() && course.rounds() > Course.PATIENCE_IF_NEAR);
    }

    private Expense.Size size(SmallModel model, Corrections.Found found, int directions) {
        return new Expense.Size(
                directions,
                found.rows().count() / 2.0,
                model.rising.rate.squares().size(),
                frame.weight(),
                multiplier.isTwice());
    }

    /** Runs the first rounds, which are the cheap ones, and counts the work of the others. It refuses where {@link #run} would. */
    Survey.Structured trial() {
        space.reset(Rows.ofOne(space.scale));
        for (int number = 1; number <= MAX_ROUNDS; number++) {
            SmallModel model = new SmallModel(work, multiplier, space, frame);
            Corrections.Found found = corrections.of(model, number);
            work.step("trial rounds", number, 0);
            course.spendRound(size(model, found, space.size()), corrections.bytes());
            if (Double.isNaN(found.miss()) || !goesOn(found.miss())) {
                break;
            }
            boolean doubling = needsDigits(found.miss(), NOISE * corrections.scale(model));
            if (doubling || (number > 2 && setting.budget().secondsSpent() > TRIAL_SECONDS)) {
                return forecast(model, found, doubling);
            }
            if (!grow(model, found)) {
                break;
            }
        }
        throw ProjectionSolver.notFor("its levels would not settle");
    }

    private Survey.Structured forecast(SmallModel model, Corrections.Found found, boolean doubling) {
        boolean cutsHold = missAtLastCut < Double.MAX_VALUE && missAtLastCut > 0;
        Rows kept = cut(model, found.miss()).map(this::combined).orElse(space.basis());
        int added = corrections.beyond(found, kept).count();
        double most = cutsHold ? Math.max(space.size(), kept.count() + 2.0 * added) : MAX_DIRECTIONS;
        if (!course.spendForecast(size(model, found, kept.count()), added, most, doubling, corrections.bytes())) {
            throw ProjectionSolver.notFor("its levels would not settle in time");
        }
        return new Survey.Structured(
                Method.PROJECTION, setting.load(), course.rounds(), doubling ? DOUBT : EARLY_DOUBT, 0, 0, 0, (double)
                        work.usage().peakBytes());
    }

    private boolean grow(SmallModel model, Corrections.Found found) {
        double miss = found.miss();
        boolean doubling = !multiplier.isTwice() && needsDigits(miss, NOISE * corrections.scale(model));
        Rows before = space.basis();
        boolean undone = uncut.isPresent() && miss > HARM * missAtLastCut;
        missAtLastCut = undone ? 0 : missAtLastCut;
        Optional<Rows> combinations =
                !undone && (doubling || space.size() >= limit) ? cut(model, miss) : Optional.empty();
        Rows kept = undone ? uncut.get() : combinations.map(this::combined).orElse(before);
        uncut = combinations.map(_ -> before);
        Rows added = corrections.beyond(found, kept);
        int size = kept.count() + added.count();
        if (size > MAX_DIRECTIONS) {
            return false;
        }
        if (doubling) {
            multiplier.doublePrecision();
            course.startAfresh();
        }
        boolean coarse = roundingOfLateDirections(model) > goal / 16;
        allLeading |= coarse;
        boolean anew = doubling || undone || coarse || (combinations.isPresent() && multiplier.isTwice());
        int n = space.scale.length;
        work.requireHeap(
                setting.bytesOfRound(added.count(), multiplier.isTwice()),
                "a projection onto " + size + " directions of " + n + " phases");
        int extended = anew ? size : added.count();
        int exact = !multiplier.isTwice() ? 0 : allLeading ? extended : extended - added.count();
        course.spendGrowth(size(model, found, size), extended, exact, combinations.isPresent());

        if (added.count() == 0) {
            // The next round must at least round otherwise, to be any check.
            space.reset(Rows.stack(List.of(kept.range(0, 1), turned(kept.range(1, size - 1)))));
        } else if (anew) {
            space.reset(kept);
            space.extend(added, allLeading);
        } else {
            combinations.ifPresent(each -> space.shrink(each, kept));
            space.extend(added, allLeading);
        }
        return true;
    }

    /** Twice the precision is needed for the last two rounds. Full blocks make it dear, so there it may only have to confirm the last. */
    private boolean needsDigits(double miss, double noise) {
        double next = miss * course.shrinking(2);
        boolean near = next <= LAST_PLAIN_MISS * goal || miss <= 8 * noise;
        boolean onlyConfirms = setting.fullBlocks() > 0 && noise < goal;
        return course.hasStalled(noise) || (onlyConfirms ? miss <= goal : near);
    }

    /** The directions in use, if they are few enough. A cut forgets what the search has learnt, so another waits for progress. */
    private Optional<Rows> cut(SmallModel model, double miss) {
        int size = space.size();
        if (miss < missAtLastCut / 4 && size > 2) {
            Rows used = corrections.inUse(model);
            double[] negligible = new double[used.count()];
            for (int i = 0; i < negligible.length; i++) {
                negligible[i] = Math.max(UNUSED * miss, NOISE) * used.length(i) + Double.MIN_NORMAL;
                used.row(i)[0] = 0;
            }
            Rows combinations = used.orthonormal(negligible);
            if (combinations.count() < WORTH_CUTTING * size) {
                missAtLastCut = miss;
                limit = Math.max(limit, 2 * combinations.count());
                return Optional.of(Rows.stack(List.of(Rows.identity(size).range(0, 1), combinations)));
            }
        }
        limit = Math.max(limit, (int) (1.3 * size));
        return Optional.empty();
    }

    /** Other orthonormal rows with the same span. */
    private Rows turned(Rows rows) {
        Rows noise = Rows.zeros(rows.count(), rows.count(), false);
        IntStream.range(0, rows.count()).forEach(i -> Vectors.fillWithNoise(noise.row(i), i));
        return multiplier.plainTimes(noise.orthonormal(Vectors.scaled(Vectors.ones(rows.count()), NOISE)), rows);
    }

    /** The first direction stays as it is, to the last bit. */
    private Rows combined(Rows combinations) {
        Rows others = multiplier.plainTimes(combinations.range(1, combinations.count() - 1), space.basis());
        return Rows.stack(List.of(space.basis().range(0, 1), others));
    }
}
