package qbd.linalg.factor;

import java.util.Arrays;
import java.util.List;

/**
 * Solves with a Kronecker sum of small complex matrices, factor by factor. In their Schur forms the sum is triangular
 * (Bartels and Stewart, 1972). Several threads may solve at once.
 */
public final class KroneckerSolver {
    private final Digit[] digits;

    /**
     * One term of the sum.
     *
     * @param scale the typical sizes of a solution's entries, beside which their errors are small
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Factor(double[][] re, double[][] im, double[] scale) {}

    /** A factor's triangle, and the ways into its coordinates and back, each with its two parts in turn. */
    private static final class Digit {
        final int size;
        final int stride;
        final double[] triangle;
        final double[] into;
        final double[] back;

        Digit(Factor factor, int stride) {
            this.stride = stride;
            double[] scale = factor.scale;
            size = scale.length;
            double[][] re = new double[size][size];
            double[][] im = new double[size][size];
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    re[i][j] = factor.re[i][j] * scale[i] / scale[j];
                    im[i][j] = factor.im[i][j] * scale[i] / scale[j];
                }
            }
            ComplexSchur schur = new ComplexSchur(re, im);
            triangle = new double[2 * size * size];
            into = new double[triangle.length];
            back = new double[triangle.length];
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    int at = 2 * (i * size + j);
                    triangle[at] = re[i][j];
                    triangle[at + 1] = im[i][j];
                    into[at] = schur.turnRe[j][i] / scale[i];
                    into[at + 1] = -schur.turnIm[j][i] / scale[i];
                    back[at] = schur.turnRe[i][j] * scale[j];
                    back[at + 1] = schur.turnIm[i][j] * scale[j];
                }
            }
        }
    }

    /** The first factor is that of the digit that changes fastest. */
    public KroneckerSolver(List<Factor> factors) {
        digits = new Digit[factors.size()];
        int stride = 1;
        for (int k = 0; k < digits.length; k++) {
            digits[k] = new Digit(factors.get(k), stride);
            stride *= digits[k].size;
        }
    }

    /** Overwrites a row with its product with the inverse. */
    public void solveRow(double[] re, double[] im) {
        int widest = Arrays.stream(digits).mapToInt(digit -> digit.size).max().orElseThrow();
        solve(digits.length - 1, 0, 0, 0, re, im, new double[2 * widest]);
    }

    /** Each run is finished before the next, so nearly all the work stays in the cache. */
    private void solve(int depth, int from, double shiftRe, double shiftIm, double[] re, double[] im, double[] spare) {
        Digit digit = digits[depth];
        int stride = digit.stride;
        double[] triangle = digit.triangle;
        turn(digit, digit.into, from, re, im, spare);
        for (int i = 0; i < digit.size; i++) {
            int own = from + i * stride;
            double pivotRe = shiftRe + triangle[2 * i * (digit.size + 1)];
            double pivotIm = shiftIm + triangle[2 * i * (digit.size + 1) + 1];
            if (depth > 0) {
                solve(depth - 1, own, pivotRe, pivotIm, re, im, spare);
            } else {
                double inverse = 1 / (pivotRe * pivotRe + pivotIm * pivotIm);
                double real = re[own];
                re[own] = (real * pivotRe + im[own] * pivotIm) * inverse;
                im[own] = (im[own] * pivotRe - real * pivotIm) * inverse;
            }
            for (int j = i + 1; j < digit.size; j++) {
                double linkRe = triangle[2 * (i * digit.size + j)];
                double linkIm = triangle[2 * (i * digit.size + j) + 1];
                int other = from + j * stride;
                for (int t = 0; t < stride; t++) {
                    double xRe = re[own + t], xIm = im[own + t];
                    re[other + t] -= xRe * linkRe - xIm * linkIm;
                    im[other + t] -= xRe * linkIm + xIm * linkRe;
                }
            }
        }
        turn(digit, digit.back, from, re, im, spare);
    }

    private static void turn(Digit digit, double[] by, int from, double[] re, double[] im, double[] spare) {
        int size = digit.size;
        int stride = digit.stride;
        if (size == 2) {
            turnPairs(by, from, stride, re, im);
            return;
        }
        for (int t = from; t < from + stride; t++) {
            for (int i = 0; i < size; i++) {
                spare[2 * i] = re[t + i * stride];
                spare[2 * i + 1] = im[t + i * stride];
            }
            for (int j = 0; j < size; j++) {
                double sumRe = 0, sumIm = 0;
                for (int i = 0, at = 2 * j; i < size; i++, at += 2 * size) {
                    sumRe += spare[2 * i] * by[at] - spare[2 * i + 1] * by[at + 1];
                    sumIm += spare[2 * i] * by[at + 1] + spare[2 * i + 1] * by[at];
                }
                re[t + j * stride] = sumRe;
                im[t + j * stride] = sumIm;
            }
        }
    }

    /** Components with two states are the commonest, and the loops above would cost them more than the arithmetic. */
    private static void turnPairs(double[] by, int from, int stride, double[] re, double[] im) {
        double aRe = by[0], aIm = by[1], bRe = by[2], bIm = by[3], cRe = by[4], cIm = by[5], dRe = by[6], dIm = by[7];
        for (int t = from; t < from + stride; t++) {
            double xRe = re[t], xIm = im[t], yRe = re[t + stride], yIm = im[t + stride];
            re[t] = xRe * aRe - xIm * aIm + (yRe * cRe - yIm * cIm);
            im[t] = xRe * aIm + xIm * aRe + (yRe * cIm + yIm * cRe);
            re[t + stride] = xRe * bRe - xIm * bIm + (yRe * dRe - yIm * dIm);
            im[t + stride] = xRe * bIm + xIm * bRe + (yRe * dIm + yIm * dRe);
        }
    }
}
