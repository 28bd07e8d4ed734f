package qbd;

import java.util.Arrays;
import java.util.List;
import qbd.internal.Flowing;

/** A buffer of fluid without a top, which a Markov chain fills and drains at rates that depend on its phase. Immutable. */
public final class FluidQueue {
    final Matrix generator;
    final Matrix atZero;
    final double[] in;
    final double[] out;

    private FluidQueue(Matrix generator, Matrix atZero, double[] in, double[] out) {
        this.generator = generator;
        this.atZero = atZero;
        this.in = in;
        this.out = out;
    }

    /**
     * {@return the queue with this generator, and these rates of flow in each phase} A diagonal of zeros is filled in.
     *
     * @throws InvalidInputException if it is no generator, or a rate is negative or missing
     */
    public static FluidQueue of(Matrix generator, double[] in, double[] out) {
        Matrix transitions = checked("the generator", generator, generator.rows());
        for (double[] rates : List.of(in, out)) {
            if (rates.length != generator.rows()
                    || !Arrays.stream(rates).allMatch(rate -> rate >= 0 && Double.isFinite(rate))) {
                throw new InvalidInputException(
                        "the flows in and out each need " + generator.rows() + " finite rates, from 0");
            }
        }
        return new FluidQueue(transitions, transitions, in.clone(), out.clone());
    }

    private static Matrix checked(String name, Matrix generator, int n) {
        Flowing.exits(name, Flowing.rates(name, generator, n, n, true), new double[n], true);
        return Flowing.offDiagonal(generator);
    }

    /**
     * {@return this queue with another generator for the time that it is empty}
     *
     * @throws InvalidInputException if it is no generator of the same size
     */
    public FluidQueue whenEmpty(Matrix other) {
        return new FluidQueue(generator, checked("the generator at level 0", other, in.length), in, out);
    }

    /** {@return the number of phases} */
    public int phases() {
        return in.length;
    }
}
