package qbd.internal;

import java.util.function.IntPredicate;

/** The transitions out of numbered states. Those of one state have consecutive numbers. */
public interface TransitionList {
    int firstOf(int state);

    /** One past its last. */
    int endOf(int state);

    int target(int transition);

    double rate(int transition);

    /** The sum of a state's rates to these targets. */
    default double rateTo(int state, IntPredicate targets) {
        double sum = 0;
        for (int k = firstOf(state); k < endOf(state); k++) {
            sum += targets.test(target(k)) ? rate(k) : 0;
        }
        return sum;
    }
}
