package qbd.analysis.means;

import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import qbd.Model;
import qbd.Reward;
import qbd.Stationary;
import qbd.modeling.queues.Queue;

/**
 * A queue in Kendall's notation with its distribution, in the numbering of its blocks whichever method found it.
 *
 * @param isSparse whether it was solved as a sparse chain, which lists only the states that it reaches
 */
public record SolvedQueue(Queue queue, Model blocks, Stationary pi, boolean isSparse) {

    public double[] level(long level) {
        double[] listed = pi.level(level);
        if (!isSparse) {
            return listed;
        }
        double[] phases = new double[blocks.phases(level)];
        for (int i = 0; i < listed.length; i++) {
            phases[pi.state(level, i)[1] - 1] = listed[i];
        }
        return phases;
    }

    private double meanOf(Term term) {
        Reward reward = ((Term.OfBlocks) term).reward();
        return isSparse ? pi.meanOf(state -> reward.at(state[0], state[1] - 1)) : pi.mean(reward);
    }

    /** The rate at which customers get in. */
    public double throughput() {
        return meanOf(Term.falling(() -> blocks));
    }

    /** The share of the arrivals that get in. */
    public double admitted() {
        return Mean.loss(blocks)
                .flatMap(Mean::bottom)
                .map(offered -> Math.min(1, throughput() / meanOf(offered)))
                .orElse(1.0);
    }

    public double meanWait() {
        return Objects.requireNonNull(measures().get("meanWait"));
    }

    public Map<String, Double> measures() {
        IdentityHashMap<Term, Double> known = new IdentityHashMap<>();
        Map<String, Double> measures = new LinkedHashMap<>();
        Mean.ofQueue(queue, () -> blocks)
                .forEach((name, mean) -> measures.put(
                        name,
                        name.equals("loss") && !isSparse
                                ? pi.lossProbability().orElse(0)
                                : mean.value(term -> known.computeIfAbsent(term, this::meanOf))));
        measures.computeIfPresent("utilisation", (_, share) -> Math.min(1, share));
        return measures;
    }
}
