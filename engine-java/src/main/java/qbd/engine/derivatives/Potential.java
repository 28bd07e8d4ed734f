package qbd.engine.derivatives;

import qbd.engine.levels.PinnedChain;
import qbd.internal.Indexed;
import qbd.linalg.kernels.Vectors;

/**
 * A solution h of Poisson's equation, counted from the anchor. A rate that grows by d adds d·(h(to) − h(from)) to the reward of its
 * state (Cao and Chen, 1997).
 */
final class Potential {
    /** The edge of a truncation also bends h on the states near it. */
    private static final double NEAR_THE_CUT = 10;

    /** The mean reward, or the passage time from the anchor. */
    final double value;

    final double[] h;
    private final double[] sizes;
    private final PinnedChain chain;

    /** @param per what is accumulated of time, or the probability of arriving first */
    Potential(PinnedChain chain, double[] accumulated, double[] per) {
        this.chain = chain;
        int anchor = chain.anchor();
        value = accumulated[anchor] / per[anchor];
        h = Vectors.plus(accumulated, -value, per);
        sizes = Indexed.doubles(h.length, i -> Math.abs(accumulated[i]) + Math.abs(value) * per[i]);
        h[anchor] = 0;
        sizes[anchor] = 0;
    }

    double difference(int from, int to) {
        return (to >= 0 ? h[to] : to == PinnedChain.ARRIVED ? -value : to == PinnedChain.CUT ? 0 : Double.NaN)
                - h[from];
    }

    /** An estimate of that difference's error. */
    double error(int from, int to) {
        double size = sizes[from] + (to >= 0 ? sizes[to] : to == PinnedChain.ARRIVED ? Math.abs(value) : 0);
        return size * (chain.isAtCut(from) ? NEAR_THE_CUT : chain.error());
    }
}
