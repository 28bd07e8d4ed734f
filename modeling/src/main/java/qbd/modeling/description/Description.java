package qbd.modeling.description;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.SparseChain;
import qbd.internal.Indexed;
import qbd.modeling.blocks.Phases;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.Station;

/**
 * A model with what its source says beyond the rates.
 *
 * @param chain none for a queue that has none, or whose chain is too large to build unasked
 * @param remark what else to know of its shape, such as which variable is the level
 * @param losesArrivals whether the source says what arrives at a last level
 */
public record Description(
        @Nullable Model chain,
        String remark,
        Scope scope,
        Map<String, Measure> measures,
        Phases phases,
        boolean losesArrivals,
        Optional<Queue> queue,
        Origin origin) {
    public Description(
            Model model, String remark, Scope scope, Map<String, Measure> measures, Phases phases, Origin origin) {
        this(model, remark, scope, measures, phases, false, Optional.empty(), origin);
    }

    public boolean hasChain() {
        return chain != null;
    }

    /** Empty if the levels have no end. */
    public OptionalLong lastLevel() {
        return chain == null ? queue.map(Queue::capacity).orElse(OptionalLong.empty()) : chain.lastLevel();
    }

    /** Refuses a queue that is no Markov chain. */
    public Model model() {
        if (chain != null) {
            return chain;
        }
        return origin.input()
                .deferred()
                .orElseThrow(
                        () -> new InvalidInputException(
                                hasClasses()
                                        ? "a queue with classes has solve and sweep, but no blocks, states or paths"
                                        : "a queue with constant times or a general patience is no Markov chain, so it has no blocks, states or"
                                                + " paths. solve and sweep answer for it, and an Erlang such as E20 in place of D comes near"))
                .get();
    }

    public Optional<Station> station() {
        return origin.input().station();
    }

    public boolean hasClasses() {
        return station().filter(Station::hasClasses).isPresent();
    }

    /** The model, or for a queue in sparse form the blocks that it was made from. */
    public Model blocks() {
        return chain instanceof SparseChain && queue.isPresent() ? queue.get().model() : model();
    }

    public boolean isDiscrete() {
        return chain != null && chain.isDiscrete();
    }

    public List<Path> files() {
        return origin.files();
    }

    public Description from(Path... sources) {
        return new Description(
                chain, remark, scope, measures, phases, losesArrivals, queue, origin.from(List.of(sources)));
    }

    public Description with(ChainInput input) {
        return new Description(chain, remark, scope, measures, phases, losesArrivals, queue, origin.with(input));
    }

    public Description withModel(Model other) {
        return new Description(other, remark, scope, measures, phases, losesArrivals, queue, origin);
    }

    /** The model, told of the measures that a truncation has to get right. */
    public Model modelWithMeasures() {
        if (!(chain instanceof SparseChain given) || given.isFinite()) {
            return model();
        }
        SparseChain asked = queue.filter(Queue::hasRoom)
                .map(each -> given.withQuantity(
                        state -> (double) Math.max(0, state[0] - each.servers().count())))
                .orElse(given);
        for (Expression part : measures.values().stream()
                .flatMap(measure -> measure.parts().stream())
                .toList()) {
            asked = asked.withQuantity(state -> part.finiteAt(Indexed.doubles(state), scope.variables()));
        }
        return asked;
    }

    public Description withMeasure(String name, Measure measure) {
        Map<String, Measure> more = new LinkedHashMap<>(measures);
        more.put(name, measure);
        return withMeasures(more);
    }

    public Description withMeasures(Map<String, Measure> more) {
        return new Description(chain, remark, scope, more, phases, losesArrivals, queue, origin);
    }

    /** One of {@code finite}, {@code repeating}, {@code level-dependent} and {@code sparse}. */
    public String shape() {
        if (chain instanceof SparseChain sparse && !sparse.isFinite()) {
            return scope.variables().equals(Scope.LEVEL_AND_PHASE) ? "level-dependent" : "sparse";
        }
        if (chain instanceof SparseChain || lastLevel().isPresent()) {
            return "finite";
        }
        boolean repeats =
                chain == null ? queue.map(Queue::repeats).orElse(true) : !(chain instanceof LevelDependentQbd);
        return repeats ? "repeating" : "level-dependent";
    }

    /** A refusal in the words of this source. */
    public NoStationaryDistributionException explain(NoStationaryDistributionException refusal) {
        double load = refusal.load().orElse(Double.NaN);
        if (refusal.load().isEmpty() && shape().equals("finite")) {
            return new NoStationaryDistributionException(refusal.getMessage()
                    + ". solve --closed-classes gives each class, its distribution, and the chance of ending in it");
        }
        return queue.isPresent() && Double.isFinite(load)
                ? new NoStationaryDistributionException(queue.get().overload(load), load)
                : refusal;
    }

    /** Whether its rates have units, so that its times are in seconds. */
    public boolean inSeconds() {
        return origin.input().inSeconds();
    }

    /** The same measures on another queue. */
    public Description withQueue(Queue other) {
        return new Description(
                other.isSmall() ? other.model() : null,
                remark,
                scope,
                measures,
                phases,
                losesArrivals,
                Optional.of(other),
                origin.with(new QueueInput(
                        inSeconds(),
                        origin.input().units(),
                        origin.input().arrivals(),
                        origin.input().service(),
                        Optional.empty(),
                        Optional.empty())));
    }
}
