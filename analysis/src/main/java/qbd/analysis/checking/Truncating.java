package qbd.analysis.checking;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.means.ExpressionMeans;
import qbd.internal.Growth;
import qbd.internal.Subchain;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.expressions.Expression;
import qbd.modeling.properties.Formula;

/** Properties of a chain too large to list, at its start. */
final class Truncating {

    private static final double TOLERANCE = 1e-11;

    /** A truncation that is left with a larger probability is not solved, and one with a far smaller one is final. */
    private static final double WORTH_SOLVING = 1e-3;

    private static final double NOTHING = 1e-100;

    private final Description source;
    private final SparseChain chain;
    private final Solver solver;
    private final Set<String> warnings;
    private long states;

    Truncating(Description source, SparseChain chain, Solver solver, Set<String> warnings) {
        this.source = source;
        this.chain = chain;
        this.solver = solver;
        this.warnings = warnings;
    }

    /** The first part that needs the values in all states. */
    static Optional<Formula.Operator> needsAllStates(Formula formula) {
        return formula.operators().stream()
                .flatMap(operator -> switch (operator) {
                    case Formula.Reference reference -> needsAllStates(reference.formula()).stream();
                    case Formula.Filter filter -> Stream.of(filter);
                    case Formula.Query query -> query.asked().parts().flatMap(inner -> inner.operators().stream());
                })
                .findFirst();
    }

    Answer answer(Formula formula) {
        states = 0;
        Subchain.Numbers found = of(formula);
        return Answer.over(found, new int[] {0}, formula.isCondition(), states);
    }

    private static Subchain.Numbers one(double value, double error) {
        return new Subchain.Numbers(new double[] {value}, new double[] {error});
    }

    private Subchain.Numbers of(Formula formula) {
        List<Subchain.Numbers> operators = formula.operators().stream()
                .map(operator -> operator instanceof Formula.Reference reference
                        ? of(reference.formula())
                        : of((Formula.Query) operator))
                .toList();
        double[] variables = Arrays.copyOf(
                IntStream.of(chain.start()).asDoubleStream().toArray(), chain.start().length + operators.size());
        double[] found = Combination.at(formula, variables, operators, 0, warnings);
        return one(found[0], found[1]);
    }

    private Subchain.Numbers of(Formula.Query query) {
        if (Outcomes.decide(query)) {
            EndlessOutcomes outcomes = new EndlessOutcomes(source, chain, solver, warnings);
            boolean meets = outcomes.meets(query.asked(), query.threshold().orElseThrow());
            states = Math.max(states, outcomes.states());
            return one(meets ? 1 : 0, 0);
        }
        Subchain.Numbers found = query.asked() instanceof Formula.LongRun mean
                ? longRun(mean.value().expression())
                : truncated(query.asked());
        return query.threshold()
                .map(threshold ->
                        one(Combination.meets(threshold, found.values()[0], found.errors()[0], warnings) ? 1 : 0, 0))
                .orElse(found);
    }

    private Subchain.Numbers longRun(Expression value) {
        Description alone = source.withMeasures(Map.of("", Measure.of(value)));
        Stationary pi = solver.stationary(alone.modelWithMeasures());
        ExpressionMeans found = new ExpressionMeans(alone, pi);
        double mean = Objects.requireNonNull(found.all().get(""));
        warnings.addAll(pi.report().warnings());
        warnings.addAll(found.warnings());
        return one(mean, pi.report().errorEstimate() * Math.abs(mean));
    }

    /** More and more states are explored, until the chance of coming to one that is not leaves the value as it is. */
    private Subchain.Numbers truncated(Formula.Asked asked) {
        boolean probability =
                asked instanceof Formula.Until || asked instanceof Formula.Next || asked instanceof Formula.Complement;
        Frontier<Subchain.Numbers> frontier = new Frontier<>(source, chain, asked, solver, warnings) {
            double escape = 1;

            @Override
            public Optional<Round<Subchain.Numbers>> solve() {
                BitSet cut = cut();
                escape = checker()
                        .paths
                        .until(checker().graph.where(_ -> true), cut, false, 0, asked.horizon())
                        .values()[0];
                states = Math.max(states, checker().graph.size);
                return escape > WORTH_SOLVING
                        ? Optional.empty()
                        : Optional.of(round(checker().of(asked, cut), escape, probability));
            }

            @Override
            public QbdException unsettled(double change) {
                return new NotSolvedException("the chain is infinite, and its truncations did not converge: with "
                        + states + " states the chance of leaving them undecided is still " + Text.number(escape, 2)
                        + ". "
                        + (asked.horizon() < Double.POSITIVE_INFINITY
                                ? "Raise"
                                : "The chain may drift away, so bound the time, or raise")
                        + " the limit on states");
            }
        };
        Growth.Settled<Subchain.Numbers> settled =
                frontier.settle(solver.options().tolerance().orElse(TOLERANCE));
        double value = settled.result().values()[0];
        return one(value, settled.result().errors()[0] + (settled.error() == 0 ? 0 : settled.error() * value));
    }

    /** What escapes bounds the error of a probability. A reward has to stop changing too. */
    private static Growth.Round<Subchain.Numbers> round(Subchain.Numbers all, double escape, boolean probability) {
        double value = all.values()[0];
        if (escape == 0 || value == Double.POSITIVE_INFINITY || (probability && escape < NOTHING)) {
            return Growth.Round.whole(one(value, all.errors()[0] + (probability ? escape : 0)));
        }
        double[] figures = probability ? new double[0] : new double[] {value};
        double edge = probability ? escape / value : escape;
        return new Growth.Round<>(all, figures, figures, edge, value > 0 ? 2 * all.errors()[0] / value : 0);
    }
}
