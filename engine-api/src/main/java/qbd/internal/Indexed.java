package qbd.internal;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** The values of a function at the indices from 0 up to a count. */
public final class Indexed {
    private Indexed() {}

    public static double[] doubles(int count, IntToDoubleFunction value) {
        double[] values = new double[Math.max(0, count)];
        Arrays.setAll(values, value);
        return values;
    }

    public static double[] doubles(int[] whole) {
        return doubles(whole.length, i -> whole[i]);
    }

    public static int[] ints(int count, IntUnaryOperator value) {
        int[] values = new int[Math.max(0, count)];
        Arrays.setAll(values, value);
        return values;
    }

    public static int[] ints(double[] whole) {
        return ints(whole.length, i -> (int) whole[i]);
    }

    public static <T> List<T> list(int count, IntFunction<T> value) {
        return IntStream.range(0, count).mapToObj(value).toList();
    }

    /** With compensation for rounding. */
    public static double sum(int count, IntToDoubleFunction value) {
        return IntStream.range(0, count).mapToDouble(value).sum();
    }

    /** There must be at least one. */
    public static double max(int count, IntToDoubleFunction value) {
        return IntStream.range(0, count).mapToDouble(value).max().orElseThrow();
    }
}
