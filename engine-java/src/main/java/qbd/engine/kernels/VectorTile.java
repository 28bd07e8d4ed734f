package qbd.engine.kernels;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** Tiles that are two vectors high. Only this class and its subclasses name the Vector API, which may be absent. */
abstract class VectorTile implements Tile {
    static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
    static final int LANES = SPECIES.length();

    /** Without the instruction, fma is very slow. Every x86 with 256-bit integer vectors has it, and every ARM. */
    private static final boolean FUSED = LANES >= 4 || "aarch64".equals(System.getProperty("os.arch"));

    static Tile best() {
        return LANES >= 8 ? new WideTile() : new NarrowTile();
    }

    @Override
    public final int rows() {
        return 2 * LANES;
    }

    @Override
    public final void pack(double alpha, double[] from, int at, double[] into, int intoAt) {
        DoubleVector.fromArray(SPECIES, from, at).mul(alpha).intoArray(into, intoAt);
        DoubleVector.fromArray(SPECIES, from, at + LANES).mul(alpha).intoArray(into, intoAt + LANES);
    }

    static DoubleVector multiplyAdd(DoubleVector a, DoubleVector b, DoubleVector sum) {
        return FUSED ? a.fma(b, sum) : a.mul(b).add(sum);
    }

    static void store(DoubleVector top, DoubleVector low, double[] c, int at) {
        DoubleVector.fromArray(SPECIES, c, at).add(top).intoArray(c, at);
        DoubleVector.fromArray(SPECIES, c, at + LANES).add(low).intoArray(c, at + LANES);
    }
}
