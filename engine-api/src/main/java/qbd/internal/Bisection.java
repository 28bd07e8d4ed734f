package qbd.internal;

import java.util.function.DoublePredicate;
import java.util.function.LongPredicate;

/** Finds where a test starts to hold, between a number at which it fails and one at which it holds. Neither is tested. */
public final class Bisection {
    private Bisection() {}

    /** Whether the search has to go on between these ends. */
    public interface Apart {
        boolean test(double fails, double holds);
    }

    public static long least(long fails, long holds, LongPredicate test) {
        long low = fails;
        long high = holds;
        while (high - low > 1) {
            long middle = low + (high - low) / 2;
            boolean found = test.test(middle);
            high = found ? middle : high;
            low = found ? low : middle;
        }
        return high;
    }

    /** Gives the end at which it holds. It also stops once no double lies between the two. */
    public static double edge(double fails, double holds, DoublePredicate test, Apart apart) {
        double outside = fails;
        double inside = holds;
        for (double middle = (fails + holds) / 2;
                middle != outside && middle != inside && apart.test(outside, inside);
                middle = (outside + inside) / 2) {
            Interruption.check();
            boolean found = test.test(middle);
            inside = found ? middle : inside;
            outside = found ? outside : middle;
        }
        return inside;
    }
}
