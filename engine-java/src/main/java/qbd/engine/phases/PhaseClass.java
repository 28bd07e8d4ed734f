package qbd.engine.phases;

import java.util.BitSet;

/**
 * A closed class of the phase process.
 *
 * @param theta its stationary distribution, with zeros for all other phases
 * @param up the mean rate at which the level rises
 * @param down the mean rate at which it falls
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record PhaseClass(BitSet phases, double[] theta, double up, double down) {
    /** Infinite if the level never falls. */
    public double load() {
        return down > 0 ? up / down : Double.POSITIVE_INFINITY;
    }
}
