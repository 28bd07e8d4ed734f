package qbd.analysis.figures;

import qbd.internal.Law;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.Passage;
import qbd.Report;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.delay.CheckedDelay;
import qbd.analysis.means.Mean;
import qbd.analysis.means.MeasureValues;
import qbd.analysis.means.Names;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/** The {@link Figure}s of one model. It solves only what they need, and that once. */
public final class Figures {
    private ModelSource source;
    private final Solver solver;
    private final Map<List<Long>, Passage> passages = new HashMap<>();
    private final Map<Boolean, CheckedDelay> delays = new HashMap<>();
    private final Set<String> warnings = new LinkedHashSet<>();
    private @Nullable Stationary pi;
    private @Nullable Map<String, Double> measures;
    private double error;

    public Figures(ModelSource source, Solver solver) {
        this.source = source;
        this.solver = solver;
    }

    /** These names, or else the variance and every mean that the model has unasked. */
    public static List<Figure> named(List<String> names, Description source) {
        List<String> usual = new ArrayList<>(Mean.all(source).keySet());
        usual.add(1, "levelVariance");
        List<String> plain =
                Stream.concat(usual.stream(), Stream.of("load", "decayRate")).toList();
        return (names.isEmpty() ? usual : names)
                .stream()
                        .map(name -> Figure.read(name, plain, source.inSeconds()))
                        .distinct()
                        .toList();
    }

    /**
     * The same for a sweep, with the service levels at these times after them. A queue gets the share that is served at
     * once if nothing is named.
     */
    public static List<Figure> named(List<String> names, List<String> times, Description source) {
        List<String> within =
                times.isEmpty() && names.isEmpty() && source.queue().isPresent() ? List.of("0") : times;
        return Stream.concat(
                        named(names, source).stream(),
                        within.stream()
                                .flatMap(time -> named(List.of("serviceLevel:" + time.strip()), source).stream()))
                .distinct()
                .toList();
    }

    public Stationary stationary() {
        if (pi == null) {
            source = source.withChain(solver);
            pi = solver.stationary(source.model());
            heed(pi.report());
        }
        return pi;
    }

    public Passage passage(Figure figure) {
        Passage passage = passages.computeIfAbsent(
                List.of(figure.level(0), figure.level(1)),
                _ -> solver.passage(source.description().modelWithMeasures(), figure.level(0), figure.level(1)));
        heed(passage.report());
        return passage;
    }

    private void heed(Report report) {
        warnings.addAll(report.warnings());
        error = Math.max(error, report.errorEstimate());
    }

    /** NaN if the model has no such figure, as a finite one without repeating levels has no load. */
    public double value(Figure figure) {
        if (figure.arguments().isEmpty()) {
            return plain(figure.name());
        }
        double argument = figure.arguments().getFirst();
        return switch (figure.kind()) {
            case "probability" -> stationary().probability(figure.level(0));
            case "tail" -> stationary().tail(figure.level(0));
            case "quantile" -> (double) stationary().quantile(argument);
            case "passage" -> {
                double[] times = passage(figure).meanTimes();
                yield times[figure.phase(times.length)];
            }
            case "serviceLevel" -> {
                Stationary solved = stationary();
                yield CheckedDelay.serviceLevel(source.description(), solved, argument, () -> delay(true));
            }
            default -> {
                Law law = delay(figure.kind().startsWith("wait"));
                yield figure.kind().endsWith("Tail") ? law.tail(argument) : law.quantile(argument);
            }
        };
    }

    private Law delay(boolean wait) {
        Stationary solved = stationary();
        CheckedDelay delay = delays.computeIfAbsent(
                wait,
                _ -> wait
                        ? CheckedDelay.waiting(source.description(), solved)
                        : CheckedDelay.sojourn(source.description(), solved));
        warnings.addAll(delay.warnings());
        return delay.law();
    }

    private double plain(String name) {
        Stationary solved = stationary();
        return switch (name) {
            case "meanLevel" -> solved.meanLevel();
            case "levelVariance" -> solved.levelVariance();
            case "load" -> solved.report().load().orElse(Double.NaN);
            case "decayRate" -> solved.decayRate();
            case "lossProbability" -> solved.lossProbability().orElse(Double.NaN);
            case "lastLevelProbability" ->
                source.model().lastLevel().stream()
                        .mapToDouble(solved::probability)
                        .findFirst()
                        .orElse(Double.NaN);
            default -> measures().getOrDefault(name, Double.NaN);
        };
    }

    private Map<String, Double> measures() {
        if (measures == null) {
            Stationary solved = stationary();
            MeasureValues found = MeasureValues.of(source.description(), solved);
            warnings.addAll(found.warnings());
            Map<String, Double> named = new HashMap<>();
            found.values()
                    .forEach((name, value) -> named.put(
                            source.description().measures().containsKey(name)
                                    ? Names.ofMeasure(name, source.description())
                                    : name,
                            value));
            measures = named;
        }
        return measures;
    }

    /** The largest relative error of the solves so far. */
    public double error() {
        return error;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }
}
