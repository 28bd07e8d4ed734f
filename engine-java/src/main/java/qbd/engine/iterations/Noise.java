package qbd.engine.iterations;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import qbd.engine.phases.PhaseProcess;
import qbd.linalg.block.Operand;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The typical error that low-rank factors leave in each return from above. It does not shrink with the entry, so rare states
 * may lose their digits to it. It is a sum of a few outer products, measured with random vectors as blocks are replaced.
 */
public final class Noise {
    /** The rounding error of the steps on low-rank factors, in units of rounding. */
    private static final double ROUNDING = 4;

    /** A phase whose flow the noise changes by more than this would not keep its digits even over all levels. */
    private static final double HARMFUL = 2e-14;

    /** What a step enlarges earlier errors by. It is fitted to the errors that slowly mixing models show. */
    private static final double GROWTH = 1.2;

    private final Workspace work;
    private final PhaseProcess phases;
    private final double[][] probes;
    private final List<double[]> rows = new ArrayList<>();
    private final List<double[]> columns = new ArrayList<>();
    private double[] rising = new double[0];
    private double[] landing = new double[0];
    private double flow;
    private double gain = 1;

    Noise(Workspace work, PhaseProcess phases) {
        this.work = work;
        this.phases = phases;
        probes = new double[2][phases.upRates().length];
        Vectors.fillWithNoise(probes[0], -2);
        Vectors.fillWithNoise(probes[1], -3);
    }

    /** Takes the measure of a step's blocks, and says whether even rounding would harm some phase. */
    boolean rulesOut(Operand up, Operand down) {
        double[] ones = Vectors.ones(up.size());
        rising = up.times(ones);
        double[] moving = Vectors.plus(rising, 1, down.times(ones));
        flow = Vectors.dot(theta(), moving) / 2;
        landing = new double[ones.length];
        for (double[] probe : probes) {
            double[] start = new double[ones.length];
            for (int i = 0; i < start.length; i++) {
                start[i] = moving[i] > Vectors.TINY ? probe[i] / moving[i] : 0;
            }
            landing = Vectors.largest(landing, down.leftMultiply(start));
        }
        Vectors.scale(landing, 2 / Math.sqrt(ones.length));
        return harms(Vectors.scaled(landing, Vectors.EPSILON));
    }

    /** The mean rate at which the level changes in that step. */
    double flow() {
        return flow;
    }

    /** Counts the error of a replacement for that step's block down, unless it would harm some phase. */
    boolean admitsDown(Operand block, Operand lowRank) {
        double[] error = Vectors.scaled(landing, ROUNDING * Vectors.EPSILON);
        for (double[] probe : probes) {
            double[] miss = Vectors.plus(block.leftMultiply(probe), -1, lowRank.leftMultiply(probe));
            error = Vectors.largest(error, Vectors.scaled(miss, 1 / (flow * Math.sqrt(miss.length))));
        }
        if (harms(Vectors.scaled(error, 1 / ROUNDING))) {
            return false;
        }
        rows.add(rising);
        columns.add(error);
        return true;
    }

    /** Counts the error of a replacement for its block up. */
    void addUp(Operand block, Operand lowRank) {
        double[] error = Vectors.scaled(rising, ROUNDING * Vectors.EPSILON);
        for (double[] probe : probes) {
            error = Vectors.largest(error, Vectors.plus(block.times(probe), -1, lowRank.times(probe)));
        }
        rows.add(error);
        columns.add(landing);
    }

    /** Counts the rounding of a finish on the core, which subtracts. */
    void addCore() {
        rows.add(rising);
        columns.add(Vectors.scaled(landing, ROUNDING * Vectors.EPSILON));
    }

    /** Hears of one more step. Errors grow with the levels that it accounts for. */
    void step() {
        gain *= isEmpty() ? 1 : GROWTH;
    }

    private boolean harms(double[] shares) {
        double[] through = phases.totalRates().clone();
        for (int j = 0; j < through.length; j++) {
            through[j] = Math.max(through[j] * theta()[j], 2 * Vectors.TINY);
        }
        return !(Vectors.dot(theta(), rising) * Vectors.maxRatio(shares, through) <= HARMFUL);
    }

    private double[] theta() {
        return phases.classes().getFirst().theta();
    }

    /** Whether nothing was replaced, so that every entry has componentwise accuracy. */
    public boolean isEmpty() {
        return rows.isEmpty();
    }

    /** Its largest share of an entry of the returns. */
    public double worstShareOf(Dense returns) {
        double[] column = new double[returns.rows()];
        double[] sizes = new double[column.length];
        double worst = 0;
        for (int j = 0; j < column.length; j++) {
            returns.read(j, column);
            column(j, sizes);
            for (int i = 0; i < column.length; i++) {
                worst = sizes[i] > worst * column[i] ? sizes[i] / Math.max(column[i], 0) : worst;
            }
        }
        return worst;
    }

    /** The returns with random errors of this many times its size, as a new matrix. A column errs partly as one, since its entries share a factor. */
    public Dense disturb(Dense returns, double times) {
        double[] sizes = new double[returns.rows()];
        double[] random = new double[sizes.length];
        double[] common = new double[sizes.length];
        Vectors.fillWithNoise(common, -4);
        return work.copy(returns).update((j, column) -> {
            column(j, sizes);
            Vectors.fillWithNoise(random, j + 1);
            for (int i = 0; i < column.length; i++) {
                column[i] += times * sizes[i] * (random[i] + common[j] / 16);
            }
        });
    }

    private void column(int j, double[] sizes) {
        Arrays.fill(sizes, 0);
        for (int term = 0; term < rows.size(); term++) {
            Vectors.addTo(sizes, gain * columns.get(term)[j], rows.get(term));
        }
    }
}
