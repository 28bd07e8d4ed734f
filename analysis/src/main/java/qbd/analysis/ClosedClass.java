package qbd.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.analysis.checking.Endings;
import qbd.analysis.checking.Graph;
import qbd.internal.Indexed;
import qbd.internal.Subchain;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;

/**
 * States that lead to each other and to no others.
 *
 * @param chance of ending in them from the start
 * @param states as they are named, with their values and their probabilities once the chain is there
 */
public record ClosedClass(double chance, List<State> states, Map<String, Double> measures, double error) {
    /** One of its states. */
    public record State(String name, List<Integer> values, double probability) {}

    /** Those of a finite chain, the likeliest first. Of several initial states the first is the start, unless one is given. */
    static List<ClosedClass> of(Description source, String start, Solver solver) {
        SparseChain chain = Graph.chainOf(source, start);
        if (!chain.isFinite()) {
            throw new InvalidInputException(
                    "only the closed classes of a finite chain can be listed; give its variables ranges, or ask check for P=? [ F ... ]");
        }
        Graph graph = Graph.ofAll(source, chain, solver);
        Endings endings = new Endings(graph);
        double[] first = new double[graph.size];
        first[0] = 1;
        Subchain.Numbers times =
                endings.accumulated(endings.passing(), first, Subchain.Numbers.exact(new double[graph.size]), true);
        double[] variables = new double[graph.table.variables()];
        List<ClosedClass> classes = new ArrayList<>();
        for (int[] members : graph.closedClasses()) {
            Subchain.Evolved pi = endings.distribution(members);
            double chance = Arrays.stream(members)
                    .mapToDouble(state -> first[state] + graph.reversed().times(state, times.values()))
                    .sum();
            double doubt = Arrays.stream(members)
                    .mapToDouble(state -> graph.reversed().times(state, times.errors()))
                    .sum();
            ToDoubleFunction<Expression> mean = value -> Indexed.sum(
                    members.length,
                    i -> pi.values()[i]
                            * value.finiteAt(
                                    graph.variables(members[i], variables),
                                    source.scope().variables()));
            Map<String, Double> measures = new LinkedHashMap<>();
            source.measures()
                    .forEach((name, measure) -> measures.put(
                            name,
                            mean.applyAsDouble(measure.parts().getFirst())
                                    / measure.given().map(mean::applyAsDouble).orElse(1.0)));
            List<State> states = new ArrayList<>();
            for (int member : members) {
                List<Integer> values =
                        IntStream.of(graph.table.get(member)).boxed().toList();
                states.add(new State(graph.describe(member), values, pi.values()[states.size()]));
            }
            double error = pi.relative() + pi.absolute() + (chance > 0 ? doubt / chance : 0);
            classes.add(new ClosedClass(Math.min(1, chance), states, measures, error));
        }
        classes.sort(Comparator.comparingDouble(each -> -each.chance()));
        return classes;
    }
}
