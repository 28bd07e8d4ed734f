package qbd.output.charts;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import qbd.Matrix;

/** One plot of a chart. */
public sealed interface Panel {
    String title();

    /** Curves over one axis. A logarithmic scale takes effect where the values span two decades or more */
    record Curves(String title, String x, String y, boolean logarithmic, List<Series> series) implements Panel {}

    /** One curve without a name. */
    static Panel curve(String title, String x, String y, boolean logarithmic, double[] at, DoubleUnaryOperator value) {
        return new Curves(title, x, y, logarithmic, List.of(Series.of("", at, value)));
    }

    /** From 0 to the end in so many equal steps, or in whole ones. */
    static double[] upTo(double end, int steps, boolean whole) {
        return whole
                ? spaced(0, (long) end, steps)
                : IntStream.rangeClosed(0, steps)
                        .mapToDouble(i -> end * i / steps)
                        .toArray();
    }

    /** In order from the top. */
    record Bars(String title, String unit, boolean logarithmic, Map<String, Double> values) implements Panel {}

    /** The sizes of a matrix's entries. */
    record Entries(String title, Matrix matrix) implements Panel {}

    /** A value that is not finite leaves a gap. An interval that is not finite is not drawn. */
    record Point(double x, double y, double low, double high) {
        public Point(double x, double y) {
            this(x, y, Double.NaN, Double.NaN);
        }
    }

    /** Points with intervals stand alone, and others are joined. */
    record Series(String name, List<Point> points) {
        public static Series of(String name, double[] x, DoubleUnaryOperator y) {
            return new Series(
                    name,
                    Arrays.stream(x)
                            .mapToObj(each -> new Point(each, y.applyAsDouble(each)))
                            .toList());
        }

        boolean hasIntervals() {
            return points.stream().anyMatch(point -> Double.isFinite(point.high()));
        }
    }

    /** At most so many whole numbers, evenly from one to another. */
    static double[] spaced(long from, long to, int most) {
        return IntStream.range(0, most)
                .mapToDouble(i -> Math.rint((double) from + (double) (to - from) * i / (most - 1)))
                .distinct()
                .toArray();
    }
}
