package qbd.analysis.checking;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.Set;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.internal.Subchain;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.properties.Formula;

/** One query at the start of an infinite chain. States are explored until the chance of leaving them no longer changes its value. */
final class TruncatedQuery extends Frontier<TruncatedQuery.Value> {
    private static final double TOLERANCE = 1e-11;

    /** A truncation that is left with a larger probability is not solved, and one with a far smaller one is final. */
    private static final double WORTH_SOLVING = 1e-3;

    private static final double NOTHING = 1e-100;
    private static final double MIN_GROWTH = 1.5;

    /** Bounds that are closer than this share of the upper one are an answer. */
    private static final double CLOSE = 1e-2;

    private final Formula.Asked asked;
    private final Optional<Formula.Threshold> threshold;
    private final boolean isProbability;
    private final double tolerance;
    private final Set<String> warnings;
    private double escape = 1;
    private double lastGrowth = 2;

    /** The power of the number of states with which the escape last fell. */
    private double gainOfGrowing;

    private Optional<Value> last = Optional.empty();
    private boolean exhausted;

    /** @param isBounded whether the error is half the distance of two proved bounds, because the truncations did not settle */
    record Value(double value, double error, boolean isBounded) {}

    TruncatedQuery(Description source, SparseChain chain, Formula.Query query, Solver solver, Set<String> warnings) {
        super(source, chain, query.asked(), solver, warnings);
        this.warnings = warnings;
        asked = query.asked();
        threshold = query.threshold();
        isProbability =
                asked instanceof Formula.Until || asked instanceof Formula.Next || asked instanceof Formula.Complement;
        tolerance = solver.options().tolerance().orElse(TOLERANCE);
    }

    Value answer() {
        try {
            Settled<Value> settled = settle(tolerance);
            Value found = settled.result();
            double left = settled.error() == 0 ? 0 : settled.error() * Math.abs(found.value);
            return new Value(found.value, found.error + left, false);
        } catch (NotSolvedException e) {
            if (!exhausted || !isProbability || threshold.isPresent()) {
                throw e;
            }
            Value bounds = bounds();
            if (2 * bounds.error > CLOSE * (bounds.value + bounds.error)) {
                throw e;
            }
            warnings.add(notSettled() + ". " + advice());
            return bounds;
        }
    }

    @Override
    public Optional<Round<Value>> solve() {
        double before = escape;
        BitSet cut = cut();
        Paths paths = checker().paths;
        Subchain.Evolved arrivals = paths.arrivals(cut, asked.horizon());
        follow(arrivals.values());
        escape = Arrays.stream(arrivals.values()).sum() * (1 + arrivals.relative());
        // Forward, the error of a small probability is only absolute.
        escape = arrivals.absolute() <= escape
                ? escape + arrivals.absolute()
                : paths.until(checker().graph.all(), cut, false, 0, asked.horizon())
                        .values()[0];
        last = Optional.empty();
        gainOfGrowing = Math.log(before / escape) / Math.log(lastGrowth);
        return escape > WORTH_SOLVING ? Optional.empty() : Optional.of(round(value()));
    }

    /** No more than the last gain shows to be needed. Gains rise as the truncations grow, so that is enough. */
    @Override
    double growth() {
        double wanted =
                tolerance * last.filter(_ -> isProbability).map(Value::value).orElse(1.0);
        double needed = Math.exp(Math.log(escape / wanted) / gainOfGrowing);
        lastGrowth = gainOfGrowing > 0 && needed > 1 ? Math.clamp(needed, MIN_GROWTH, super.growth()) : super.growth();
        return lastGrowth;
    }

    private Value value() {
        if (last.isEmpty()) {
            Subchain.Numbers all = checker().of(asked, cut());
            last = Optional.of(new Value(all.values()[0], all.errors()[0], false));
        }
        return last.get();
    }

    /** What escapes bounds the error of a probability. A reward has to stop changing too. */
    private Round<Value> round(Value found) {
        if (escape == 0 || Double.isInfinite(found.value) || (isProbability && (escape < NOTHING || isDecided()))) {
            return Round.whole(new Value(found.value, found.error + (isProbability ? escape : 0), false));
        }
        double[] figures = isProbability ? new double[0] : new double[] {found.value};
        double edge = isProbability ? escape / found.value : escape;
        double floor = found.value == 0 ? 0 : 2 * found.error / Math.abs(found.value);
        return new Round<>(found, figures, figures, edge, floor);
    }

    private boolean isDecided() {
        return threshold
                .filter(each -> Math.abs(each.value() - value().value) > value().error + escape)
                .isPresent();
    }

    /** A path that escapes may succeed or fail. Without an earliest time, the truncation counts it all one way. */
    private Value bounds() {
        Value found = value();
        boolean oneSided = asked instanceof Formula.Until until && until.from() == 0;
        boolean weak = asked instanceof Formula.Until until && until.weak();
        double lower = Math.max(0, found.value - found.error - (oneSided && !weak ? 0 : escape));
        double upper = Math.min(1, found.value + found.error + (oneSided && weak ? 0 : escape));
        return new Value((lower + upper) / 2, (upper - lower) / 2, true);
    }

    @Override
    public QbdException unsettled(double change) {
        exhausted = true;
        return new NotSolvedException(notSettled() + ". " + advice());
    }

    private String notSettled() {
        String said = "the chain is infinite, and its truncations did not converge: with " + checker().graph.size
                + " states the chance of leaving them undecided is still " + Text.number(escape, 2);
        if (!isProbability) {
            return said;
        }
        Value bounds = bounds();
        int digits = Math.clamp(2 + (long) Math.log10(bounds.value / bounds.error), 2, 15);
        return said + ", so the probability lies between "
                + rounded(bounds.value - bounds.error, digits, RoundingMode.FLOOR) + " and "
                + rounded(bounds.value + bounds.error, digits, RoundingMode.CEILING);
    }

    private static String rounded(double value, int digits, RoundingMode outwards) {
        return Text.number(
                BigDecimal.valueOf(value)
                        .round(new MathContext(digits, outwards))
                        .doubleValue(),
                digits);
    }

    private String advice() {
        return asked.horizon() == Double.POSITIVE_INFINITY && escape > WORTH_SOLVING
                ? "The chain may drift away, so bound the time, or raise the limit on states"
                : "Raise the limit on states, or allow a larger tolerance";
    }
}
