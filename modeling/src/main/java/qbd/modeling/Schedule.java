package qbd.modeling;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import qbd.InvalidInputException;
import qbd.modeling.logs.ScheduleReader;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/**
 * A model's constants, interval by interval from time 0.
 *
 * @param notes how its columns were read
 */
public record Schedule(List<Schedule.Interval> intervals, List<String> notes) {
    /**
     * One interval.
     *
     * @param until its end, as a time for the model, such as {@code 6} or {@code 1800s}
     * @param constants as on the command line
     * @param written for a forecast, its {@code start} and {@code end} by the clock, its {@code calls} and its {@code aht} in seconds
     */
    public record Interval(String until, Map<String, String> constants, Map<String, Object> written) {}

    /** Throws {@link qbd.InvalidInputException} if there is no interval. */
    public Schedule {
        if (intervals.isEmpty()) {
            throw new InvalidInputException("a schedule needs at least one interval");
        }
        intervals = List.copyOf(intervals);
    }

    /**
     * {@return the schedule in a table} That has a column {@code until} and one for each constant; or it is a forecast, with clock
     * times, a count of calls, and maybe a mean handling time and a number of agents.
     *
     * @throws qbd.InvalidInputException for a fault of the file, with its place
     */
    public static Schedule read(Path file) {
        return of(TextFiles.source(file));
    }

    /** {@return the same from the text of a file with this name} */
    public static Schedule parse(String name, String text) {
        return of(new Source(name, text));
    }

    private static Schedule of(Source source) {
        ScheduleReader.Table table = ScheduleReader.read(source);
        return new Schedule(
                table.entries().stream()
                        .map(each -> new Interval(each.until(), each.constants(), each.written()))
                        .toList(),
                table.notes());
    }
}
