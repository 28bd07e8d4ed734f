package qbd.internal;

/** The transitions out of numbered states. Those of one state have consecutive numbers. */
public interface TransitionList {
    int firstOf(int state);

    /** One past its last. */
    int endOf(int state);

    int target(int transition);

    double rate(int transition);
}
