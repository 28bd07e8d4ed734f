package qbd.analysis.checking;

import java.util.List;
import java.util.Set;
import qbd.InvalidInputException;
import qbd.internal.Subchain;
import qbd.internal.Text;
import qbd.modeling.expressions.Expression;
import qbd.modeling.properties.Formula;

/** A formula's expression at the values of its operators, with the errors that those bring. */
final class Combination {
    private Combination() {}

    /**
     * Gives the value and its error.
     *
     * @param values those of the variables, with room for the operators' after them
     */
    static double[] at(
            Formula formula, double[] values, List<Subchain.Numbers> operators, int state, Set<String> warnings) {
        int first = values.length - operators.size();
        for (int k = 0; k < operators.size(); k++) {
            values[first + k] = operators.get(k).values()[state];
        }
        double value = formula.expression().at(values);
        if (Double.isNaN(value)) {
            throw noNumber(formula.expression());
        }
        double error = 0;
        for (int k = 0; k < operators.size(); k++) {
            double own = values[first + k];
            double doubt = operators.get(k).errors()[state];
            double worst = 0;
            for (int sign = -1; sign <= 1 && doubt > 0; sign += 2) {
                values[first + k] = own + sign * Math.max(doubt, Math.ulp(own));
                double other = formula.expression().at(values);
                worst = other == value ? worst : Math.max(worst, Math.abs(other - value));
            }
            values[first + k] = own;
            error += worst;
        }
        if (formula.isCondition() && error > 0) {
            warnings.add("a comparison depends on digits that lie within the error");
        }
        return new double[] {value, formula.isCondition() ? 0 : error};
    }

    /** A value within its error of a threshold counts as equal to it. */
    static boolean meets(Formula.Threshold threshold, double value, double error, Set<String> warnings) {
        boolean tie =
                error > 0 && Math.abs(value - threshold.value()) <= error && !(threshold.value() == 0 && value > 0);
        if (tie && (value != threshold.value() || error > 1e-13 * Math.abs(value))) {
            warnings.add("a value lies within its error of the threshold " + Text.number(threshold.value(), 12)
                    + ", and was taken as equal to it");
        }
        return threshold.holds(tie ? threshold.value() : value);
    }

    static InvalidInputException noNumber(Expression expression) {
        return expression.place().fault("this is no number in some state, as 0/0 is none");
    }
}
