package qbd;

import java.util.Locale;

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
    SUBSTITUTION_U;

    /** The name on the command line and in reports, such as {@code cyclic-reduction}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
