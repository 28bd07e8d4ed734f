package qbd.analysis;

import java.util.List;
import java.util.Locale;

/**
 * What one point of a sweep gave.
 *
 * @param values one for each column, NaN where there is none; empty unless it was solved. What {@link Sweep#interval} gives may follow
 * @param message why it was not, or its warnings; on one line
 */
public record SweepRow(List<Double> point, Status status, List<Double> values, double error, String message) {
    /** The three ways to fail are those of the exit status. */
    public enum Status {
        SOLVED,
        INVALID,
        UNSTABLE,
        FAILED;

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public SweepRow {
        message = message.replaceAll("[\\p{Cntrl}\\u0085\\u2028\\u2029]+", " ");
    }

    /** The first line of a message says what is wrong, and the rest shows the source. */
    static SweepRow failed(List<Double> point, Status status, String why) {
        return new SweepRow(
                point, status, List.of(), Double.NaN, why.lines().findFirst().orElse(""));
    }

    /** {@return the value in this column; NaN if there is none} */
    public double value(int column) {
        return column < values.size() ? values.get(column) : Double.NaN;
    }
}
