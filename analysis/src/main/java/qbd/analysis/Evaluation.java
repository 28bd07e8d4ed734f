package qbd.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.Passage;
import qbd.Report;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.delay.CheckedDelay;
import qbd.analysis.direct.Delays;
import qbd.analysis.figures.FigureName;
import qbd.analysis.figures.Listing;
import qbd.analysis.means.ExpressionMeans;
import qbd.analysis.means.Names;
import qbd.analysis.means.SolvedModel;
import qbd.internal.Interruption;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;
import qbd.modeling.fitting.Candidate;
import qbd.modeling.fitting.Fit;
import qbd.modeling.queues.Queue;

/**
 * Every figure of one model in the long run. It solves only what they need, and that once. Not for several threads.
 *
 * <p>Any method that needs a solve throws what {@link Solver#stationary} does. Where a queue in Kendall's notation has no
 * small chain, {@link #figures} and {@link #measures} come from a closed form or a simulation. The other methods are always exact.
 */
public final class Evaluation {
    /** A probability from an iteration gets a warning if its relative error may be larger. */
    private static final double DOUBTFUL = 1e-4;

    private static final long USUAL_LAST_LEVEL = 1_000;
    private static final double NEGLIGIBLE = 1e-16;

    private final Description source;
    private final Solver solver;
    private final Optional<Stationary> given;
    private final Optional<QueueRoutes> routes;
    private final Map<List<Long>, Passage> passages = new HashMap<>();
    private final Map<Boolean, Delay> delays = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private @Nullable SolvedModel solved;
    private @Nullable Map<String, Double> measures;

    /**
     * One number.
     *
     * @param value NaN if the model has no such figure, as a finite one without repeating levels has no load
     * @param error an estimate of its relative error
     * @param interval its confidence interval, if it was simulated
     */
    public record Figure(String name, double value, double error, Optional<Estimate> interval) {
        Figure(String name, double value, double error) {
            this(name, value, error, Optional.empty());
        }
    }

    /**
     * One level of a list.
     *
     * @param tail the probability of all higher levels
     * @param phases by their numbers in the source, or in a sparse chain by {@link Stationary#state}; empty unless asked for
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Level(long level, double probability, double tail, double[] phases) {}

    private Evaluation(Description source, Optional<Stationary> given, Solver solver, Sampling sampling) {
        routes = source.station().filter(_ -> given.isEmpty()).map(_ -> new QueueRoutes(source, solver, sampling));
        if (routes.isEmpty() && sampling.when() == Sampling.When.ALWAYS) {
            throw new InvalidInputException(
                    "only a queue in Kendall's notation is simulated customer by customer; for other models use simulate");
        }
        this.source = source;
        this.given = given;
        this.solver = solver;
    }

    /** {@return the figures of this source} Under a method for sparse chains it is taken as one. */
    public static Evaluation of(ModelSource source, Solver solver) {
        return of(source, solver, Sampling.USUAL);
    }

    /** {@return the same, where a queue is simulated as this says} */
    public static Evaluation of(ModelSource source, Solver solver, Sampling sampling) {
        return new Evaluation(
                (solver.options().method().isSparse() ? source.asSparseChain() : source).description(),
                Optional.empty(),
                solver,
                sampling);
    }

    static Evaluation given(ModelSource source, Stationary pi) {
        return new Evaluation(source.description(), Optional.of(pi), Solver.best(), Sampling.USUAL);
    }

    private SolvedModel solved() {
        if (solved == null) {
            solved = SolvedModel.of(source, given, solver);
            warnings.addAll(given.isPresent() ? List.of() : solved.pi().report().warnings());
        }
        return solved;
    }

    /** {@return the distribution of the level, with the report of its solve} */
    public Stationary stationary() {
        return solved().pi();
    }

    /**
     * {@return the figure of this name} That is {@code meanLevel}, {@code levelVariance}, {@code load}, {@code decayRate},
     * {@code lossProbability}, {@code lastLevelProbability} or a measure; or of the form {@code probability:3},
     * {@code tail:100}, {@code quantile:0.99}, {@code passage:0:10}, {@code serviceLevel:20s}, {@code waitTail:2.5},
     * {@code waitQuantile:0.99}, {@code sojournTail:2.5} or {@code sojournQuantile:0.99}.
     *
     * @throws qbd.InvalidInputException if there is none of this name
     */
    public Figure figure(String name) {
        return figures(List.of(name)).getFirst();
    }

    /**
     * {@return the figures of these names, from one solve or simulation} The name {@code *} stands for all means. A queue also
     * has {@code waitVariance} and {@code sojournVariance}. With classes, a name such as {@code gold.meanWait} is that of one,
     * and {@code meanWait} stands for that of each.
     *
     * @throws qbd.InvalidInputException if there is none of some name
     */
    public List<Figure> figures(List<String> names) {
        return figures(FigureName.all(names, source), (_, _) -> false);
    }

    /** @param settled whether a simulated figure's interval is good enough, however wide */
    List<Figure> figures(List<FigureName> names, BiPredicate<FigureName, Estimate> settled) {
        Optional<QueueRoutes> others = routes.filter(each -> names.stream().allMatch(each::gives));
        if (others.isEmpty() || others.get().prefersChain()) {
            try {
                return names.stream().map(this::figure).toList();
            } catch (NotSolvedException e) {
                others.orElseThrow(() -> e).giveUpExact(e);
            }
        }
        List<Figure> found = others.orElseThrow().figures(names, settled);
        warnings.addAll(others.get().warnings());
        return found;
    }

    /** {@return whether {@link #figures} would solve the model's chain, as far as its size tells} */
    public boolean solvesChain() {
        return routes.map(QueueRoutes::prefersChain).orElse(true);
    }

    /** {@return whether they may come from a simulation where that fails} */
    public boolean maySimulate() {
        return routes.filter(QueueRoutes::maySimulate).isPresent();
    }

    /** {@return how the figures so far were found, in words that begin with the method's name} */
    public String method() {
        return routes.flatMap(QueueRoutes::description)
                .orElseGet(() -> stationary().report().method() + " ("
                        + stationary().report().methodReason() + ")");
    }

    Figure figure(FigureName figure) {
        if (figure.is("passage")) {
            Passage passage = passage(figure);
            double[] times = passage.meanTimes();
            return new Figure(
                    figure.name(),
                    times[figure.phase(times.length)],
                    passage.report().errorEstimate());
        }
        Stationary pi = stationary();
        if (figure.is("tail") || figure.is("probability")) {
            return figure.is("tail")
                    ? tail(figure.level(0))
                    : probability(figure.name(), pi.probability(figure.level(0)));
        }
        double value = figure.arguments().isEmpty() ? plain(figure.name(), pi) : at(figure);
        return new Figure(figure.name(), value, pi.report().errorEstimate());
    }

    /** {@return the probability of all levels above this one} */
    public Figure tail(long level) {
        return probability("tail:" + level, stationary().tail(level));
    }

    private Figure probability(String name, double value) {
        Report report = stationary().report();
        double error = report.errorEstimate() / (report.isErrorAbsolute() && value > 0 ? value : 1);
        if (error > Math.max(DOUBTFUL, report.errorEstimate())) {
            warnings.add(name + " is proved only to within " + Text.number(report.errorEstimate(), 1)
                    + "; sparse-lu gives small values componentwise accuracy");
        }
        return new Figure(name, value, error);
    }

    private double at(FigureName figure) {
        double argument = figure.arguments().getFirst();
        return switch (figure.kind()) {
            case "quantile" -> (double) stationary().quantile(argument);
            case "serviceLevel" -> CheckedDelay.serviceLevel(solved(), argument, () -> waiting().law);
            default -> Delays.figure(figure, whole -> (whole ? sojourn() : waiting()).law);
        };
    }

    private double plain(String name, Stationary pi) {
        return switch (name) {
            case "meanLevel" -> pi.meanLevel();
            case "levelVariance" -> pi.levelVariance();
            case "waitVariance" -> waiting().variance();
            case "sojournVariance" -> sojourn().variance();
            case "load" -> pi.report().load().orElse(Double.NaN);
            case "decayRate" -> pi.decayRate();
            case "lossProbability" -> pi.lossProbability().orElse(Double.NaN);
            case "lastLevelProbability" ->
                source.lastLevel().stream()
                        .mapToDouble(pi::probability)
                        .findFirst()
                        .orElse(Double.NaN);
            default ->
                exactMeasures()
                        .getOrDefault(
                                source.measures().containsKey(name) ? name : name.replaceFirst("^measures\\.", ""),
                                Double.NaN);
        };
    }

    Passage passage(FigureName figure) {
        Passage passage = passages.computeIfAbsent(
                List.of(figure.level(0), figure.level(1)),
                _ -> solver.passage(source.modelWithMeasures(), figure.level(0), figure.level(1)));
        warnings.addAll(passage.report().warnings());
        return passage;
    }

    /** {@return those of a queue in Kendall's notation, and then those of the source in its order} */
    public Map<String, Double> measures() {
        if (solvesChain() || !source.measures().isEmpty()) {
            return exactMeasures();
        }
        Map<String, Double> values = new LinkedHashMap<>();
        figures(List.of("*")).stream()
                .filter(figure -> !Names.isBuiltIn(figure.name))
                .forEach(figure -> values.put(figure.name, figure.value));
        return Collections.unmodifiableMap(values);
    }

    private Map<String, Double> exactMeasures() {
        if (measures == null) {
            Map<String, Double> values = new LinkedHashMap<>(
                    source.queue().isPresent() ? solved().queue().measures() : Map.of());
            ExpressionMeans means = new ExpressionMeans(solved().source(), stationary());
            values.putAll(means.all());
            warnings.addAll(means.warnings());
            measures = Collections.unmodifiableMap(values);
        }
        return measures;
    }

    /**
     * {@return the joint distribution of some of the source's variables, by their values in order} In a truncation each
     * probability is right to the tolerance beside 1; ask for one as a measure to get it right beside itself.
     *
     * @throws qbd.InvalidInputException if the source has no such variable
     */
    public Map<List<Long>, Double> marginal(List<String> variables) {
        return new ExpressionMeans(solved().source(), stationary()).marginal(variables);
    }

    /** {@return the probability of each phase over all levels, by its number in the source; none for a sparse chain} */
    public double[] phaseMarginal() {
        return new Listing(solved().source(), stationary()).marginal();
    }

    /**
     * {@return the levels from 0 to the last} Without one, the list ends where the rest is negligible, or at level 1000.
     *
     * @throws NotSolvedException beyond ten million levels, or if they do not add up to their tails
     */
    public List<Level> levels(OptionalLong last, boolean withPhases) {
        Listing listing = new Listing(solved().source(), stationary());
        boolean whole = last.isPresent() || source.lastLevel().orElse(Long.MAX_VALUE) <= USUAL_LAST_LEVEL;
        double rest = source.chain() instanceof SparseChain chain && chain.isFinite() ? 0 : NEGLIGIBLE;
        List<Level> levels = new ArrayList<>();
        listing.forEach(
                last.orElse(USUAL_LAST_LEVEL), whole ? -1 : rest, last.isEmpty(), (level, probability, tail) -> {
                    Interruption.step(solver.options(), "listing levels", level, last.orElse(0));
                    levels.add(new Level(level, probability, tail, withPhases ? listing.phases(level) : new double[0]));
                });
        return levels;
    }

    /**
     * {@return the time before service starts, of those who get in}
     *
     * @throws qbd.InvalidInputException unless the source is in Kendall's notation
     * @throws NotSolvedException if that would take more than some seconds
     */
    public Delay waiting() {
        return delays.computeIfAbsent(true, _ -> new Delay(CheckedDelay.waiting(solved()), Optional.of(solved())));
    }

    /**
     * {@return the time from arrival to departure} Any model but a queue in Kendall's notation is read as one whose
     * customers arrive with the transitions up, and leave in the same order with those down.
     *
     * @throws qbd.InvalidInputException unless the level changes by one at a time
     * @throws NotSolvedException if that would take more than some seconds
     */
    public Delay sojourn() {
        Delay sojourn = delays.computeIfAbsent(false, _ -> new Delay(CheckedDelay.sojourn(solved()), Optional.empty()));
        warnings.addAll(sojourn.warnings());
        return sojourn;
    }

    /**
     * {@return the same queue under other fits of a G, by their labels} They show how far the answer depends on the fit.
     * One that is too large to solve is left out.
     *
     * @param side "arrival" or "service"
     */
    public Map<String, Evaluation> otherFits(String side) {
        Map<String, Evaluation> others = new LinkedHashMap<>();
        Fit fit = source.origin().input().fits().get(side);
        for (Candidate other : fit == null || solved().written().isPresent() ? List.<Candidate>of() : fit.others()) {
            Queue queue = source.queue().orElseThrow();
            try {
                Description changed = source.withQueue(
                        side.equals("arrival")
                                ? queue.withArrivals(other.process())
                                : queue.withService(other.process()));
                if (changed.hasChain() || !queue.isMarkovian()) {
                    Evaluation figures = of(ModelSource.of(changed), solver);
                    figures.measures();
                    others.put(other.label(), figures);
                }
            } catch (NotSolvedException _) {
                // The comparison goes without it.
            }
        }
        return others;
    }

    /**
     * {@return the closed classes of a finite chain, the likeliest first}
     *
     * @param start such as {@code x=0,y=2}; or empty for the source's first initial state
     * @throws qbd.InvalidInputException if the chain is infinite, or has no such state
     */
    public List<ClosedClass> closedClasses(String start) {
        return ClosedClass.of(source, start, solver);
    }

    /** {@return what the user should know of the figures so far} */
    public List<String> warnings() {
        return List.copyOf(warnings);
    }
}
