package qbd.engine.iterations;

import java.util.List;
import qbd.Eigenvalue;
import qbd.engine.kernels.Dense;

/**
 * A method for the repeating levels, taken step by step. Each yields the censored block {@code local + up·G}: the
 * generator of one level with all excursions above it cut out. G and R follow from it by one solve each.
 */
public interface Iteration {
    /** Takes one step, and returns the number that the method's stopping rule compares with the tolerance. */
    double step();

    /** The censored block after the steps so far, as a new matrix. */
    Dense censored();

    /** Whether each step doubles the number of levels accounted for, rather than adding one. */
    boolean doubles();

    /** The eigenvalues of R, if the method finds them. */
    default List<Eigenvalue> eigenvalues() {
        return List.of();
    }

    /** Gives its matrices back to the workspace. */
    void free();
}
