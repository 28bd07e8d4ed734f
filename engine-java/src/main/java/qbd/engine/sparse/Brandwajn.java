package qbd.engine.sparse;

import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Vectors;

/** Brandwajn's relaxation, which keeps the sum of the estimate (King, 1979, eq. 3.12, with the inflows as q(j, i)). */
final class Brandwajn implements Relaxation {
    private final Generator generator;
    private final double[] pi;
    private final double[] kept;
    private final double[] gain;

    Brandwajn(Generator generator, double[] start) {
        this.generator = generator;
        pi = start.clone();
        kept = new double[pi.length];
        gain = new double[pi.length];
        CsrMatrix out = generator.out();
        double omega = 0.99 / Vectors.max(generator.exits());
        for (int i = 0; i < pi.length; i++) {
            int state = i;
            double toEarlier = out.rateTo(i, target -> target < state);
            double toLater = out.rateTo(i, target -> target > state);
            kept[i] = (1 - omega * toEarlier) / (1 + omega * toLater);
            gain[i] = omega / (1 + omega * toLater);
        }
    }

    @Override
    public void step() {
        for (int i = 0; i < pi.length; i++) {
            pi[i] = kept[i] * pi[i] + gain[i] * generator.in().times(i, pi);
        }
    }

    @Override
    public double[] estimate() {
        return Vectors.normalised(pi);
    }

    @Override
    public double work() {
        return generator.transitions() + 2.0 * pi.length;
    }

    @Override
    public double bytes() {
        return 32.0 * pi.length;
    }
}
