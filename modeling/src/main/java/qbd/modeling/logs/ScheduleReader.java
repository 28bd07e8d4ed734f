package qbd.modeling.logs;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.internal.Text;
import qbd.modeling.logs.LogTable.Row;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Quantity;
import qbd.modeling.text.Source;

/** Reads a table of constants by interval, or a forecast as planners keep it. */
public final class ScheduleReader {
    private static final Pattern CLOCK = Pattern.compile("(?<![\\d:])\\d\\d?:[0-5]\\d(?::[0-5]\\d)?(?: ?[AaPp][Mm])?");
    private static final String CALLS =
            ".*\\b(calls|offered|volume|contacts|arrivals|count|tickets|chats|customers)\\b.*";
    private static final String HANDLING = ".*\\b(aht|handl\\w*|talk|service|duration)\\b.*";
    private static final String AGENTS = ".*\\b(agents|servers|staff)\\b.*";
    private static final double DAY = 86_400;
    private static final int MAX_INTERVALS = 100_000;

    /** A queue needs some arrivals, and these are fewer than any tolerance. */
    private static final String NEXT_TO_NONE = "1e-14";

    private final LogTable table;
    private final List<String> notes = new ArrayList<>();

    private ScheduleReader(Source source) {
        String form =
                "a schedule has a header, and then a row for each interval: with a column until and one for each constant,"
                        + " or with a clock time, a count of calls and a mean handling time";
        if (source.text().chars().noneMatch(Character::isDigit)) {
            throw source.fault(form);
        }
        table = new LogTable(source, "");
        if (table.names().isEmpty() || table.rows.size() > MAX_INTERVALS) {
            throw source.fault(
                    table.names().isEmpty() ? form : "it passes the limit of " + MAX_INTERVALS + " intervals");
        }
        for (Row row : table.rows) {
            if (row.cells().stream().skip(table.width()).anyMatch(cell -> !cell.isEmpty())
                    || row.cells().size() > table.names().size() + 1) {
                throw table.fault(row, row.cells().size() - 1, "this row has more cells than the header");
            }
        }
    }

    /** The parts of an interval of {@code qbd.modeling.Schedule}. */
    public record Entry(String until, Map<String, String> constants, Map<String, Object> written) {}

    /** With how its columns were read. */
    public record Table(List<Entry> entries, List<String> notes) {}

    public static Table read(Source source) {
        ScheduleReader reader = new ScheduleReader(source);
        Optional<Integer> until = reader.only(
                "its end",
                column -> reader.table.label(column).equalsIgnoreCase("until")
                        && !CLOCK.matcher(reader.table.rows.getFirst().cell(column))
                                .find());
        return new Table(until.map(reader::ofConstants).orElseGet(reader::forecast), List.copyOf(reader.notes));
    }

    private Optional<Integer> only(String what, IntPredicate test) {
        List<Integer> found =
                IntStream.range(0, table.width()).filter(test).boxed().toList();
        if (found.size() > 1) {
            throw table.source.fault(
                    "the columns " + found.stream().map(table::label).collect(Collectors.joining(" and "))
                            + " could each be " + what + "; keep one, and rename the others");
        }
        return found.stream().findFirst();
    }

    /** A decimal comma is taken only where it cannot separate thousands. */
    private static String pointed(String cell) {
        return cell.matches("(0,\\d+|\\d+,(\\d\\d?|\\d{4,}))\\D*") ? cell.replace(',', '.') : cell;
    }

    /** An empty cell keeps the value above it. */
    private List<Entry> ofConstants(int until) {
        List<Entry> intervals = new ArrayList<>();
        Map<String, String> constants = new LinkedHashMap<>();
        if (table.names().stream().distinct().count() < table.names().size()) {
            throw table.source.fault("two of its columns have the same name");
        }
        for (Row row : table.rows) {
            for (int column = 0; column < table.width(); column++) {
                String cell = pointed(row.cell(column));
                String name = table.label(column);
                if (column != until && !cell.isEmpty()) {
                    constants.put(
                            name,
                            name.equals("arrival") ? cell.replaceFirst("^0(\\.0*)?(?![\\d.eE])", NEXT_TO_NONE) : cell);
                }
            }
            intervals.add(new Entry(pointed(row.cell(until)), new LinkedHashMap<>(constants), Map.of()));
        }
        return intervals;
    }

    private List<Double> clocks(Row row, int column) {
        return CLOCK.matcher(row.cell(column).replaceFirst("(?<=:\\d\\d:\\d\\d)[-+]\\d\\d:00$", ""))
                .results()
                .map(MatchResult::group)
                .map(text -> Stamps.seconds(text, false))
                .toList();
    }

    private double clock(Row row, int column, int index) {
        List<Double> clocks = clocks(row, column);
        if (clocks.size() <= index || clocks.get(index) > DAY) {
            throw table.fault(row, column, "expected a clock time such as 08:30");
        }
        return clocks.get(index);
    }

    /** A later clock time may be on the next day. */
    private static double between(double from, double to) {
        return to > from ? to - from : to - from + DAY;
    }

    /** The start of each interval by the clock, and then the end of the last. */
    private double[] boundaries(List<Integer> read) {
        Row first = table.rows.getFirst();
        IntPredicate isClock = column -> !clocks(first, column).isEmpty() && !isHandling(column);
        Optional<Integer> end = only(
                "its end",
                isClock.and(column -> Heading.END.matches(table.words(column))
                        || table.words(column).equals("to")));
        Optional<Integer> start = only("its start", isClock.and(column -> end.orElse(-1) != column));
        int column = start.or(() -> end)
                .orElseThrow(() ->
                        table.source.fault("it has neither a column until, nor one of clock times such as 08:30"));
        read.add(column);
        end.ifPresent(read::add);
        boolean hasBoth =
                start.isPresent() && (end.isPresent() || clocks(first, column).size() > 1);
        int count = table.rows.size();
        if (!hasBoth && count < 2) {
            throw table.source.fault("one row does not tell how long its interval is; add a column end");
        }
        double step = hasBoth ? 0 : between(clock(first, column, 0), clock(table.rows.get(1), column, 0));
        double[] times = new double[count + 1];
        times[0] = clock(first, column, 0) - (start.isPresent() ? 0 : step);
        for (int k = 0; k < count; k++) {
            Row row = table.rows.get(k);
            double begins = clock(row, column, 0) - (start.isPresent() ? 0 : step);
            if (Math.floorMod((long) (begins - times[k]), (long) DAY) != 0) {
                throw table.fault(
                        row,
                        column,
                        "the interval before ends at " + shown(times[k])
                                + ", so this one must start there. Give one day at a time, in order, with a column end if the lengths differ");
            }
            times[k + 1] = times[k]
                    + (hasBoth ? between(begins, clock(row, end.orElse(column), end.isPresent() ? 0 : 1)) : step);
        }
        notes.add(table.label(column) + " as each interval's " + (start.isPresent() ? "start" : "end"));
        return times;
    }

    private static String shown(double seconds) {
        long time = Math.floorMod((long) seconds, (long) DAY);
        String minutes = String.format(Locale.ROOT, "%02d:%02d", time / 3600, time / 60 % 60);
        return time % 60 == 0 ? minutes : String.format(Locale.ROOT, "%s:%02d", minutes, time % 60);
    }

    private boolean isHandling(int column) {
        return table.words(column).matches(HANDLING) && !table.words(column).matches(".*\\b(level|interval)\\b.*");
    }

    private double number(Row row, int column) {
        double value = Numbers.parse(pointed(row.cell(column)));
        // Beside semicolons a point may separate thousands.
        String grouped = table.source.text().contains(";") ? "[1-9]\\d{0,2}[.,]\\d{3}" : "[1-9]\\d{0,2},\\d{3}";
        if (!(value >= 0 && value < 1e15) || row.cell(column).matches(grouped)) {
            throw table.fault(
                    row, column, table.label(column) + " needs a number from 0, without separators of thousands");
        }
        return value;
    }

    private double handling(Row row, int column) {
        String cell = pointed(row.cell(column));
        return switch (LogTable.Kind.of(cell)) {
            case CLOCK -> Stamps.seconds(cell, true);
            case WITH_UNIT -> Durations.seconds(cell);
            default ->
                number(row, column)
                        * Quantity.span(Heading.unit(table.words(column)).orElse("s"))
                                .orElseThrow();
        };
    }

    private List<Entry> forecast() {
        List<Integer> read = new ArrayList<>();
        double[] times = boundaries(read);
        int calls = only(
                        "the count of calls",
                        column -> table.words(column).matches(CALLS)
                                && !table.words(column).matches(AGENTS)
                                && !isHandling(column))
                .orElseThrow(() -> table.source.fault("no column has the count of calls; name one calls"));
        Optional<Integer> handling = only("the mean handling time", this::isHandling);
        Optional<Integer> agents = only(
                "the number of servers",
                column -> table.words(column).matches(AGENTS)
                        && !table.words(column).contains("busy"));
        boolean hourly = table.words(calls).matches(".*\\b(per h(ou)?r?|h|hr|hourly)\\b.*");
        notes.add(table.label(calls) + " as the arrivals in " + (hourly ? "an hour" : "it"));
        handling.ifPresent(column -> notes.add(table.label(column) + " as the mean service"
                + switch (table.kind(column)) {
                    case CLOCK -> ", in minutes and seconds";
                    case WITH_UNIT -> "";
                    default -> ", in " + Heading.unit(table.words(column)).orElse("seconds");
                }));
        agents.ifPresent(column -> notes.add(table.label(column) + " as the servers"));
        read.add(calls);
        handling.ifPresent(read::add);
        agents.ifPresent(read::add);
        String rest = IntStream.range(0, table.width())
                .filter(column -> !read.contains(column))
                .mapToObj(table::label)
                .collect(Collectors.joining(", "));
        if (!rest.isEmpty()) {
            notes.add("not " + rest);
        }
        List<Entry> intervals = new ArrayList<>();
        for (int k = 0; k < table.rows.size(); k++) {
            double length = times[k + 1] - times[k];
            double count = number(table.rows.get(k), calls) * (hourly ? length / 3600 : 1);
            Map<String, Object> written = new LinkedHashMap<>();
            written.put("start", shown(times[k]));
            written.put("end", shown(times[k + 1]));
            written.put("calls", count);
            Map<String, String> constants = new LinkedHashMap<>();
            constants.put("arrival", (count == 0 ? NEXT_TO_NONE : count) + "/" + (long) length + "s");
            if (handling.isPresent()) {
                double mean = nearestHandling(k, handling.get(), calls);
                written.put("aht", mean);
                constants.put("service", mean + "s");
            }
            if (agents.isPresent()) {
                constants.put("servers", Text.number(number(table.rows.get(k), agents.get()), 15));
            }
            intervals.add(new Entry((long) (times[k + 1] - times[0]) + "s", constants, written));
        }
        return intervals;
    }

    /** An interval without calls often has no handling time, and takes the last one before it, or else the first. */
    private double nearestHandling(int index, int column, int calls) {
        for (int k = 0; k < table.rows.size(); k++) {
            Row row = table.rows.get(k <= index ? index - k : k);
            double mean = LogTable.isMissing(row.cell(column)) ? 0 : handling(row, column);
            if (mean > 0) {
                return mean;
            }
            if (number(row, calls) > 0) {
                throw table.fault(row, column, "an interval with calls needs a handling time above 0");
            }
        }
        throw table.source.fault("no interval has a handling time");
    }
}
