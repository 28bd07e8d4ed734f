package qbd.modeling.logs;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.internal.Indexed;
import qbd.internal.Lists;

/** Reads dates with their times as the seconds since the first of them. */
final class DatedTimes {
    private final LogTable table;
    private final List<LogTable.Row> rows;
    private final Columns columns;
    private final Map<String, String> options;
    private final Consumer<String> doubt;
    private String zone = "";

    DatedTimes(
            LogTable table,
            List<LogTable.Row> rows,
            Columns columns,
            Map<String, String> options,
            Consumer<String> doubt) {
        this.table = table;
        this.rows = rows;
        this.columns = columns;
        this.options = options;
        this.doubt = doubt;
    }

    /** In words, once the times have been read. */
    String zone() {
        return zone;
    }

    /** Those of the column of times, and then those of the ends if there are any. */
    List<double[]> seconds() {
        List<List<Stamps.Instant>> read = read();
        boolean local = read.stream().flatMap(List::stream).allMatch(Stamps.Instant::isLocal);
        if (!local && read.stream().flatMap(List::stream).anyMatch(Stamps.Instant::isLocal)) {
            throw table.source.fault(
                    "some of its timestamps name their offset from UTC, and some do not; write all in one way");
        }
        long[] starts = whole(read.getFirst());
        Optional<long[]> ends = read.stream().skip(1).map(DatedTimes::whole).findFirst();
        if (local && options.containsKey("zone")) {
            ZoneId asked = askedZone();
            zone = "in the zone " + asked;
            long[] resolved = Zones.resolve(starts, asked, Optional.empty());
            starts = resolved;
            ends = ends.map(each -> Zones.resolve(each, asked, Optional.of(resolved)));
        } else if (local) {
            Zones.suspect(starts, ends).ifPresent(change -> {
                throw table.source.fault(
                        "it seems to run through a change of the clocks, at "
                                + change.toString().replace('T', ' ')
                                + "; add its zone to the file's name, as in ,zone=Europe/Berlin, or ,zone=UTC if its clock did not change");
            });
            zone = "on a clock that does not change";
        } else {
            zone = "at their own offsets from UTC";
            if (options.containsKey("zone")) {
                doubt.accept("zone has no effect, since the timestamps name their offsets");
            }
        }
        long origin = Arrays.stream(starts).min().orElseThrow();
        List<long[]> whole = Lists.concat(List.of(starts), ends.stream().toList());
        return Indexed.list(
                whole.size(),
                column -> Indexed.doubles(
                        rows.size(),
                        i -> (double) (whole.get(column)[i] - origin)
                                + read.get(column).get(i).fraction()));
    }

    private ZoneId askedZone() {
        try {
            return ZoneId.of(options.getOrDefault("zone", ""));
        } catch (DateTimeException _) {
            throw table.source.fault("there is no zone \"" + options.get("zone")
                    + "\"; expected such as Europe/Berlin, America/New_York or UTC");
        }
    }

    private static long[] whole(List<Stamps.Instant> instants) {
        return instants.stream().mapToLong(Stamps.Instant::seconds).toArray();
    }

    /** If day and month can be swapped and the options do not tell, the shorter log is meant. */
    private List<List<Stamps.Instant>> read() {
        String order = options.getOrDefault("dates", "");
        if (!order.isEmpty()
                || !rows.getFirst().cell(columns.date().orElse(columns.time())).matches("\\d\\d?[-/].*")) {
            return read(!order.equals("month-first"));
        }
        List<InvalidInputException> faults = new ArrayList<>();
        TreeMap<Long, List<List<Stamps.Instant>>> byLength = new TreeMap<>();
        for (boolean dayFirst : List.of(false, true)) {
            try {
                List<List<Stamps.Instant>> read = read(dayFirst);
                LongSummaryStatistics all = read.stream()
                        .flatMap(List::stream)
                        .mapToLong(Stamps.Instant::seconds)
                        .summaryStatistics();
                byLength.putIfAbsent(all.getMax() - all.getMin(), read);
            } catch (InvalidInputException e) {
                faults.add(e);
            }
        }
        if (byLength.isEmpty()) {
            throw faults.getFirst();
        }
        if (byLength.size() > 1 && byLength.lastKey() < 5 * byLength.firstKey()) {
            throw table.source.fault(
                    "its days and months could be swapped; add ,dates=day-first or ,dates=month-first to the file's name");
        }
        if (byLength.size() > 1) {
            doubt.accept(
                    "its days and months could be swapped, and the reading that makes the log much shorter was taken; to be sure, add ,dates=day-first or ,dates=month-first");
        }
        return byLength.firstEntry().getValue();
    }

    private List<List<Stamps.Instant>> read(boolean dayFirst) {
        return IntStream.concat(IntStream.of(columns.time()), columns.end().stream())
                .mapToObj(column -> rows.stream()
                        .map(row -> Stamps.read(
                                        (columns.date().isPresent()
                                                        ? row.cell(columns.date()
                                                                        .getAsInt()) + " "
                                                        : "")
                                                + row.cell(column),
                                        dayFirst)
                                .orElseThrow(() -> table.fault(
                                        row,
                                        column,
                                        "this is no timestamp like the ones above it; mend the line, or remove it")))
                        .toList())
                .toList();
    }
}
