package qbd.linalg.factor;

import qbd.linalg.kernels.Complex;
import qbd.linalg.kernels.Vectors;

/**
 * A = Z T Zᴴ for a small complex matrix, by rotations and Wilkinson's shifts. It serves corrections, so an eigenvalue that
 * will not settle is taken as it stands.
 */
final class ComplexSchur {
    private static final int MAX_SWEEPS = 60;

    /** The real and the imaginary parts of T, and of Zᴴ. */
    final double[][] re;

    final double[][] im;
    final double[][] turnRe;
    final double[][] turnIm;
    private final int size;

    /** Overwrites the two parts of A. */
    ComplexSchur(double[][] re, double[][] im) {
        this.re = re;
        this.im = im;
        size = re.length;
        turnRe = new double[size][size];
        turnIm = new double[size][size];
        for (int i = 0; i < size; i++) {
            turnRe[i][i] = 1;
        }
        for (int j = 0; j < size - 2; j++) {
            for (int i = size - 2; i > j; i--) {
                rotate(i, at(i, j), at(i + 1, j), size);
            }
        }
        for (int last = size - 1; last > 0; last--) {
            for (int sweep = 1; sweep <= MAX_SWEEPS && !isSplitAbove(last); sweep++) {
                int first = last - 1;
                while (first > 0 && !isSplitAbove(first)) {
                    first--;
                }
                // A cycle's eigenvalues are all equally near the usual shift.
                Complex shift = sweep % 8 == 0
                        ? at(last, last)
                                .plus(new Complex(0.6, 0.4)
                                        .times(at(last, last - 1).abs()))
                        : nearerEigenvalue(last);
                rotate(first, at(first, first).minus(shift), at(first + 1, first), Math.min(first + 3, last + 1));
                for (int k = first + 1; k < last; k++) {
                    rotate(k, at(k, k - 1), at(k + 1, k - 1), Math.min(k + 3, last + 1));
                }
            }
        }
    }

    private Complex at(int row, int column) {
        return new Complex(re[row][column], im[row][column]);
    }

    private boolean isSplitAbove(int row) {
        return at(row, row - 1).abs()
                <= 4
                        * Vectors.EPSILON
                        * (at(row, row).abs() + at(row - 1, row - 1).abs());
    }

    private Complex nearerEigenvalue(int last) {
        Complex half = at(last - 1, last - 1).minus(at(last, last)).times(0.5);
        Complex root = half.times(half)
                .plus(at(last - 1, last).times(at(last, last - 1)))
                .sqrt();
        return at(last, last).plus(half.plus(root).abs() < half.minus(root).abs() ? half.plus(root) : half.minus(root));
    }

    /** The similarity on rows k and k + 1 that takes (a, b) to a multiple of (1, 0). Rows from the height on have zeros there. */
    private void rotate(int k, Complex a, Complex b, int height) {
        double length = Math.hypot(a.abs(), b.abs());
        if (b.abs() == 0) {
            return;
        }
        Complex c = a.times(1 / length);
        Complex s = b.times(1 / length);
        rotateRows(re, im, k, c, s);
        rotateRows(turnRe, turnIm, k, c, s);
        for (int i = 0; i < height; i++) {
            double xRe = re[i][k], xIm = im[i][k], yRe = re[i][k + 1], yIm = im[i][k + 1];
            re[i][k] = xRe * c.re() - xIm * c.im() + yRe * s.re() - yIm * s.im();
            im[i][k] = xRe * c.im() + xIm * c.re() + yRe * s.im() + yIm * s.re();
            re[i][k + 1] = yRe * c.re() + yIm * c.im() - xRe * s.re() - xIm * s.im();
            im[i][k + 1] = yIm * c.re() - yRe * c.im() - xIm * s.re() + xRe * s.im();
        }
    }

    private static void rotateRows(double[][] re, double[][] im, int k, Complex c, Complex s) {
        for (int j = 0; j < re.length; j++) {
            double xRe = re[k][j], xIm = im[k][j], yRe = re[k + 1][j], yIm = im[k + 1][j];
            re[k][j] = xRe * c.re() + xIm * c.im() + yRe * s.re() + yIm * s.im();
            im[k][j] = xIm * c.re() - xRe * c.im() + yIm * s.re() - yRe * s.im();
            re[k + 1][j] = yRe * c.re() - yIm * c.im() - xRe * s.re() + xIm * s.im();
            im[k + 1][j] = yRe * c.im() + yIm * c.re() - xRe * s.im() - xIm * s.re();
        }
    }
}
