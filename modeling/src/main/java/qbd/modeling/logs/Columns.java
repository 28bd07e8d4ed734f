package qbd.modeling.logs;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.modeling.text.Faults;

/**
 * The columns of a log that are meant.
 *
 * @param time holds durations or timestamps, or the starts of services
 * @param end holds their ends
 * @param date holds the day, if the time is only a clock's
 */
record Columns(int time, OptionalInt end, OptionalInt date) {
    static Columns of(LogTable table, Log.Use use, Map<String, String> options) {
        Finder finder = new Finder(table, use);
        OptionalInt asked = finder.called(options.getOrDefault("start", options.getOrDefault("column", "")));
        OptionalInt end = finder.called(options.getOrDefault("end", ""));
        OptionalInt date = finder.called(options.getOrDefault("date", ""));
        if (options.containsKey("start") && options.containsKey("column")) {
            throw table.source.fault("start and column both name the column of the times; give one");
        }
        if (end.isPresent() && use == Log.Use.ARRIVALS) {
            throw table.source.fault("end names the ends of services, and arrivals have none");
        }
        boolean spans = end.isPresent()
                || (options.containsKey("start") && use != Log.Use.ARRIVALS)
                || (use == Log.Use.SERVICE
                        && !options.getOrDefault("as", "").equals("durations")
                        && finder.holdsSpans(asked));
        if (spans) {
            int start = asked.orElseGet(() -> finder.start(end));
            return new Columns(start, OptionalInt.of(end.orElseGet(() -> finder.end(start))), date);
        }
        int time = asked.orElseGet(finder::time);
        if (finder.isDay(time) && finder.clocks().length > 0 && use != Log.Use.SERVICE) {
            return new Columns(
                    finder.only(
                            "column",
                            "the time of day",
                            finder.clocks(),
                            finder.named(finder.clocks(), Heading.INSTANT::matches),
                            finder.named(finder.clocks(), Heading.START::matches)),
                    end,
                    OptionalInt.of(time));
        }
        int[] days = finder.where(finder::isDay);
        boolean needsDay = date.isEmpty()
                && days.length > 0
                && use != Log.Use.SERVICE
                && Arrays.stream(finder.clocks()).anyMatch(i -> i == time);
        return new Columns(time, end, needsDay ? OptionalInt.of(finder.only("date", "the day", days)) : date);
    }

    IntStream all() {
        return IntStream.concat(date.stream(), IntStream.concat(IntStream.of(time), end.stream()));
    }

    /** Such as ", column talk". */
    String describe(LogTable table) {
        if (end.isPresent()) {
            return ", from column " + table.label(time) + " to column " + table.label(end.getAsInt());
        }
        if (date.isPresent()) {
            return ", columns " + table.label(date.getAsInt()) + " and " + table.label(time);
        }
        return table.width() == 1 && table.names().isEmpty() ? "" : ", column " + table.label(time);
    }

    private record Finder(LogTable table, Log.Use use) {
        OptionalInt called(String name) {
            if (name.isEmpty()) {
                return OptionalInt.empty();
            }
            return OptionalInt.of(IntStream.range(0, table.width())
                    .filter(i -> table.isCalled(i, name))
                    .findFirst()
                    .orElseThrow(() -> table.source.fault("it has no column \"" + name + "\"; "
                            + (table.names().isEmpty()
                                    ? "they count from 1 to " + table.width()
                                    : Faults.suggestion(name, table.names())))));
        }

        int[] where(IntPredicate test) {
            return IntStream.range(0, table.width()).filter(test).toArray();
        }

        int[] named(int[] columns, Predicate<String> name) {
            return Arrays.stream(columns).filter(i -> name.test(table.words(i))).toArray();
        }

        boolean isDay(int column) {
            return table.kind(column) == LogTable.Kind.STAMP
                    && table.sample(column).allMatch(Stamps.DAY.asMatchPredicate());
        }

        /** Those that may be times of day. */
        int[] clocks() {
            return where(i -> table.kind(i) == LogTable.Kind.CLOCK && !Heading.isLength(table.words(i)));
        }

        int[] stamps() {
            return where(i -> table.kind(i) == LogTable.Kind.STAMP);
        }

        int[] numbers() {
            return where(i -> table.kind(i) != LogTable.Kind.STAMP
                    && table.kind(i) != LogTable.Kind.OTHER
                    && (table.width() == 1 || !table.isIndex(i)));
        }

        /** Those that may be the start or the end of a service. Whole days are, unless something finer is there. */
        int[] instants() {
            int[] fine = where(i -> table.kind(i) == LogTable.Kind.STAMP
                    ? !isDay(i)
                    : table.kind(i) != LogTable.Kind.OTHER && Heading.isInstant(table.words(i)));
            return fine.length >= 2 ? fine : stamps();
        }

        boolean holdsSpans(OptionalInt asked) {
            if (asked.isPresent()) {
                return Arrays.stream(instants()).anyMatch(i -> i == asked.getAsInt()) && instants().length >= 2;
            }
            return instants().length >= 2
                    && named(numbers(), name -> Heading.isLength(name) && Heading.DURATION.matches(name)).length != 1;
        }

        int start(OptionalInt end) {
            int[] others =
                    Arrays.stream(instants()).filter(i -> i != end.orElse(-1)).toArray();
            return only(
                    "start",
                    "the starts",
                    named(others, Heading.START::matches),
                    named(others, name -> !Heading.END.matches(name)),
                    others.length == 2 && end.isEmpty() ? Arrays.copyOf(others, 1) : others);
        }

        int end(int start) {
            int[] others = Arrays.stream(instants()).filter(i -> i != start).toArray();
            return only("end", "the ends", named(others, Heading.END::matches), others);
        }

        int time() {
            int[] numbers = numbers();
            int[] firstStamp = Arrays.stream(stamps())
                    .boxed()
                    .sorted(Comparator.comparing(this::isDay))
                    .limit(1)
                    .mapToInt(i -> i)
                    .toArray();
            if (use == Log.Use.SERVICE) {
                return only(
                        "column",
                        "the times",
                        named(numbers, name -> Heading.isLength(name) && Heading.DURATION.matches(name)),
                        named(numbers, name -> !Heading.isInstant(name)),
                        numbers,
                        firstStamp);
            }
            int[] instants = named(numbers, Heading::isInstant);
            return only(
                    "column",
                    "the times",
                    firstStamp,
                    named(numbers, Heading.GAP::matches),
                    instants,
                    named(instants, Heading.INSTANT::matches),
                    named(instants, Heading.START::matches),
                    use == Log.Use.ARRIVALS && table.width() > 1 ? unclaimed(numbers) : numbers);
        }

        /** Arrivals must not come from the services' column just because their own cannot be read. */
        private int[] unclaimed(int[] numbers) {
            boolean unread = where(i -> table.kind(i) == LogTable.Kind.OTHER
                                    && (Heading.isInstant(table.words(i))
                                            || table.rows.getFirst().cell(i).matches(".*\\d:\\d\\d.*")))
                            .length
                    > 0;
            return unread ? new int[0] : named(numbers, name -> !Heading.DURATION.matches(name));
        }

        /** The column of the first choice that has just one. */
        int only(String option, String what, int[]... choices) {
            return Stream.of(choices)
                    .filter(found -> found.length == 1)
                    .findFirst()
                    .orElseThrow(() -> table.source.fault("it is not clear which column holds " + what + "; add ,"
                            + option + "="
                            + (table.names().isEmpty()
                                    ? "N to the file's name, from 1 to " + table.width()
                                    : "NAME to the file's name, with one of " + String.join(", ", table.names()))))[0];
        }
    }
}
