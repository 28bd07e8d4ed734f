package qbd.analysis.checking;

import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.QbdException;
import qbd.analysis.walks.Start;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.internal.Subchain;

/**
 * A property's value at the initial states. A condition is 1 if it holds in all of them, and else 0.
 *
 * @param states how many were found for it; 0 if none had to be listed
 * @param refusal why it has no value, if it has none
 * @param isBounded whether a truncation has not settled, so that the error is half the distance of two proved bounds
 */
public record Answer(
        double least,
        double most,
        double error,
        boolean isCondition,
        long states,
        Optional<QbdException> refusal,
        boolean isBounded,
        Optional<Listing> listing) {
    /**
     * The values of some states.
     *
     * @param names those of a matrix's rows, if it has any
     * @param states their numbers in the table and among the values, in the order of their variables
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Listing(StateTable table, List<String> names, int[] states, Subchain.Numbers numbers) {}

    static Answer refused(QbdException why) {
        return new Answer(Double.NaN, Double.NaN, Double.NaN, false, 0, Optional.of(why), false, Optional.empty());
    }

    Answer with(Listing values) {
        return new Answer(least, most, error, isCondition, states, refusal, isBounded, Optional.of(values));
    }

    Answer bounded() {
        return new Answer(least, most, error, isCondition, states, refusal, true, listing);
    }

    /** Over the first so many states. A distribution over them gives a number its mean, and a condition must hold in all. */
    static Answer from(Optional<Start> start, Subchain.Numbers all, int count, boolean isCondition, long found) {
        if (start.isEmpty() || isCondition) {
            return over(all, IntStream.range(0, count).toArray(), isCondition, found);
        }
        double mean = 0;
        double error = 0;
        double largest = 0;
        int state = 0;
        for (double share : start.get().states().values()) {
            mean += share * all.values()[state];
            error += share * all.errors()[state];
            largest = Math.max(largest, Math.abs(all.values()[state++]));
        }
        error += Double.isFinite(largest) ? start.get().error() * largest : 0;
        return over(new Subchain.Numbers(new double[] {mean}, new double[] {error}), new int[] {0}, false, found);
    }

    static Answer over(Subchain.Numbers all, int[] states, boolean isCondition, long found) {
        double least = -Indexed.max(states.length, i -> -all.values()[states[i]]);
        double most = Indexed.max(states.length, i -> all.values()[states[i]]);
        double error = Indexed.max(states.length, i -> all.errors()[states[i]]);
        return new Answer(
                least,
                isCondition || most - least <= 2 * error ? least : most,
                error,
                isCondition,
                found,
                Optional.empty(),
                false,
                Optional.empty());
    }
}
