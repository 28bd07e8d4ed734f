package qbd.internal;

/** What a calibration times: the operations that solves are made of, and a few whole solves. */
public enum Kernel {
    PRODUCT(3, 1, 0),
    /** With row pivots. */
    LU(3, 1.0 / 3, 0),
    /** LU without subtraction. */
    GTH(3, 1.0 / 3, 0),
    /** A⁻¹B from the factors of A. */
    SOLVE_LEFT(3, 1, 0),
    /** BA⁻¹ from the factors of A. */
    SOLVE_RIGHT(3, 1, 0),
    /** A generalised Schur form, and its reordering. The work depends on the pencil. */
    QZ(3, Double.NaN, 0),
    /** The drift in extended precision, which a load near 1 needs. */
    DRIFT(2, 0, 0),
    /** One pass over a block: a copy or a sum. On the largest blocks it shows the bandwidth of the memory. */
    PASS(2, 0, 24),
    /** Ordering, factoring and solving the graded levels of a line of phases. */
    SPARSE(1, 0, 0),
    /** The Schur form of a small complex matrix. */
    SCHUR(3, 0, 0),
    /** {@link #FEW_ROWS} rows times a full block. */
    ROWS(2, Kernel.FEW_ROWS, 8),
    /** Taking from so many rows what lies in the span of {@link #DIRECTIONS} others. */
    BASIS(1, 2.0 * Kernel.FEW_ROWS * Kernel.DIRECTIONS, 16.0 * (Kernel.FEW_ROWS + Kernel.DIRECTIONS)),
    /** As many entries of a sparse product as the size, on a plane of so many phases. */
    SPARSE_PRODUCT(1, 1, 12),
    /** Likewise complex multiply-adds of its sparse factors. */
    SPARSE_FACTOR(1, 4, 20),
    /** One step of reduction and one squaring, on a projected model with so many directions. */
    SMALL_MODEL(3, 0, 0),
    /** A whole solve of a dense model by cyclic reduction, with its usual figures. */
    SOLVE(3, 0, 0),
    /** What that solve takes beyond its cubic kernels. */
    OVERHEAD(2, 0, 0),
    /** What it takes longer in a new process, which also loads the backend. */
    COLD_START(0, 0, 0),
    /** What Java's compiler adds to a first solve, each time that the solve gets e times as long. */
    WARM_UP(0, 0, 0);

    public static final int FEW_ROWS = 16;
    public static final int DIRECTIONS = 64;

    private final int power;
    private final double multiplyAdds;
    private final double bytes;

    Kernel(int power, double multiplyAdds, double bytes) {
        this.power = power;
        this.multiplyAdds = multiplyAdds;
        this.bytes = bytes;
    }

    /** That of the size, with which its work grows. */
    public int power() {
        return power;
    }

    /** In units of that power. */
    public double multiplyAdds() {
        return multiplyAdds;
    }

    /** The least that it reads and writes, likewise; 0 where the arithmetic is what takes the time. */
    public double bytes() {
        return bytes;
    }

    /** Whether it is a single operation, and no whole solve. */
    public boolean isOperation() {
        return compareTo(SOLVE) < 0;
    }

    /** Its name in a profile. */
    public String key() {
        return Text.key(this);
    }
}
