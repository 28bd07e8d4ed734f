package qbd.internal;

import java.util.Optional;
import qbd.Method;

/**
 * What decides which methods apply to a model, and what they cost.
 *
 * @param hasStructure whether its blocks are large, and not stored in full
 * @param tried the work of a projection, up to its end or to where it gives up
 */
public record Survey(
        Form form,
        Extent extent,
        Size size,
        boolean hasStructure,
        Dynamics dynamics,
        Optional<Survey.Sparse> sparse,
        Optional<Survey.Structured> structured,
        Work tried) {
    /** The kinds of {@link qbd.Model}. */
    public enum Form {
        QBD,
        BATCHES,
        LEVEL_DEPENDENT,
        SPARSE
    }

    /** How far the levels go. */
    public enum Extent {
        INFINITE,
        FINITE,
        /** Infinite, with no levels that repeat. */
        TRUNCATED
    }

    /**
     * The sizes of a model with blocks.
     *
     * @param phases of a typical level
     * @param batch the longest jump; 1 without jumps
     * @param counterBatch the longest jump in the other direction
     * @param ownLevels the levels that are solved one at a time, counted by their work in blocks of the typical size
     * @param span the steps from the first repeating level to the last, in a finite model
     */
    public record Size(int phases, int batch, int counterBatch, double ownLevels, long span) {}

    /**
     * What only a look at the rates shows. A number that is not known is NaN.
     *
     * @param mixing the changes of level that pass until the phase has forgotten its start
     * @param fading the levels over which the two slowest modes that a shift leaves part by a factor of e
     */
    public record Dynamics(boolean sparseUp, boolean diagonal, double load, double mixing, double fading) {
        public static Dynamics ofLoad(double load) {
            return new Dynamics(false, false, load, Double.NaN, Double.NaN);
        }
    }

    /**
     * The trial of a method that has no dense blocks, and its sparse factors.
     *
     * @param size the number of lengths, or the phases of the core, or the rounds of a projection
     * @param doubt by what factor that may be off
     */
    public record Structured(
            Method method,
            double load,
            int size,
            double doubt,
            double unknowns,
            double multiplyAdds,
            double largestFront,
            double bytes) {
        /** {@link Kernel#SPARSE} has this many unknowns for each phase. */
        public static final int PROBE_NODES = 50;

        /** The work on so many unknowns of sparse factors. The probe has 220 phases, and larger factors miss the cache. */
        public static Work unknowns(double count) {
            return Work.NONE.and(1.25 * count / 220 / PROBE_NODES, Kernel.SPARSE, 220);
        }
    }

    /**
     * A sparse chain, or its last truncation, and the factors that it would have.
     *
     * @param wholeDiagonals how many times as many states a truncation by whole diagonals has
     */
    public record Sparse(
            double states,
            double transitions,
            int variables,
            double multiplyAdds,
            double entries,
            double largestFront,
            double wholeDiagonals) {
        /** The truncation that King's methods take. */
        public Sparse byDiagonals() {
            double more = wholeDiagonals;
            return new Sparse(
                    more * states,
                    more * transitions,
                    variables,
                    Math.pow(more, 1.5) * multiplyAdds,
                    more * entries,
                    Math.sqrt(more) * largestFront,
                    1);
        }

        /** Those of Stewart's method. */
        public double trialVectors() {
            return Math.clamp(Math.floor(states / 10), 3, 10);
        }
    }

    /** Of a model at whose rates nobody has looked. */
    public static Survey of(Form form, Extent extent, Size size, boolean hasStructure) {
        return new Survey(
                form,
                extent,
                size,
                hasStructure,
                Dynamics.ofLoad(Double.NaN),
                Optional.empty(),
                Optional.empty(),
                Work.NONE);
    }

    public int phases() {
        return size.phases;
    }

    public double load() {
        return structured.map(Structured::load).orElse(dynamics.load);
    }

    /** The size of a block once the levels are grouped into a QBD. */
    public double blockSize() {
        return (double) size.phases * size.batch;
    }

    public boolean repeats() {
        return form == Form.QBD || form == Form.BATCHES;
    }

    public boolean isFinite() {
        return extent == Extent.FINITE;
    }

    public Survey with(Structured trial) {
        return new Survey(form, extent, size, hasStructure, dynamics, sparse, Optional.of(trial), tried);
    }

    public Survey after(Work projecting) {
        return new Survey(form, extent, size, hasStructure, dynamics, sparse, structured, projecting);
    }

    /** A model of the same shape with full blocks of this size, of whose phases nothing is known. */
    public Survey withPhases(int count) {
        Size full = new Size(count, size.batch, size.counterBatch, size.ownLevels, size.span);
        return new Survey(form, extent, full, false, Dynamics.ofLoad(load()), sparse, Optional.empty(), Work.NONE);
    }
}
