package qbd.output;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Qbd;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.Day;
import qbd.analysis.Evaluation;
import qbd.internal.Indexed;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.description.Description;
import qbd.modeling.text.Quantity;

/**
 * What {@code solve} shows of an evaluation.
 *
 * @param measures with a queue's service levels, if times were asked for
 */
public record SolutionView(
        Evaluation figures,
        Description source,
        SolutionView.Request request,
        Map<String, Double> measures,
        List<LawOutput> delays,
        Optional<QueueOutput> queue) {
    /**
     * What was asked for.
     *
     * @param levels the last to list
     * @param marginals each with the names of its variables
     */
    public record Request(
            OptionalLong levels,
            boolean phases,
            List<Long> tails,
            List<Double> quantiles,
            boolean sojourn,
            List<Double> times,
            List<String> writtenTimes,
            List<List<String>> marginals) {
        public Request {
            if (!times.stream().allMatch(time -> time >= 0 && Double.isFinite(time))) {
                throw new InvalidInputException("--times needs finite times, from 0");
            }
            if (levels.orElse(0) < 0 || tails.stream().anyMatch(level -> level < 0)) {
                throw new InvalidInputException("--levels and --tail need a level, from 0");
            }
            if (!quantiles.stream().allMatch(p -> p > 0 && p < 1)) {
                throw new InvalidInputException("--quantiles needs probabilities between 0 and 1, such as 0.99");
            }
        }

        /** Whether a table is to hold a queue's measures, rather than its levels. */
        public boolean asksPlanning(Description source) {
            return source.queue().isPresent() && !times.isEmpty() && levels.isEmpty() && !phases;
        }

        /** With each service level also under its time as that was written, which is how a sweep names it. */
        <T> Map<String, T> withWrittenTimes(Map<String, T> measures) {
            Map<String, T> all = new LinkedHashMap<>(measures);
            for (int k = 0; k < times.size(); k++) {
                T value = measures.get(Day.serviceLevel(times.get(k)));
                if (value != null && Quantity.read(writtenTimes.get(k)).isPresent()) {
                    all.putIfAbsent("serviceLevel:" + writtenTimes.get(k).strip(), value);
                }
            }
            return all;
        }

        public List<Double> shares() {
            return quantiles.isEmpty() ? LawOutput.USUAL_SHARES : quantiles;
        }
    }

    Stationary pi() {
        return figures.stationary();
    }

    /** Such as "repeating from level 10". */
    String shape() {
        boolean repeats = source.chain() instanceof Qbd || source.chain() instanceof BatchQbd;
        String start = repeats ? " from level " + LevelBlocks.firstRepeating(source.model()) : "";
        String detail = source.lastLevel().isPresent()
                ? ", levels 0 to " + source.lastLevel().getAsLong()
                : start;
        return source.shape() + detail + (source.remark().isEmpty() ? "" : "; " + source.remark());
    }

    List<Evaluation.Level> rows() {
        return figures.levels(request.levels(), request.phases());
    }

    boolean listsStates() {
        return request.phases() && source.chain() instanceof SparseChain;
    }

    /** The values of the variables in each of a row's states, for a sparse chain whose phases were asked for. */
    List<int[]> states(Evaluation.Level row) {
        return Indexed.list(listsStates() ? row.phases().length : 0, phase -> pi().state(row.level(), phase));
    }

    /** What only a finite model has, by its JSON key. */
    Map<String, Double> ofFiniteModel() {
        Map<String, Double> found = new LinkedHashMap<>();
        source.lastLevel().ifPresent(last -> {
            found.put("lastLevelProbability", pi().probability(last));
            if (source.losesArrivals()) {
                pi().lossProbability().ifPresent(loss -> found.put("lossProbability", loss));
            }
        });
        return found;
    }

    Map<Long, Double> tails() {
        Map<Long, Double> tails = new LinkedHashMap<>();
        request.tails().forEach(level -> tails.put(level, figures.tail(level).value()));
        return tails;
    }

    /** Of the default quantiles, those beyond the largest level that can be counted are left out. */
    Map<Double, Long> quantiles() {
        Map<Double, Long> quantiles = new LinkedHashMap<>();
        request.shares().stream()
                .filter(p -> !request.quantiles().isEmpty() || isCountable(p))
                .forEach(p -> quantiles.put(p, pi().quantile(p)));
        return quantiles;
    }

    boolean isCountable(double p) {
        long largest = 1L << 61;
        return pi().meanLevel() < largest * (1 - p) || pi().tail(largest) < 1 - p;
    }
}
