package qbd.engine.sparse;

import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/**
 * The equations exits[i]·x[i] − Σ rows[i][j]·x[j] = b[i] of a generator. Forward they balance the flows into each state,
 * and backward they give what each state accumulates. One state may be held, and then has no equation.
 */
final class Equations implements Preconditioner {
    static final int NONE_HELD = -1;

    private static final int RUN = 64;

    /** From so many entries on, two threads sweep a half each. The size alone decides, so the rounding does not depend on the machine. */
    private static final double HALVED_FROM = 1.5e6;

    private final Workspace work;
    final Generator generator;
    final boolean forward;
    final int held;
    private final CsrMatrix rows;
    private final double[] exits;
    private final double[] inverses;

    /** What rounding took from each exit rate. Between groups that rarely meet it would act as a leak. */
    private double[] lostExits = {};

    /** The copy in which the upper half is swept. */
    private double[] upper = {};

    Equations(Workspace work, Generator generator, boolean forward, int held) {
        this.work = work;
        this.generator = generator;
        this.forward = forward;
        this.held = held;
        rows = forward ? generator.in() : generator.out();
        exits = generator.exits();
        inverses = Indexed.doubles(exits.length, i -> i == held ? 0 : 1 / exits[i]);
    }

    int size() {
        return exits.length;
    }

    /** Symmetric Gauss–Seidel, which keeps a positive vector positive. The held state gets 0. */
    @Override
    public void improve(double[] b, double[] x) {
        sweep(b, x, true, true);
    }

    /** Each half sees the other as it was before. */
    void sweep(double[] b, double[] x, boolean up, boolean down) {
        int n = x.length;
        if (generator.entries() < HALVED_FROM) {
            sweep(b, x, 0, n, up, down);
            return;
        }
        upper = upper.length == n ? upper : new double[n];
        System.arraycopy(x, 0, upper, 0, n);
        work.kernels()
                .share(
                        2,
                        (_, half, _) ->
                                sweep(b, half == 0 ? x : upper, half * (n / 2), half == 0 ? n / 2 : n, up, down));
        System.arraycopy(upper, n / 2, x, n / 2, n - n / 2);
    }

    private void sweep(double[] b, double[] x, int from, int to, boolean up, boolean down) {
        // Short calls are compiled sooner than one long loop.
        for (int i = from; up && i < to; i += RUN) {
            relax(b, x, i, Math.min(to, i + RUN), 1);
        }
        for (int i = to - 1; down && i >= from; i -= RUN) {
            relax(b, x, i, Math.max(from - 1, i - RUN), -1);
        }
    }

    private void relax(double[] b, double[] x, int first, int end, int step) {
        int[] start = rows.start();
        int[] others = rows.indices();
        double[] rates = rows.values();
        for (int i = first; i != end; i += step) {
            double sum = b[i];
            for (int k = start[i], last = start[i + 1]; k != last; k++) {
                sum += rates[k] * x[others[k]];
            }
            x[i] = flushed(sum * inverses[i]);
        }
    }

    /** Numbers near underflow are slow. */
    private static double flushed(double value) {
        return Math.abs(value) < Vectors.TINY ? 0 : value;
    }

    double residual(int i, double[] b, double[] x) {
        return b[i] + rows.times(i, x) - exits[i] * x[i];
    }

    /** Of the sum of two vectors, in twice the precision. */
    void residual(double[] b, double[] x, double[] low, double[] into) {
        if (lostExits.length == 0) {
            lostExits = Indexed.doubles(size(), this::lostExit);
        }
        for (int i = 0; i < into.length; i++) {
            into[i] = i == held ? 0 : residual(i, b[i], x, low);
        }
    }

    private double residual(int i, double source, double[] x, double[] low) {
        double leaving = exits[i] * x[i];
        double sum = source - leaving;
        double rest = Vectors.lost(source, -leaving, sum)
                - (lostOfProduct(exits[i], x[i], leaving) + exits[i] * low[i] + lostExits[i] * x[i]);
        for (int k = rows.firstOf(i), end = rows.endOf(i); k < end; k++) {
            double rate = rows.rate(k);
            double value = x[rows.target(k)];
            double flow = rate * value;
            double next = sum + flow;
            rest += Vectors.lost(sum, flow, next) + (lostOfProduct(rate, value, flow) + rate * low[rows.target(k)]);
            sum = next;
        }
        return sum + rest;
    }

    private double lostExit(int i) {
        CsrMatrix out = generator.out();
        double sum = generator.leaks()[i];
        double rest = 0;
        for (int k = out.firstOf(i); k < out.endOf(i); k++) {
            double next = sum + out.rate(k);
            rest += Vectors.lost(sum, out.rate(k), next);
            sum = next;
        }
        return (sum - exits[i]) + rest;
    }

    /** Exactly, and without a fused multiply-add, which older processors lack (Dekker, 1971). */
    private static double lostOfProduct(double a, double b, double product) {
        double headA = Vectors.head(a);
        double headB = Vectors.head(b);
        return ((headA * headB - product) + headA * (b - headB) + (a - headA) * headB) + (a - headA) * (b - headB);
    }
}
