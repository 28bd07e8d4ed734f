package qbd.analysis;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.analysis.figures.FigureName;
import qbd.internal.Interruption;
import qbd.internal.Lists;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Quantity;

/**
 * Where figures meet their targets. Bisection finds that, which suits steps as well as curves, and ends that are unstable. Such an end counts as
 * missing the target.
 *
 * @param meets the last point that meets the target
 * @param misses its neighbour, which does not; empty if a strict target is met from the first value on
 * @param around a sweep of the same figures near that point, for a chart
 */
public record GoalSeek(
        List<GoalSeek.Target> targets, SweepRow meets, Optional<SweepRow> misses, int solves, Sweep around) {
    private static final int POINTS_AROUND = 60;
    private static final int STEPS_AROUND = 6;
    private static final int SCANNED = 32;
    private static final double TOLERANCE = 1e-13;

    /** A figure that is to be at most a value, or at least; if it is strict, not equal to it. The value is also kept as it was written. */
    public record Target(String figure, boolean atLeast, boolean strict, double value, String written) {
        private static Matcher parts(String text) {
            Matcher parts = Pattern.compile("(.+?)([<>]?=|[<>])(.+)").matcher(text);
            if (!parts.matches()) {
                throw new InvalidInputException(
                        "\"" + text + "\" needs a figure and its target, such as loss=1e-9 or 'serviceLevel:0.5>80%'");
            }
            return parts;
        }

        /** One for each class, if the text names none of a queue's. */
        static List<Target> read(String text, Description source) {
            Matcher parts = parts(text);
            List<Target> targets = new ArrayList<>();
            for (FigureName figure : FigureName.all(List.of(parts.group(1).strip()), source)) {
                Optional<String> time = Optional.of(parts.group(3).strip()).filter(_ -> figure.isTime());
                targets.add(
                        of(figure.name(), parts, time.map(each -> Quantity.time(each, source.inSeconds(), "--seek"))));
            }
            return targets;
        }

        static Target ofProperty(String text, List<String> names) {
            Matcher parts = parts(text);
            if (!names.contains(parts.group(1).strip())) {
                throw new InvalidInputException(
                        "--seek needs the name of a property, as in --property '\"done\": P=? [ F<=T x=0 ]'"
                                + " --seek 'done>=0.99'; there is none called "
                                + parts.group(1).strip());
            }
            return of(parts.group(1).strip(), parts, Optional.empty());
        }

        private static Target of(String figure, Matcher parts, Optional<Double> time) {
            String written = parts.group(3).strip();
            boolean percent = written.endsWith("%");
            double value =
                    time.orElseGet(() -> Axis.number(figure, written.substring(0, written.length() - (percent ? 1 : 0)))
                            .movePointLeft(percent ? 2 : 0)
                            .doubleValue());
            return new Target(
                    figure, parts.group(2).startsWith(">"), !parts.group(2).endsWith("="), value, written);
        }

        boolean isMetBy(double found) {
            if (found == value) {
                return !strict;
            }
            return atLeast ? found > value : found < value;
        }

        @Override
        public String toString() {
            double number = Numbers.parse(written);
            return figure
                    + (atLeast ? " >" : " <")
                    + (strict ? " " : "= ")
                    + (Double.isNaN(number) || written.endsWith("%") ? written : Text.number(number, 15));
        }
    }

    /**
     * Searches the range of one constant. With several targets it finds the first value that meets all, by going on to where the next one that is missed is met.
     *
     * @param sweep has one axis, and a column for each target's figure
     * @param between whether values between those of the axis count too
     */
    static GoalSeek find(Sweep sweep, List<Target> targets, boolean between) {
        Search search = new Search(sweep, targets, between);
        List<Goal> goals = targets.stream()
                .map(target -> new Goal(target, sweep.columns().indexOf(target.figure())))
                .toList();
        if (goals.size() == 1) {
            return search.result(search.crossing(
                    goals.getFirst(), search.start(), targets.getFirst().strict()));
        }
        Crossing found = new Crossing(search.start(), OptionalDouble.empty());
        for (int round = 0; round < SCANNED; round++) {
            SweepRow row = search.at(found.meets());
            Optional<Goal> missed =
                    goals.stream().filter(goal -> !goal.isMetBy(row)).findFirst();
            if (missed.isEmpty()) {
                return search.result(found);
            }
            found = search.crossing(missed.get(), found.meets(), true);
        }
        throw new NotSolvedException(
                "the search did not converge: the targets are met in turns, and never all at once");
    }

    /** {@return a sentence for each simulated figure whose interval holds its target, at the two points that decide} */
    public List<String> doubts() {
        List<String> doubts = new ArrayList<>();
        for (SweepRow row : Lists.concat(List.of(meets), misses.stream().toList())) {
            for (Target target : targets) {
                around.interval(row, around.columns().indexOf(target.figure))
                        .filter(found -> found.low() <= target.value && target.value <= found.high())
                        .ifPresent(found ->
                                doubts.add("at " + around.axes().getFirst().name() + " = "
                                        + Text.number(row.point().getFirst(), 6) + ", the simulation puts "
                                        + target.figure + " between "
                                        + Text.number(found.low(), 4) + " and " + Text.number(found.high(), 4)
                                        + ", which leaves " + target + " in doubt"));
            }
        }
        return doubts;
    }

    private record Goal(Target target, int column) {
        boolean isMetBy(SweepRow row) {
            return target.isMetBy(row.value(column));
        }
    }

    /** Positions are values if those between the axis's count, and else indices into it. */
    private record Crossing(double meets, OptionalDouble misses) {}

    private static final class Search {
        private final Sweep sweep;
        private final Axis axis;
        private final boolean between;
        private final List<Target> targets;
        private final Map<Double, SweepRow> rows = new HashMap<>();

        Search(Sweep sweep, List<Target> targets, boolean between) {
            this.sweep = sweep;
            this.between = between;
            this.targets = targets;
            axis = sweep.axes().getFirst();
        }

        double start() {
            return between ? axis.value(0) : 0;
        }

        SweepRow at(double position) {
            Interruption.step(sweep.grid.solver.options(), "seeking", rows.size(), 0);
            return rows.computeIfAbsent(
                    between ? position : axis.value((long) position), value -> sweep.at(List.of(value)));
        }

        GoalSeek result(Crossing found) {
            SweepRow meets = at(found.meets());
            boolean inSteps = !between
                    && Math.abs(axis.value(axis.size() - 1) - axis.value(0)) == (double) (axis.size() - 1)
                    && (targets.size() > 1 || targets.getFirst().strict());
            Axis around =
                    inSteps ? axis.near(meets.point().getFirst(), STEPS_AROUND) : axis.thinned(POINTS_AROUND, between);
            return new GoalSeek(
                    targets,
                    meets,
                    found.misses().stream().mapToObj(this::at).findFirst(),
                    rows.size(),
                    sweep.along(around));
        }

        /** @param first whether the first position that meets the goal is wanted, rather than any crossing */
        Crossing crossing(Goal goal, double from, boolean first) {
            double end = between ? axis.value(axis.size() - 1) : (double) (axis.size() - 1);
            boolean lowMeets = goal.isMetBy(at(from));
            // Steps often grow dearer, as servers do, so the first that meets a target is sought from the near end.
            boolean creeping = first && !between;
            double low = from;
            double high = creeping ? Math.min(from + 1, end) : end;
            for (int i = 1; goal.isMetBy(at(high)) == lowMeets; i++) {
                if (creeping ? high == end : i == SCANNED) {
                    if (lowMeets && first) {
                        return new Crossing(from, OptionalDouble.empty());
                    }
                    throw noCrossing(goal, from, end);
                }
                low = creeping ? high : low;
                high = creeping
                        ? Math.min(end, from + Math.ceil(1.5 * (high - from)))
                        : onGrid(from + (end - from) * i / SCANNED);
            }
            return bisect(goal, low, high, lowMeets);
        }

        private double onGrid(double position) {
            return between ? position : Math.rint(position);
        }

        private Crossing bisect(Goal goal, double from, double to, boolean lowMeets) {
            double low = from;
            double high = to;
            double least = between ? 1e-30 * Math.abs(high - low) : 1;
            while (Math.abs(high - low) > Math.max(least, TOLERANCE * Math.max(Math.abs(low), Math.abs(high)))) {
                double middle = between ? low + (high - low) / 2 : Math.floor(low + (high - low) / 2);
                if (goal.isMetBy(at(middle)) == lowMeets) {
                    low = middle;
                } else {
                    high = middle;
                }
                if (isInDoubt(goal, low) && isInDoubt(goal, high) && between) {
                    break;
                }
            }
            double meets = lowMeets ? low : high;
            double misses = lowMeets ? high : low;
            SweepRow.Status beyond = at(misses).status();
            if (beyond == SweepRow.Status.FAILED || (beyond != SweepRow.Status.SOLVED && between)) {
                throw new NotSolvedException("the search did not converge on the target: " + describe(goal, meets)
                        + ", and beyond that " + describe(goal, misses));
            }
            return new Crossing(meets, OptionalDouble.of(misses));
        }

        /** Between two such points a simulation cannot tell more. */
        private boolean isInDoubt(Goal goal, double position) {
            double target = goal.target().value();
            return sweep.interval(at(position), goal.column())
                    .filter(found -> found.low() <= target && target <= found.high())
                    .isPresent();
        }

        private String describe(Goal goal, double position) {
            SweepRow row = at(position);
            return "at " + axis.name() + " = " + Text.number(row.point().getFirst(), 12) + " "
                    + (row.status() == SweepRow.Status.SOLVED
                            ? goal.target().figure() + " is " + Text.number(row.value(goal.column()), 9)
                            : "it is " + row.status() + " (" + row.message() + ")");
        }

        private InvalidInputException noCrossing(Goal goal, double from, double end) {
            return new InvalidInputException(
                    goal.target() + (goal.isMetBy(at(from)) ? " holds at every" : " holds at no")
                            + " value that was tried: " + describe(goal, from) + ", and " + describe(goal, end)
                            + (from == start() ? ". Widen the range" : ". Before that another target is missed"));
        }
    }
}
