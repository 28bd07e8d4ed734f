package qbd.output;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CancellationException;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Text;
import qbd.modeling.description.Description;

/** The figures of a solution that were asked for. All are worked out before any is written. */
public record Summary(
        Stationary pi,
        Description source,
        Summary.Request request,
        Map<String, Double> measures,
        Map<String, Map<List<Long>, Double>> marginals,
        List<DelaySummary> delays,
        Optional<QueueSummary> queue,
        Console console) {
    private static final long MOST_LEVELS = 10_000_000;
    private static final int DEFAULT_LAST_LEVEL = 1_000;
    private static final double NEGLIGIBLE = 1e-16;

    /** What figures may differ by beyond their error, as they are rounded on different ways. */
    private static final double ROUNDING = 1e-9;

    private static final double ERROR_MARGIN = 100;
    private static final double UNDERFLOW = 1e-280;

    /** What to work out. {@code levels} is the last level to list, if one was named. */
    public record Request(
            @Nullable Long levels,
            boolean phases,
            List<Long> tails,
            List<Double> quantiles,
            boolean sojourn,
            List<Double> times) {
        /** Whether a table is to hold a queue's measures, rather than its levels. */
        public boolean asksPlanning(Description source) {
            return source.queue().isPresent() && !times.isEmpty() && levels == null && !phases;
        }

        List<Double> quantilesOrUsual() {
            return quantiles.isEmpty() ? List.of(0.5, 0.9, 0.99, 0.999) : quantiles;
        }

        public Request {
            if (!times.stream().allMatch(time -> time >= 0 && Double.isFinite(time))) {
                throw new InvalidInputException("--times needs finite times, from 0");
            }
            if ((levels != null && levels < 0) || tails.stream().anyMatch(level -> level < 0)) {
                throw new InvalidInputException("--levels and --tail need a level, from 0");
            }
            if (!quantiles.stream().allMatch(p -> p > 0 && p < 1)) {
                throw new InvalidInputException("--quantiles needs probabilities between 0 and 1, such as 0.99");
            }
        }
    }

    /** @param phases empty unless they were asked for */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Row(long level, double probability, double tail, double[] phases) {}

    public static List<String> variables(String marginal) {
        return Stream.of(marginal.split(",", -1)).map(String::strip).toList();
    }

    private Model model() {
        return source.model();
    }

    /** Such as "repeating from level 10". */
    String shape() {
        String detail = model().lastLevel().isPresent()
                ? ", levels 0 to " + model().lastLevel().getAsLong()
                : model() instanceof Qbd qbd
                        ? " from level " + qbd.boundaryLevels()
                        : model() instanceof BatchQbd batch ? " from level " + batch.boundaryLevels() : "";
        return source.shape() + detail + (source.remark().isEmpty() ? "" : "; " + source.remark());
    }

    /** The values of the variables in each of a row's states, for a sparse chain whose phases were asked for. */
    List<int[]> states(Row row) {
        return model() instanceof SparseChain
                ? IntStream.range(0, row.phases().length)
                        .mapToObj(phase -> pi.state(row.level(), phase))
                        .toList()
                : List.of();
    }

    boolean listsStates() {
        return request.phases() && model() instanceof SparseChain;
    }

    List<Row> rows() {
        Model model = model();
        BiFunction<Long, double[], double[]> spread =
                request.phases() ? new PhaseLabels(source).spreader() : (_, phases) -> phases;
        Long asked = request.levels();
        long last = Math.min(
                asked == null ? DEFAULT_LAST_LEVEL : asked, model.lastLevel().orElse(Long.MAX_VALUE));
        boolean whole = model.lastLevel().equals(OptionalLong.of(last));
        if (last > MOST_LEVELS) {
            throw new NotSolvedException(
                    "--levels passes the limit of " + MOST_LEVELS + "; use --tail for a level further out");
        }
        List<Row> rows = new ArrayList<>();
        for (long level = 0; level <= last; level++) {
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException();
            }
            console.step("listing levels", level, last);
            try {
                rows.add(new Row(
                        level,
                        pi.probability(level),
                        pi.tail(level),
                        request.phases() ? spread.apply(level, pi.level(level)) : new double[0]));
            } catch (NotSolvedException e) {
                // A list that nobody asked for ends where its figures are too rare to be had.
                if (asked != null || rows.isEmpty()) {
                    throw e;
                }
                break;
            }
            if (asked == null
                    && !whole
                    && rows.getLast().tail()
                            < (model instanceof SparseChain chain && chain.isFinite()
                                    ? Double.MIN_VALUE
                                    : NEGLIGIBLE)) {
                break;
            }
        }
        requireConsistent(rows);
        return rows;
    }

    /** Each tail is the next level and its tail together. */
    private void requireConsistent(List<Row> rows) {
        double slack = ROUNDING + ERROR_MARGIN * pi.report().errorEstimate();
        double from = 1;
        for (Row row : rows) {
            if (!(Math.abs(row.probability() + row.tail() - from) <= slack * from + UNDERFLOW)) {
                throw new NotSolvedException("the solution lost its accuracy: level " + row.level()
                        + " and those above it have the probability " + Text.number(from, 12) + ", but add up to "
                        + Text.number(row.probability() + row.tail(), 12) + ". Try another method");
            }
            from = row.tail();
        }
    }

    /** What only a finite model has, by its JSON key. */
    Map<String, Double> ofFiniteModel() {
        Map<String, Double> figures = new LinkedHashMap<>();
        model().lastLevel().ifPresent(last -> {
            figures.put("lastLevelProbability", pi.probability(last));
            if (source.losesArrivals()) {
                pi.lossProbability().ifPresent(loss -> figures.put("lossProbability", loss));
            }
        });
        return figures;
    }

    Map<Long, Double> tails() {
        Map<Long, Double> tails = new LinkedHashMap<>();
        request.tails().forEach(level -> tails.put(level, pi.tail(level)));
        return tails;
    }

    /** Of the default quantiles, those beyond the largest level that can be counted are left out. */
    Map<Double, Long> quantiles() {
        Map<Double, Long> quantiles = new LinkedHashMap<>();
        boolean asked = !request.quantiles().isEmpty();
        for (double p : request.quantilesOrUsual()) {
            if (asked || isCountable(p)) {
                quantiles.put(p, pi.quantile(p));
            }
        }
        return quantiles;
    }

    boolean isCountable(double p) {
        long largest = 1L << 61;
        return pi.meanLevel() < largest * (1 - p) || pi.tail(largest) < 1 - p;
    }
}
