package qbd.analysis.delay;

import java.util.Arrays;
import qbd.internal.CsrMatrix;

/**
 * What a customer goes through while so many departures are still to come.
 *
 * @param stay the transitions within the stage
 * @param leave those to the next lower stage; from the first, to anywhere
 * @param quit the rate at which the customer gives up
 */
public record Stage(CsrMatrix stay, CsrMatrix leave, double quit) {
    Stage(CsrMatrix stay, CsrMatrix leave) {
        this(stay, leave, 0);
    }

    double[] exits() {
        double[] exits = stay.rowSums();
        double[] leaving = leave.rowSums();
        Arrays.setAll(exits, i -> exits[i] + leaving[i] + quit);
        return exits;
    }

    public double work() {
        return 8.0 + stay.terms() + leave.terms() + 2 * stay.rows();
    }
}
