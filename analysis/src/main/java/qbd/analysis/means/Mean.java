package qbd.analysis.means;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import qbd.Model;
import qbd.Reward;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Queue;

/** A figure that is the mean of a term, or the ratio of two such means. */
public record Mean(Term top, Optional<Term> bottom) {
    private static final Term.OfBlocks LEVEL = Term.ofLevel(1, 0, level -> (double) level);

    public static Mean of(Term term) {
        return new Mean(term, Optional.empty());
    }

    public List<Term> terms() {
        return bottom.map(other -> List.of(top, other)).orElse(List.of(top));
    }

    public double value(ToDoubleFunction<Term> meanOf) {
        return meanOf.applyAsDouble(top) / bottom.map(meanOf::applyAsDouble).orElse(1.0);
    }

    /** Those that a model has unasked, by their names in {@link Figures}. */
    public static Map<String, Mean> all(Description source) {

        Map<String, Mean> means = new LinkedHashMap<>(Map.of("meanLevel", of(LEVEL)));
        if (source.queue().isPresent()) {
            Model blocks = source.blocks();
            means.putAll(ofQueue(source.queue().get(), () -> blocks));
        } else if (source.model().lastLevel().isPresent()) {
            Model model = source.model();
            means.put("lastLevelProbability", probability(model.lastLevel().getAsLong()));
            loss(model).filter(_ -> source.losesArrivals()).ifPresent(loss -> means.put("lossProbability", loss));
        }
        source.measures().forEach((name, measure) -> {
            List<Term> terms =
                    measure.parts().stream().<Term>map(Term.Formula::new).toList();
            means.put(
                    Names.ofMeasure(name, source),
                    new Mean(terms.getFirst(), terms.stream().skip(1).findFirst()));
        });
        return means;
    }

    /** Without those that Little's law gives a queue, since it holds only in the long run. */
    public static Map<String, Mean> overTime(Description source) {
        Map<String, Mean> means = all(source);
        means.keySet()
                .removeIf(name -> name.matches("meanWait|meanSojourn|abandonment")
                        && !source.measures().containsKey(name));
        return means;
    }

    /** The names of {@link #all}, for which a queue needs no chain. */
    public static List<String> names(Description source) {
        if (source.hasChain() || source.queue().isEmpty()) {
            return List.copyOf(all(source).keySet());
        }
        Queue queue = source.queue().get();
        Queue endless =
                new Queue(queue.arrivals(), queue.servers(), OptionalLong.empty(), queue.customers(), queue.constant());
        return Stream.of(
                        Stream.of("meanLevel"),
                        ofQueue(endless, source::blocks).keySet().stream(),
                        source.measures().keySet().stream().map(name -> Names.ofMeasure(name, source)))
                .flatMap(names -> names)
                .distinct()
                .toList();
    }

    /** The times are by Little's law, over the customers who get in. */
    static Map<String, Mean> ofQueue(Queue queue, Supplier<Model> model) {
        Optional<Mean> loss = queue.capacity().isPresent() ? loss(model.get()) : Optional.empty();
        long servers = queue.servers().count();
        boolean endless = servers == Long.MAX_VALUE;
        Term waiting =
                !queue.hasRoom() ? Term.ZERO : Term.ofLevel(1, servers, level -> (double) Math.max(0, level - servers));
        Term throughput = Term.falling(model);
        Map<String, Mean> means = new LinkedHashMap<>();
        if (!endless) {
            means.put(
                    "utilisation",
                    of(Term.ofLevel(0, servers, level -> Math.min(1, (double) level / (double) servers))));
        }
        means.put("throughput", of(throughput));
        means.put("loss", loss.orElse(of(Term.ZERO)));
        double patience = queue.customers().patience();
        if (patience > 0) {
            means.put(
                    "abandonment",
                    new Mean(
                            new Term.OfBlocks(
                                    Reward.polynomial(
                                            1,
                                            endless ? 0 : servers,
                                            (level, _) -> patience * (double) Math.max(0, level - servers)),
                                    Term.Rates.QUITTING),
                            Optional.of(loss.flatMap(Mean::bottom).orElse(throughput))));
        }
        means.put(
                "meanBusyServers",
                of(endless ? LEVEL : Term.ofLevel(0, servers, level -> (double) Math.min(level, servers))));
        means.put("meanQueueLength", of(waiting));
        means.put("meanWait", new Mean(waiting, Optional.of(throughput)));
        means.put("meanSojourn", new Mean(LEVEL, Optional.of(throughput)));
        return means;
    }

    static Optional<Mean> loss(Model model) {
        return Reward.lost(model)
                .map(lost -> new Mean(
                        new Term.OfBlocks(lost, Term.Rates.LOST),
                        Reward.offered(model).map(offered -> new Term.OfBlocks(offered, Term.Rates.OFFERED))));
    }

    public static Mean probability(long level) {
        return of(Term.ofLevel(0, level + 1, each -> each == level ? 1 : 0));
    }

    public static Mean tail(long level) {
        return of(Term.ofLevel(0, level + 1, each -> each > level ? 1 : 0));
    }
}
