package qbd.analysis.checking;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.means.ExpressionMeans;
import qbd.internal.Indexed;
import qbd.internal.Subchain;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.expressions.Expression;
import qbd.modeling.properties.Formula;

/** Properties of a chain too large to list, at its start. */
final class Truncating {
    private final Description source;
    private final SparseChain chain;
    private final Solver solver;
    private final Set<String> warnings;
    private long states;
    private boolean bounded;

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
        Answer answer = Answer.over(found, new int[] {0}, formula.isCondition(), states);
        return bounded && formula.expression().isVariable(chain.start().length) ? answer.bounded() : answer;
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
        double[] variables = Arrays.copyOf(Indexed.doubles(chain.start()), chain.start().length + operators.size());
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
                : truncated(query);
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

    private Subchain.Numbers truncated(Formula.Query query) {
        TruncatedQuery truncations = new TruncatedQuery(source, chain, query, solver, warnings);
        TruncatedQuery.Value found = truncations.answer();
        states = Math.max(states, truncations.checker().graph.size);
        bounded |= found.isBounded();
        return one(found.value(), found.error());
    }
}
