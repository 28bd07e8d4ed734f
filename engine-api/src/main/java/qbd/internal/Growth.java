package qbd.internal;

import java.util.Arrays;
import java.util.Optional;
import qbd.QbdException;

/** Ever larger truncations of an infinite chain, which {@link #settle} solves until their figures have stopped changing. */
public interface Growth<T> {
    double USUAL_TOLERANCE = 1e-10;

    /**
     * One truncation's result.
     *
     * @param figures those that have to settle
     * @param sizes what the change of each is measured beside
     * @param edge the relative error that the states at its edge show; infinite if it cannot be the last
     * @param floor the error of the solve itself, which no growth removes
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Round<T>(T result, double[] figures, double[] sizes, double edge, double floor) {
        public static <T> Round<T> of(T result, double[] figures, double edge) {
            return new Round<>(result, figures, figures, edge, 0);
        }

        /** For a result that no further state can change. */
        public static <T> Round<T> whole(T result) {
            return of(result, new double[0], 0);
        }
    }

    /** The last truncation's result, with the relative error that is left and the number of truncations. */
    record Settled<T>(T result, double error, int rounds) {}

    /** Goes on to the next truncation, or to the first. False if that would pass a limit. */
    boolean grow();

    /** Empty if this truncation tells nothing. */
    Optional<Round<T>> solve();

    /** A last look beyond a truncation that seems to have settled. */
    default boolean confirms(T result) {
        return true;
    }

    /** Why there is no result, given the last relative change. */
    QbdException unsettled(double change);

    default Settled<T> settle(double tolerance) {
        double[] figures = {};
        double[] changes = {};
        for (int rounds = 1; grow(); rounds++) {
            Optional<Round<T>> solved = solve();
            if (solved.isEmpty()) {
                continue;
            }
            Round<T> round = solved.get();
            double[] now = new double[round.figures.length];
            boolean comparable = figures.length == now.length;
            double error = round.edge;
            for (int i = 0; i < now.length; i++) {
                now[i] = comparable ? change(figures[i], round.figures[i], round.sizes[i]) : Double.NaN;
                error = Math.max(error, errorLeft(comparable ? changes[i] : Double.NaN, now[i], tolerance));
            }
            if (error <= Math.max(tolerance, round.floor) && confirms(round.result)) {
                return new Settled<>(round.result, error, rounds);
            }
            figures = round.figures;
            changes = now;
        }
        throw unsettled(Arrays.stream(changes).max().orElse(Double.NaN));
    }

    private static double change(double before, double after, double size) {
        return before == after ? 0 : Math.abs((after - before) / size);
    }

    /** What is left of a series whose last two terms are these, if it goes on shrinking at least as fast. */
    static double remainder(double before, double last) {
        if (last == 0) {
            return 0;
        }
        return last < before ? last * last / (before - last) : Double.POSITIVE_INFINITY;
    }

    /** The last change alone says little, since many more like it may follow. Changes at the level of rounding follow no trend. */
    private static double errorLeft(double before, double last, double tolerance) {
        return last <= tolerance / 100 ? last : Math.max(last * last, remainder(before, last));
    }
}
