package qbd.analysis.direct;

import java.util.function.Function;
import qbd.analysis.figures.FigureName;
import qbd.internal.Law;

/** The figures of a wait and of a sojourn time. */
public final class Delays {
    private Delays() {}

    /** The function gives the wait for false, and the sojourn time for true. NaN if it is no such figure. */
    public static double figure(FigureName figure, Function<Boolean, Law> delay) {
        boolean sojourn = figure.kind().matches("sojourn.*|meanSojourn");
        return switch (figure.kind()) {
            case "meanWait", "meanSojourn" -> delay.apply(sojourn).moment(1);
            case "waitVariance", "sojournVariance" -> delay.apply(sojourn).variance();
            case "waitTail", "sojournTail" ->
                Math.clamp(delay.apply(sojourn).tail(figure.arguments().getFirst()), 0, 1);
            case "waitQuantile", "sojournQuantile" ->
                delay.apply(sojourn).quantile(figure.arguments().getFirst());
            default -> Double.NaN;
        };
    }
}
