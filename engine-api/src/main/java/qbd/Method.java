package qbd;

import java.util.List;
import qbd.internal.Text;

/** A way to solve a model. Later versions may add methods. */
public enum Method {
    /** The method that suits the model's shape; the report names it. */
    AUTO,
    /** Cyclic reduction (Bini and Meini). */
    CYCLIC_REDUCTION,
    /** Logarithmic reduction (Latouche and Ramaswami). */
    LOGARITHMIC_REDUCTION,
    /** The reduction of Naoumov, Krieger and Wagner. */
    NAOUMOV,
    /** Successive substitution on G. */
    SUBSTITUTION,
    /** Successive substitution on R. */
    SUBSTITUTION_R,
    /** Successive substitution on U. */
    SUBSTITUTION_U,
    /** Newton's iteration. */
    NEWTON,
    /** The invariant subspace method (Akar and Sohraby), by the matrix sign function. */
    INVARIANT_SUBSPACE,
    /** Spectral expansion (Chakka), on the generalised Schur form. */
    SPECTRAL_EXPANSION,
    /** Moments by aggregation (Ciardo and Smirni). */
    ETAQA,
    /** One level at a time (Elhafsi and Molle's general method). */
    LEVEL_REDUCTION,
    /** Every other level at a time (Ye and Li). */
    FOLDING,
    /** Elhafsi and Molle's case 1: from level 0 up, for a nonsingular {@code down}. */
    FORWARD_RECURSION,
    /** Elhafsi and Molle's case 2: from the last level down, for a nonsingular {@code up}. */
    BACKWARD_RECURSION,
    /** Wolfner and Telek's substitution for batch arrivals. */
    BATCH_SUBSTITUTION,
    /** For a sparse chain: LU without subtraction, in the order of a nested dissection. */
    SPARSE_LU,
    /** For a sparse chain: BiCGStab with Gauss–Seidel sweeps, and a bound on its error. */
    BICGSTAB,
    /** For a sparse chain: Tweedie's {@link Bounds} on each truncation (King, 1979). */
    TWEEDIE,
    /** For a sparse chain: Stewart's lopsided simultaneous iteration (King, 1979). */
    STEWART,
    /** For a sparse chain: Brandwajn's relaxation (King, 1979). */
    BRANDWAJN,
    /** For large sparse blocks: a few dozen growing lengths in place of the repeating levels, and one sparse factorisation. */
    GRADED_LEVELS,
    /** For blocks up and down of low rank: a small QBD on the ways by which a level is entered. */
    LOW_RANK_CORE,
    /** For a {@link FluidQueue} or a {@link ClassQueue}: doubling on a Riccati equation, without subtraction. */
    RICCATI_DOUBLING,
    /** For large blocks of any structure: all levels in a few dozen directions of the phases, found by products with rows. */
    PROJECTION,
    /** For a sparse chain that mixes slowly: BiCGStab with multilevel aggregation, and a bound on its error. */
    MULTILEVEL;

    /** {@return whether it is for a {@link SparseChain}, rather than for blocks} */
    public boolean isSparse() {
        return List.of(SPARSE_LU, BICGSTAB, MULTILEVEL, TWEEDIE, STEWART, BRANDWAJN)
                .contains(this);
    }

    /** {@return the name on the command line and in reports, such as {@code cyclic-reduction}} */
    @Override
    public String toString() {
        return Text.key(this);
    }
}
