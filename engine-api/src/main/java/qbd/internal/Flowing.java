package qbd.internal;

import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Matrix;

/** What an engine takes and gives for fluid queues, and for queues with classes, whose work is a fluid. */
public final class Flowing {
    private Flowing() {}

    /** Ψ, K and U. */
    public record Fundamental(Matrix psi, Matrix k, Matrix u) {}

    /** The level's distribution, as {@link qbd.FluidSolution} describes it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Density(double[] empty, double[] start, Matrix exponent, Matrix closing) {}

    /** A solved fluid queue. */
    public interface Fluid {
        double[] empty();

        double[] start();

        Matrix exponent();

        Matrix closing();

        Law.OfFluid level(double[] weights);

        double[] upTo(double level);

        Law.OfFluid sojourn(double[] in, double[] out);
    }

    /** One class of customers: the transitions of the arrivals' phase that bring one, and its service. */
    public record Customers(Matrix arrivals, Law.PhaseType service) {}

    /** One class in a solved queue. */
    public interface Served {
        double rate();

        Law.OfFluid waiting();

        Law.OfFluid sojourn();

        double[] numberProbabilities(int count);

        /** The means of C(N, k), from k = 0. */
        double[] binomialMoments(int order);
    }

    /** Checks that a matrix has this shape, and finite entries of which only those on a square one's diagonal may be negative. */
    public static Matrix rates(String name, Matrix given, int rows, int columns, boolean hasDiagonal) {
        if (given.rows() != rows || given.columns() != columns) {
            throw new InvalidInputException(
                    name + " must be " + rows + " x " + columns + ", not " + given.rows() + " x " + given.columns());
        }
        given.forEachNonzero((i, j, rate) -> {
            if (!Double.isFinite(rate) || (rate < 0 && !(hasDiagonal && i == j))) {
                throw new InvalidInputException(name + " has " + rate + " in row " + (i + 1) + ", column " + (j + 1)
                        + ", where a rate is needed");
            }
        });
        return given;
    }

    /**
     * The rate at which each state leaves a square matrix, beyond these other transitions.
     *
     * @param closed whether none may, in which case a diagonal of zeros is filled in
     */
    public static double[] exits(String name, Matrix square, double[] others, boolean closed) {
        double[] exits = RowSums.sum(square);
        boolean given = IntStream.range(0, exits.length).anyMatch(i -> square.get(i, i) != 0);
        for (int i = 0; i < exits.length; i++) {
            double exit = -(exits[i] + others[i]);
            double size = Math.abs(square.get(i, i));
            if ((given || !closed) && (exit < -1e-8 * size || (closed && exit > 1e-8 * size))) {
                throw new InvalidInputException("row " + (i + 1) + " of " + name + " adds up to "
                        + Text.number(-exit, 9) + ", not to 0" + (closed ? "" : " or less"));
            }
            exits[i] = closed || exit < 1e-14 * size ? 0 : exit;
        }
        return exits;
    }

    public static Matrix offDiagonal(Matrix square) {
        return Entrywise.map(square, (i, j, rate) -> i == j ? 0 : rate);
    }
}
