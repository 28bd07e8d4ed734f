package qbd.analysis.checking;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Indexed;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;
import qbd.modeling.properties.Formula;

/**
 * {@link Outcomes} at the start of an infinite chain. One path proves that an outcome is possible. That none exists has to be shown for the
 * states beyond every truncation too, where a path might still meet a state that decides it, or go on for ever.
 */
final class EndlessOutcomes {
    /** A search for a state that no rule rules out goes at least this far. */
    private static final int MIN_SEARCHED = 50_000;

    private final Description source;
    private final SparseChain chain;
    private final Solver solver;
    private final Set<String> warnings;
    private long states;

    EndlessOutcomes(Description source, SparseChain chain, Solver solver, Set<String> warnings) {
        this.source = source;
        this.chain = chain;
        this.solver = solver;
        this.warnings = warnings;
    }

    long states() {
        return states;
    }

    boolean meets(Formula.Asked asked, Formula.Threshold threshold) {
        boolean possible = isPossible(chain, asked, threshold.value() == 0);
        return Outcomes.meets(threshold, possible, possible);
    }

    private boolean isPossible(SparseChain from, Formula.Asked asked, boolean success) {
        if (asked instanceof Formula.Complement complement) {
            return isPossible(from, complement.path(), !success);
        }
        if (asked instanceof Formula.LongRun mean) {
            return recurs(
                    success
                            ? mean.value().expression()
                            : mean.value().expression().negated());
        }
        return new Frontier<Boolean>(source, from, asked, solver, warnings) {
            @Override
            public Optional<Round<Boolean>> solve() {
                return decide(this, asked, success).map(Round::whole);
            }

            @Override
            public QbdException unsettled(double change) {
                return new NotSolvedException("the chain is infinite, and its first " + states
                        + " states do not tell whether this probability is exactly " + (success ? 0 : 1)
                        + "; raise the limit on states, or ask for its value with =?");
            }
        }.settle(0).result();
    }

    private Optional<Boolean> decide(Frontier<?> frontier, Formula.Asked asked, boolean success) {
        states = Math.max(states, frontier.checker().graph.size);
        boolean proved = isPossibleWithin(frontier, asked, success, false);
        if (proved || !isPossibleWithin(frontier, asked, success, true)) {
            return Optional.of(proved);
        }
        Formula.Until until = (Formula.Until) asked;
        Expression deciding =
                success ? until.goal().expression() : until.hold().expression().negated();
        return deciding.isAlways(false) || isSearched(frontier.checker().graph, deciding)
                ? Optional.of(staysUndecided(until, success))
                : Optional.empty();
    }

    private static boolean isPossibleWithin(
            Frontier<?> frontier, Formula.Asked asked, boolean success, boolean hopeful) {
        Outcomes outcomes = frontier.checker().outcomes(asked, frontier.cut(), hopeful);
        return (success ? outcomes.maySucceed() : outcomes.mayFail()).get(0);
    }

    /** Whether the search has gone well past each value at which the condition or a rule turns. That is no proof, and a warning says so. */
    private boolean isSearched(Graph graph, Expression condition) {
        boolean past = graph.size >= MIN_SEARCHED
                && IntStream.of(chain.levelVariables()).allMatch(variable -> {
                    double[] state = graph.variables(0, new double[graph.table.variables()]);
                    state[variable] = 0;
                    double turn =
                            Math.max((double) chain.threshold(variable), Piece.lastTurn(condition, state, variable));
                    return IntStream.range(0, graph.size)
                            .anyMatch(each -> graph.table.value(each, variable) > 2 * turn);
                });
        if (past) {
            warnings.add("a probability was taken as exactly 0 or 1 because none of " + graph.size
                    + " states tells otherwise; the others were not searched");
        }
        return past;
    }

    /** Whether this outcome can come from a path that is never decided. A chain with a stationary distribution meets each recurrent state. */
    private boolean staysUndecided(Formula.Until until, boolean success) {
        if (until.to() < Double.POSITIVE_INFINITY || until.weak() != success) {
            return false;
        }
        return !recurs(
                success ? until.hold().expression().negated() : until.goal().expression());
    }

    /** Whether the condition holds in some state that the chain keeps coming back to. */
    private boolean recurs(Expression condition) {
        Stationary pi;
        try {
            pi = solver.stationary(source.withMeasures(Map.of()).modelWithMeasures());
        } catch (NoStationaryDistributionException e) {
            throw new NotSolvedException(
                    "whether this probability is exactly 0 or 1 depends on where the chain ends, and that is not known: "
                            + e.getMessage());
        }
        warnings.addAll(pi.report().warnings());
        long level = pi.quantile(0.5);
        double[] phases = pi.level(level);
        int phase = IntStream.range(0, phases.length)
                .boxed()
                .max(Comparator.comparingDouble(i -> phases[i]))
                .orElseThrow();
        int[] likely = source.model() instanceof SparseChain
                ? pi.state(level, phase)
                : Indexed.ints(source.phases().variables(level, phase));
        Formula always = new Formula(Expression.truth(true, condition.place()), List.of());
        Formula.Until reach =
                new Formula.Until(always, new Formula(condition, List.of()), false, 0, Double.POSITIVE_INFINITY);
        return isPossible(Graph.startingIn(chain, likely), reach, true);
    }
}
