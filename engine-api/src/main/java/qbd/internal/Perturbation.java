package qbd.internal;

/** The derivatives of a model's rates by some parameters. A derivative that is NaN marks a parameter that has none. */
public interface Perturbation {
    int parameters();

    /** In an infinite model whose levels repeat: the level from which the derivatives do too, or no longer matter. */
    long steadyFrom();

    /** The transitions out of a state of a model with blocks. */
    void from(long level, int phase, BlockSink sink);

    /** The transitions out of a state of a sparse chain. */
    void from(int[] state, StateSink sink);

    /** A transition is new if its rate is 0 now. Its phase is negative if the model has no such state. */
    interface BlockSink {
        void to(int parameter, double derivative, boolean isNew, long level, int phase);
    }

    /** Likewise. */
    interface StateSink {
        void to(int parameter, double derivative, boolean isNew, int[] state);
    }
}
