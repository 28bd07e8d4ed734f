package qbd.modeling.logs;

import java.util.Arrays;
import java.util.stream.IntStream;
import qbd.internal.Indexed;

/** What the order and the spread of a column's numbers tell of them. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Sequence(double[] values) {
    private long steps(int sign) {
        return IntStream.range(1, values.length)
                .filter(i -> sign * (values[i] - values[i - 1]) > 0)
                .count();
    }

    /** 1 if they mostly rise, and else −1. */
    int direction() {
        return steps(1) >= steps(-1) ? 1 : -1;
    }

    /** Whether chance cannot explain their order. Of steps in random order half go each way, give or take the root of a twelfth of their number. */
    boolean isOrdered() {
        double steps = (double) (steps(1) + steps(-1));
        double allowed = Math.max(0, Math.min(0.2 * steps, steps / 2 - 4 * Math.sqrt((steps + 2) / 12)));
        return steps > 0 && (double) steps(-direction()) <= allowed;
    }

    double least() {
        return Arrays.stream(values).min().orElseThrow();
    }

    double span() {
        return Arrays.stream(values).max().orElseThrow() - least();
    }

    /** The largest distance of their distribution function from that of an even spread, which timestamps have and few durations do. */
    double unevenness() {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        double span = span();
        return Indexed.max(sorted.length, i -> Math.abs((sorted[i] - sorted[0]) / span - i / (sorted.length - 1.0)));
    }

    /** The indices at which they jump against their direction, by more than a line out of order would. */
    int[] restarts() {
        int direction = direction();
        double far = span() / 4;
        return IntStream.range(1, values.length)
                .filter(i -> direction * (values[i - 1] - values[i]) > far)
                .toArray();
    }
}
