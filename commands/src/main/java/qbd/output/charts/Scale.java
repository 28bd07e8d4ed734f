package qbd.output.charts;

import java.text.FieldPosition;
import java.text.NumberFormat;
import java.text.ParsePosition;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnitSource;
import qbd.internal.Text;

/** An axis, and where values lie on it. A logarithmic one is a plain axis of exponents, so that its ticks are powers of ten. */
record Scale(boolean logarithmic, boolean whole, double least, double most) {
    static Scale of(DoubleStream values, boolean mayBeLogarithmic) {
        double[] finite = values.filter(Double::isFinite).toArray();
        DoubleSummaryStatistics positive =
                Arrays.stream(finite).filter(value -> value > 0).summaryStatistics();
        if (mayBeLogarithmic
                && positive.getMax() >= 100 * positive.getMin()
                && Arrays.stream(finite).noneMatch(value -> value < 0)) {
            return new Scale(
                    true, true, Math.floor(Math.log10(positive.getMin())), Math.ceil(Math.log10(positive.getMax())));
        }
        double least = Arrays.stream(finite).min().orElse(0);
        double most = Arrays.stream(finite).max().orElse(1);
        // A constant would otherwise show its rounding errors.
        double margin =
                most - least > 1e-9 * Math.abs(most) ? 0.04 * (most - least) : most == 0 ? 1 : 0.1 * Math.abs(most);
        return new Scale(
                false,
                most - least >= 1 && Arrays.stream(finite).allMatch(value -> value == Math.rint(value)),
                least >= 0 && most == 0 ? -margin / 50 : least - margin,
                most + margin);
    }

    double place(double value) {
        return !Double.isFinite(value) || (logarithmic && value <= 0)
                ? Double.NaN
                : logarithmic ? Math.log10(value) : value;
    }

    NumberAxis axis(String label) {
        NumberAxis axis = new NumberAxis(label);
        axis.setRange(least, most);
        axis.setStandardTickUnits(new NumberTickUnitSource(whole));
        axis.setNumberFormatOverride(new Labels(logarithmic, most - least));
        return axis;
    }

    private static final class Labels extends NumberFormat {
        private static final long serialVersionUID = 1;
        private final boolean logarithmic;
        private final double span;

        Labels(boolean logarithmic, double span) {
            this.logarithmic = logarithmic;
            this.span = span;
        }

        @Override
        public StringBuffer format(double value, StringBuffer out, FieldPosition position) {
            return out.append(
                    logarithmic
                            ? Text.number(Math.pow(10, value), 1)
                            : Text.number(
                                    Math.abs(value) < 1e-9 * span ? 0 : value, Math.abs(value) < 1e3 * span ? 6 : 13));
        }

        @Override
        public StringBuffer format(long value, StringBuffer out, FieldPosition position) {
            return format((double) value, out, position);
        }

        @Override
        public Number parse(String text, ParsePosition position) {
            throw new UnsupportedOperationException();
        }
    }
}
