package qbd;

import qbd.internal.Diagnostics;

/**
 * Tweedie's bounds on each state's probability over that of one reference state. They hold for the infinite chain, if it has a
 * stationary distribution in which these states have a share. They bound no mean.
 */
public final class Bounds {
    private final Diagnostics.Ratios ratios;

    Bounds(Diagnostics.Ratios ratios) {
        this.ratios = ratios;
    }

    /** {@return the state that all ratios are to} */
    public int[] reference() {
        return ratios.reference().clone();
    }

    /** {@return the least that this state's ratio can be; 0 outside the truncation} */
    public double lower(int... state) {
        return ratios.lower().applyAsDouble(state);
    }

    /** {@return the most that it can be; infinite outside the truncation} */
    public double upper(int... state) {
        return ratios.upper().applyAsDouble(state);
    }
}
