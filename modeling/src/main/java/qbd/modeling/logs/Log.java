package qbd.modeling.logs;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.SortedMap;
import java.util.TreeMap;
import qbd.modeling.text.Source;

/**
 * Measured times: durations in the order of their log, or the gaps between its timestamps.
 *
 * @param unit the seconds in one of the times, if the log tells
 * @param clocked whether they come from a clock, and so have a unit whatever else has one
 * @param what such as "2000 durations in calls.csv, column talk, in s"
 * @param doubts what had to be assumed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Log(
        double[] times, OptionalDouble unit, boolean clocked, boolean fromStamps, String what, List<String> doubts) {
    /** What the times are wanted as. */
    public enum Use {
        ARRIVALS,
        SERVICE,
        EITHER
    }

    /** The options that a log takes, each with the pattern of its values. */
    public static final SortedMap<String, String> OPTIONS =
            Collections.unmodifiableSortedMap(new TreeMap<>(Map.ofEntries(
                    Map.entry("column", ".+"),
                    Map.entry("start", ".+"),
                    Map.entry("end", ".+"),
                    Map.entry("date", ".+"),
                    Map.entry("unit", ".+"),
                    Map.entry("zone", ".+"),
                    Map.entry("phases", ".+"),
                    Map.entry("as", "durations|timestamps"),
                    Map.entry("repeats", "keep|drop"),
                    Map.entry("days", "one|several"),
                    Map.entry("dates", "day-first|month-first"),
                    Map.entry("decimal", "comma|point"))));

    public static Log read(Source source, Use use, Map<String, String> options) {
        return new LogReader(new LogTable(source, options.getOrDefault("decimal", "")), use, options).read();
    }
}
