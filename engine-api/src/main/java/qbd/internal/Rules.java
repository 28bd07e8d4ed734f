package qbd.internal;

import qbd.SparseChain;

/** Transitions that several threads may list at once. A user's own function is not asked to allow that. */
public interface Rules extends SparseChain.Moves {
    /** The same transitions for one thread, which may keep its buffers between calls. */
    SparseChain.Moves forOneThread();

    /** A table that suits the ranges of the variables. */
    StateTable newTable();

    @Override
    default void from(int[] state, SparseChain.Sink sink) {
        forOneThread().from(state, sink);
    }
}
