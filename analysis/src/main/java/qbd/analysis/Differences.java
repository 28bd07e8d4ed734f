package qbd.analysis;

import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import qbd.QbdException;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.internal.Gradient;
import qbd.modeling.ModelSource;

/**
 * The derivatives of figures that are no means, such as the tails of delays, from central differences. Two steps are
 * extrapolated to 0, and what a third would change is the error.
 */
final class Differences {
    /** Beside a constant: the first of the three steps, and what it is divided by while the figure bends within it. */
    private static final double FIRST_STEP = 0x1p-9;

    private static final double SHORTER = 32;
    private static final int TRIES = 4;

    /** A step is short enough if the differences of two agree to this share. */
    private static final double SMOOTH = 1e-3;

    private final ModelSource source;
    private final List<String> constants;
    private final Solver solver;
    private final Map<String, Evaluation> moved = new HashMap<>();

    Differences(ModelSource source, List<String> constants, Solver solver) {
        this.source = source;
        this.constants = constants;
        this.solver = solver;
    }

    static boolean covers(FigureName figure) {
        return figure.kind().matches("serviceLevel|(wait|sojourn)(Tail|Quantile)")
                && !figure.arguments().isEmpty();
    }

    /** NaN by a constant that cannot move both ways. */
    Gradient of(FigureName figure, Evaluation.Figure here) {
        Gradient gradient = new Gradient(here.value(), new double[constants.size()], new double[constants.size()]);
        for (int k = 0; k < constants.size(); k++) {
            gradient.derivatives()[k] = Double.NaN;
            String constant = constants.get(k);
            double step = FIRST_STEP * Math.abs(valueOf(constant));
            boolean done = step == 0 || source.description().scope().isWhole(constant);
            for (int attempt = 0; attempt < TRIES && !done; attempt++, step /= SHORTER) {
                try {
                    done = differentiate(figure, here, constant, step, gradient, k);
                } catch (QbdException _) {
                    // A shorter step may stay within the constant's range.
                }
            }
        }
        return gradient;
    }

    private boolean differentiate(
            FigureName figure, Evaluation.Figure here, String constant, double step, Gradient into, int index) {
        double wide = difference(figure, constant, step);
        double middle = difference(figure, constant, step / 2);
        double narrow = difference(figure, constant, step / 4);
        double noise = 8 * here.error() * Math.abs(here.value()) / step;
        double derivative = (4 * narrow - middle) / 3;
        if (!(Math.abs(wide - middle) <= SMOOTH * Math.abs(middle) + noise)) {
            return false;
        }
        // At a corner both sides have differences that agree with their own, but not with each other.
        double bend = figureAt(figure, constant, step / 4) + figureAt(figure, constant, -step / 4) - 2 * here.value();
        double widerBend =
                figureAt(figure, constant, step / 2) + figureAt(figure, constant, -step / 2) - 2 * here.value();
        double corner = Math.abs(4 * bend - widerBend) / step;
        into.derivatives()[index] = corner <= SMOOTH * Math.abs(derivative) + 2 * noise ? derivative : Double.NaN;
        into.errors()[index] = Math.abs(derivative - (4 * middle - wide) / 3) + noise;
        return true;
    }

    private double valueOf(String constant) {
        return Objects.requireNonNull(source.constants().get(constant));
    }

    private double difference(FigureName figure, String constant, double step) {
        return (figureAt(figure, constant, step) - figureAt(figure, constant, -step)) / (2 * step);
    }

    private double figureAt(FigureName figure, String constant, double step) {
        String value = BigDecimal.valueOf(valueOf(constant) + step).toPlainString()
                + source.description().origin().input().units().getOrDefault(constant, "");
        return moved.computeIfAbsent(
                        constant + "=" + value, _ -> Evaluation.of(source.with(Map.of(constant, value)), solver))
                .figure(figure)
                .value();
    }
}
