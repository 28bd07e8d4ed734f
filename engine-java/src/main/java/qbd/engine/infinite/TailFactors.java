package qbd.engine.infinite;

import qbd.Matrix;
import qbd.engine.iterations.Censored;
import qbd.engine.kernels.Vectors;
import qbd.engine.kernels.Workspace;
import qbd.engine.levels.LevelReduction;

/**
 * The repeating levels' part of a solution.
 *
 * @param first the phases of the first repeating level, summing to 1; zeros if that level is never visited
 * @param sum R + R² + …
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record TailFactors(double[] first, Matrix r, Matrix sum) {
    private static final int PROBES = 48;
    private static final int MOMENTS = 3;
    private static final int STEPS = 16;

    /** A margin for carrying the error of a few steps to the end of the tail. */
    private static final double LASTING = 10;

    /** A double holds no probability below e⁻⁷⁰⁰ or so. */
    private static final double DEEPEST = 700;

    static TailFactors of(
            Workspace work, Stability model, Censored censored, LevelReduction boundary, boolean byEtaqa) {
        double[] first = boundary.top(censored.block());
        Matrix r = work.release(censored.r());
        Matrix sum = byEtaqa
                ? work.release(Etaqa.sum(work, model.blocks(), model.phases(), censored.block()))
                : model.sum(work, censored);
        return new TailFactors(first, r, sum);
    }

    /**
     * How far two solutions differ.
     *
     * @param inLevels relative to the level's probability
     * @param inStates relative to each state's own, and as far out as a double reaches
     */
    record Difference(double inLevels, double inStates) {
        static final Difference TOTAL = new Difference(1, 1);

        static Difference of(double[] x, double[] y) {
            double[] miss = Vectors.plus(x, -1, y);
            double[] mean = Vectors.scaled(Vectors.plus(x, 1, y), 0.5);
            return new Difference(
                    Vectors.maxRatio(new double[] {Vectors.max(miss)}, new double[] {Vectors.max(mean)}),
                    Vectors.maxRatio(miss, mean));
        }

        Difference or(Difference other) {
            return new Difference(Math.max(inLevels, other.inLevels), Math.max(inStates, other.inStates));
        }
    }

    /** Compares the first levels, the moments, and then the modes that the tail tends to. */
    Difference from(TailFactors other) {
        Difference difference = Difference.of(first, other.first)
                .or(Difference.of(Vectors.times(first, r), Vectors.times(other.first, other.r)));
        double[] x = first;
        double[] y = other.first;
        double weight = 1;
        for (int k = 1; ; k++) {
            double[] nextX = Vectors.times(x, sum);
            double[] nextY = Vectors.times(y, other.sum);
            double odds = Vectors.sum(nextX);
            if (odds == 0 && Vectors.sum(nextY) == 0) {
                return difference;
            }
            double growth = Math.abs(odds / Vectors.sum(nextY) - 1);
            boolean settled = Difference.of(x, Vectors.normalised(nextX)).inStates() < 1e-13;
            x = Vectors.normalised(nextX);
            y = Vectors.normalised(nextY);
            Difference here = Difference.of(x, y).or(new Difference(MOMENTS * growth, MOMENTS * growth));
            // A term counts towards a level's measures only as far as it adds to them.
            weight *= Math.min(1, 4 * odds);
            difference = difference.or(new Difference(k <= MOMENTS ? weight * here.inLevels() : 0, here.inStates()));

            if (settled || k == PROBES) {
                // Until the dominant mode takes over, an error in the rate of decay adds up.
                double perLevel = Math.log1p(1 / odds);
                double depth = settled ? Math.min(DEEPEST, k * Math.max(1, perLevel)) : DEEPEST;
                return difference.or(new Difference(
                        0, growth * depth / ((1 + odds) * perLevel) + inLesserModes(other, x, DEEPEST / perLevel)));
            }
        }
    }

    /** Modes that turn, as in a periodic chain, hardly show in the sum, yet their errors add up while they last. */
    private double inLesserModes(TailFactors other, double[] dominant, double mostLevels) {
        double[] x = first;
        double[] y = other.first;
        double halfway = 0;
        for (int k = 1; k <= STEPS; k++) {
            x = Vectors.normalised(Vectors.times(x, r));
            y = Vectors.normalised(Vectors.times(y, other.r));
            halfway = k == STEPS / 2 ? Difference.of(x, dominant).inStates() : halfway;
        }
        double left = Difference.of(x, dominant).inStates();
        boolean fading = left < 0.9 * halfway;
        double lifetime = fading ? Math.min(STEPS / 2.0 / Math.log(halfway / left), mostLevels) : LASTING * mostLevels;
        return left == 0 ? 0 : Math.min(1, left) * Difference.of(x, y).inStates() * lifetime / STEPS;
    }

    /** Roughly Σ λ / (1 − λ) over all eigenvalues of R but the dominant one. */
    double lesserModes() {
        double[] x = Vectors.normalised(Vectors.ones(first.length));
        double odds = 0;
        for (int k = 0; k < 4; k++) {
            x = Vectors.times(x, sum);
            odds = Vectors.sum(x);
            x = Vectors.normalised(x);
        }
        return Math.abs(Vectors.sum(Vectors.diagonal(sum)) - odds);
    }
}
