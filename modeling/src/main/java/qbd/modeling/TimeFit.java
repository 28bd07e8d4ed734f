package qbd.modeling;

import java.util.List;
import java.util.Optional;
import qbd.Matrix;
import qbd.modeling.kendall.General;

/** Phases that stand in for a general time, as for a G in Kendall's notation. Immutable. */
public final class TimeFit {
    private final General.Described found;

    private TimeFit(General.Described found) {
        this.found = found;
    }

    /**
     * {@return the fit to moments such as {@code mean=2,scv=4}, to a named distribution, or to a log such as
     * {@code @calls.csv,column=talk}} A further {@code ,phases=4} limits its size.
     *
     * @param gaps whether the times are gaps between arrivals, so that their order counts
     * @throws qbd.InvalidInputException for a fault of the text or the log, with its place
     * @throws qbd.NotSolvedException if no fit has these moments
     */
    public static TimeFit of(String times, boolean gaps) {
        return new TimeFit(General.alone(times, gaps));
    }

    /** {@return what was fitted to what, in words} */
    public String summary() {
        return found.fit().summary();
    }

    /** {@return the generator of the phases between two events} Rates are per second if the times had units. */
    public Matrix d0() {
        return found.fit().chosen().process().generator();
    }

    /** {@return the rates of the transitions that are events} */
    public Matrix d1() {
        return found.fit().chosen().process().d1();
    }

    /** {@return the phases in which each time starts, unless the times are correlated} */
    public Optional<double[]> start() {
        return found.fit().chosen().process().start().map(double[]::clone);
    }

    /** {@return the largest difference from the distribution function that was given; NaN if only moments were} */
    public double distance() {
        return found.fit().chosen().distance();
    }

    /** {@return how a log was read, and any reasons to doubt the fit} */
    public List<String> warnings() {
        return found.doubts();
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public General.Described details() {
        return found;
    }
}
