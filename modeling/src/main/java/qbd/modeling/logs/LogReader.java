package qbd.modeling.logs;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Quantity;

/** Tells what the entries of a log's columns are. It guesses only what is beyond doubt, and otherwise names the option that would tell. */
final class LogReader {
    private static final Pattern THOUSANDS = Pattern.compile("[1-9]\\d{0,2},\\d{3}");
    private static final int MIN_TIMES = 5;
    private static final double HOUR = 3600;
    private static final double DAY = 86_400;

    /** Numbers count as evenly spread up to this {@link Sequence#unevenness}, or this over the root of their count. */
    private static final double EVEN = 0.1;

    private static final double EVEN_BY_CHANCE = 1.2;

    private final LogTable table;
    private final Log.Use use;
    private final Map<String, String> options;
    private final Columns columns;
    private final List<LogTable.Row> rows;
    private final List<String> doubts = new ArrayList<>();

    /** The options that have had an effect. */
    private final Set<String> used = new HashSet<>(Set.of("column", "start", "end", "decimal", "phases"));

    /**
     * How the times were read.
     *
     * @param unit the seconds in one, if that is known
     * @param clocked see {@link Log}
     */
    private record Scale(OptionalDouble unit, boolean clocked, String words) {
        static Scale ofClock(String words) {
            return new Scale(OptionalDouble.of(1), true, words);
        }
    }

    LogReader(LogTable table, Log.Use use, Map<String, String> options) {
        this.table = table;
        this.use = use;
        this.options = options;
        columns = Columns.of(table, use, options);
        int[] needed = columns.all().toArray();
        rows = table.rows.stream()
                .filter(row -> Arrays.stream(needed).noneMatch(column -> LogTable.isMissing(row.cell(column))))
                .toList();
    }

    private void doubt(String text) {
        doubts.add(table.source.name() + ": " + text);
    }

    private String option(String name) {
        used.add(name);
        return options.getOrDefault(name, "");
    }

    Log read() {
        if (rows.size() < table.rows.size()) {
            doubt(table.rows.size() - rows.size() + " lines have no time, and were left out");
        }
        if (rows.size() < MIN_TIMES) {
            throw table.source.fault("it holds " + rows.size() + " times, and a fit needs " + MIN_TIMES
                    + "; give a mean and a spread instead, as in mean=2,sd=1");
        }
        if (columns.end().isPresent()) {
            return spans(columns.end().getAsInt());
        }
        int column = columns.time();
        if (table.kind(column) == LogTable.Kind.STAMP || columns.date().isPresent()) {
            requireNoService();
            DatedTimes dated = dated();
            return gaps(dated.seconds().getFirst(), Scale.ofClock(dated.zone()));
        }
        double[] values = numbers(column, false);
        if (!areInstants(values, column)) {
            return lengths(column, values);
        }
        requireNoService();
        return table.kind(column) == LogTable.Kind.CLOCK
                ? gaps(overDays(values), Scale.ofClock("as times of day"))
                : gaps(values, scale(column, Optional.of(values)));
    }

    private DatedTimes dated() {
        used.addAll(List.of("date", "dates", "zone"));
        return new DatedTimes(table, rows, columns, options, this::doubt);
    }

    private void requireNoService() {
        if (use == Log.Use.SERVICE) {
            throw table.source.fault(
                    "it holds timestamps, but a service needs durations, or a column each for the start and the end; name those with ,start=NAME,end=NAME"
                            + (table.kind(columns.time()) == LogTable.Kind.STAMP ? "" : ", or add ,as=durations"));
        }
        if (option("as").equals("durations")) {
            throw table.source.fault("it holds dates, which cannot be read as durations");
        }
    }

    private Log lengths(int column, double[] values) {
        if (table.kind(column) != LogTable.Kind.CLOCK) {
            return durations(values, scale(column, Optional.empty()));
        }
        String first = rows.getFirst().cell(column);
        if (!Stamps.isShort(first)) {
            return durations(
                    values,
                    Scale.ofClock(
                            Stamps.lacksHours(first) ? "as minutes and seconds" : "as hours, minutes and seconds"));
        }
        OptionalDouble unit = scale(column, Optional.empty()).unit();
        if (unit.isEmpty()) {
            doubt("such as " + first + " was taken as minutes and seconds; for hours and minutes, add ,unit=h");
        }
        return unit.orElse(0) == HOUR
                ? durations(values, Scale.ofClock("as hours and minutes"))
                : durations(numbers(column, true), Scale.ofClock("as minutes and seconds"));
    }

    private Log spans(int end) {
        int start = columns.time();
        boolean clocks = table.kind(start) == LogTable.Kind.CLOCK || table.kind(end) == LogTable.Kind.CLOCK;
        if (clocks && columns.date().isEmpty()) {
            return clockSpans(start, end);
        }
        if (table.kind(start) == LogTable.Kind.STAMP || columns.date().isPresent()) {
            DatedTimes dated = dated();
            List<double[]> both = dated.seconds();
            return durations(differences(both.getFirst(), both.getLast()), Scale.ofClock(dated.zone()));
        }
        double[] starts = numbers(start, false);
        Scale scale = scale(start, Optional.of(starts));
        if (!scale.unit().equals(scale(end, Optional.of(starts)).unit())) {
            throw table.source.fault("the start and the end have different units; write both in one");
        }
        return durations(differences(starts, numbers(end, false)), scale);
    }

    private static double[] differences(double[] starts, double[] ends) {
        return Indexed.doubles(starts.length, i -> ends[i] - starts[i]);
    }

    /** A service that ends at an earlier time of day has passed midnight, if that makes it short. */
    private Log clockSpans(int start, int end) {
        double period = Stamps.lacksHours(rows.getFirst().cell(end)) ? HOUR : DAY;
        double[] lengths = differences(timesOfDay(start), timesOfDay(end));
        long wrapped =
                Arrays.stream(lengths).filter(length -> length < -period / 2).count();
        if (wrapped > 0 || period == HOUR) {
            doubt("it has no " + (period == HOUR ? "hours" : "dates") + ", so no service was taken to last "
                    + (period == HOUR ? "an hour" : "a day") + ", and " + wrapped + " to end in the next");
        }
        return durations(
                Arrays.stream(lengths)
                        .map(length -> length < -period / 2 ? length + period : length)
                        .toArray(),
                Scale.ofClock("as times of day"));
    }

    private double[] timesOfDay(int column) {
        return table.kind(column) != LogTable.Kind.STAMP
                ? numbers(column, false)
                : cells(
                        column,
                        cell -> Stamps.read(cell, true)
                                .or(() -> Stamps.read(cell, false))
                                .map(each -> Math.floorMod(each.seconds(), (long) DAY) + each.fraction())
                                .orElse(Double.NaN));
    }

    /** Times of day as seconds from the first midnight. Sorting those of several days would lay the days over each other. */
    private double[] overDays(double[] clocks) {
        Sequence sequence = new Sequence(clocks);
        int[] restarts = sequence.restarts();
        String days = option("days");
        if (restarts.length == 0 || days.equals("one")) {
            return clocks;
        }
        LogTable.Row first = rows.get(restarts[0]);
        if (Stamps.lacksHours(first.cell(columns.time()))) {
            throw table.fault(
                    first,
                    columns.time(),
                    "these timestamps have lost their hours, as in a spreadsheet's format mm:ss.0; save the log with the date and the hour");
        }
        boolean midnights = Arrays.stream(restarts).allMatch(i -> Math.abs(clocks[i] - clocks[i - 1]) > DAY - HOUR);
        if (days.isEmpty() && !midnights && !sequence.isOrdered() && restarts.length > clocks.length / 10) {
            doubt(
                    "its times of day are in no order, and were taken to be of one day; if they are not, add their dates");
            return clocks;
        }

        if (days.isEmpty() && !midnights) {
            throw table.fault(
                    first,
                    columns.time(),
                    "the clock goes back here; add ,days=several to the file's name if a new day starts, or ,days=one if all lines are of one day");
        }
        double[] seconds = clocks.clone();
        double day = sequence.direction() * DAY;
        for (int i = 0, passed = 0; i < seconds.length; i++) {
            passed += passed < restarts.length && restarts[passed] == i ? 1 : 0;
            seconds[i] += passed * day;
        }
        return seconds;
    }

    private Log gaps(double[] instants, Scale scale) {
        double[] gaps = Gaps.of(instants, i -> rows.get(i).cells(), option("repeats"), this::doubt);
        return log(gaps, scale, true, "the gaps between " + (gaps.length + 1) + " timestamps");
    }

    private Log durations(double[] values, Scale scale) {
        for (int i = 0; i < values.length; i++) {
            if (values[i] < 0) {
                throw table.fault(rows.get(i), columns.end().orElse(columns.time()), "a duration cannot be negative");
            }
        }
        return log(values, scale, false, values.length + (use == Log.Use.ARRIVALS ? " gaps" : " durations"));
    }

    private Log log(double[] times, Scale scale, boolean fromStamps, String what) {
        options.keySet().stream()
                .filter(name -> !used.contains(name))
                .sorted()
                .forEach(name -> doubt(name + " has no effect on " + what + " " + scale.words()));
        return new Log(
                times,
                scale.unit(),
                scale.clocked(),
                fromStamps,
                what + " in " + table.source.name() + columns.describe(table) + ", " + scale.words(),
                doubts);
    }

    /** @param inMinutes whether a clock of two parts has minutes and seconds */
    private double[] numbers(int column, boolean inMinutes) {
        List<String> commas = rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> cell.indexOf(',') >= 0)
                .toList();
        if (!commas.isEmpty()
                && commas.size() < rows.size()
                && !option("decimal").equals("comma")
                && commas.stream().allMatch(THOUSANDS.asMatchPredicate())) {
            throw table.source.fault("the comma in " + commas.getFirst()
                    + " may mark thousands; save the log without such marks, or add ,decimal=comma");
        }
        return cells(
                column,
                switch (table.kind(column)) {
                    case CLOCK -> cell -> Stamps.seconds(cell, inMinutes);
                    case WITH_UNIT -> Durations::seconds;
                    default -> Numbers::parse;
                });
    }

    private double[] cells(int column, ToDoubleFunction<String> reading) {
        return rows.stream()
                .mapToDouble(row -> {
                    double value = reading.applyAsDouble(row.cell(column));
                    if (!Double.isFinite(value)) {
                        throw table.fault(
                                row, column, "this is no time like the ones above it; mend the line, or remove it");
                    }
                    return value;
                })
                .toArray();
    }

    private boolean areInstants(double[] values, int column) {
        String name = table.words(column);
        if (!option("as").isEmpty()) {
            return option("as").equals("timestamps");
        }
        if (Heading.isLength(name) || Heading.isInstant(name)) {
            return Heading.isInstant(name);
        }
        Sequence sequence = new Sequence(values);
        boolean ordered = sequence.isOrdered();
        boolean clock = table.kind(column) == LogTable.Kind.CLOCK;
        if (unixUnit(sequence).isPresent()
                || (ordered
                        && (clock
                                ? sequence.least() > HOUR || sequence.restarts().length > 0
                                : isSpreadsheetDate(sequence)))) {
            return true;
        }
        if (use == Log.Use.SERVICE || sequence.span() == 0) {
            return false;
        }
        if (clock && (sequence.span() > HOUR / 2 || sequence.least() > HOUR)) {
            throw table.source.fault(
                    "these could be durations, or times on a clock; add ,as=durations or ,as=timestamps to the file's name");
        }
        double chance = EVEN_BY_CHANCE / Math.sqrt(values.length);
        // A clock that was started for the log begins near 0, and sorted durations that vary little do not.
        if (ordered
                && sequence.unevenness() < Math.max(EVEN, chance)
                && Math.abs(sequence.least()) < sequence.span() * Math.min(0.5, 10.0 / values.length)) {
            doubt(
                    "its numbers are in order, so they were taken as timestamps; if they are sorted durations, add ,as=durations");
            return true;
        }
        if (ordered
                || (sequence.unevenness() < EVEN
                        && (use == Log.Use.ARRIVALS || sequence.least() > 20 * sequence.span()))) {
            throw table.source.fault("these could be "
                    + (ordered ? "timestamps, or sorted durations" : "durations, or timestamps out of order")
                    + "; add ,as=durations or ,as=timestamps to the file's name");
        }
        return false;
    }

    /** Programs count seconds or their parts from 1970. */
    private static Optional<String> unixUnit(Sequence instants) {
        return Stream.of("s", "ms", "us", "ns")
                .filter(unit -> {
                    double seconds = instants.least() * Quantity.span(unit).orElseThrow();
                    return seconds > 9e8 && seconds < 4e9 && instants.span() < instants.least() / 5;
                })
                .findFirst();
    }

    /** A spreadsheet counts days from 1900, and their fractions. */
    private static boolean isSpreadsheetDate(Sequence instants) {
        return instants.least() > 36_000
                && instants.least() < 55_000
                && instants.span() < 400
                && Arrays.stream(instants.values()).anyMatch(day -> day != Math.rint(day));
    }

    /** @param instants the column's numbers, if they are timestamps */
    private Scale scale(int column, Optional<double[]> instants) {
        if (table.kind(column) == LogTable.Kind.WITH_UNIT) {
            return Scale.ofClock("each in its own unit");
        }
        String asked = option("unit");
        if (!asked.isEmpty() && Quantity.span(asked).isEmpty()) {
            throw table.source.fault("there is no unit \"" + asked + "\"; expected ms, s, min, h or d");
        }
        Optional<String> named = asked.isEmpty() ? Heading.unit(table.words(column)) : Optional.of(asked);
        if (named.isPresent()) {
            return new Scale(Quantity.span(named.get()), false, "in " + named.get());
        }
        Optional<Sequence> sequence = instants.map(Sequence::new);
        if (sequence.filter(LogReader::isSpreadsheetDate).isPresent()) {
            if (column == columns.time()) {
                doubt(
                        "such as " + Text.number(sequence.get().least(), 11)
                                + " was taken as a spreadsheet's date, which counts days; if it is not, add its unit, as in ,unit=s");
            }
            return new Scale(OptionalDouble.of(DAY), true, "as a spreadsheet's days");
        }
        return sequence.flatMap(LogReader::unixUnit)
                .map(unit -> new Scale(Quantity.span(unit), false, "as Unix times in " + unit))
                .orElse(new Scale(OptionalDouble.empty(), false, "without a unit"));
    }
}
