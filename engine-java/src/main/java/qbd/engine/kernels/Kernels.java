package qbd.engine.kernels;

/**
 * The cubic-time arithmetic: all in which the backends differ. An instance serves one solve on one thread, works only
 * on what it allocated, and trusts the shapes that it is given.
 */
public interface Kernels {
    /** Room for this many entries, with any content. */
    Buffer allocate(int entries);

    /** Refuses if this much more cannot be allocated. */
    void requireMemory(double bytes, String what);

    /** Sets c to alpha·a·b, or adds that to it. c overlaps neither a nor b. */
    void multiply(double alpha, Dense a, Dense b, Dense c, boolean add);

    /** Overwrites a square or tall matrix with its LU factors. Step k swaps row k with row {@code pivots[k]}. */
    void factor(Dense a, int[] pivots);

    /** Overwrites b with T⁻¹b or bT⁻¹, for a triangle T of {@code factors}. */
    void solve(Side side, Triangle triangle, Dense factors, Dense b);

    /** Overwrites a with its real Schur form T, and q with the Q of a = QTQᵀ. False if that did not converge. */
    boolean schur(Dense a, Dense q);

    /** Brings a pencil to its generalised Schur form. False if that did not converge. */
    boolean qz(Pencil pencil);

    /** Moves the marked eigenvalues of that form to the front. Returns how many moved, or −1 if it failed. */
    int reorder(Pencil pencil, boolean[] first);

    /** Where the inverse stands. */
    enum Side {
        LEFT,
        RIGHT
    }

    /** Which of two factors that share a matrix. */
    enum Triangle {
        UNIT_LOWER,
        UPPER
    }
}
