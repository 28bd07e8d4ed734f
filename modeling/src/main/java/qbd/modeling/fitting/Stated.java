package qbd.modeling.fitting;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.numbers.gamma.LogGamma;
import org.apache.commons.numbers.rootfinder.BrentSolver;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.LogNormalDistribution;
import org.apache.commons.statistics.distribution.ParetoDistribution;
import org.apache.commons.statistics.distribution.TriangularDistribution;
import org.apache.commons.statistics.distribution.UniformContinuousDistribution;
import org.apache.commons.statistics.distribution.WeibullDistribution;
import qbd.InvalidInputException;
import qbd.internal.Text;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Source;

/** A time that is given by its moments, as in {@code mean=2,sd=1}, or by name, as in {@code uniform(1,3)}. */
public final class Stated {
    public static final String FORMS =
            "moments such as mean=2,sd=1, a distribution such as lognormal(mean=2,sd=3), or a log such as @times.csv";
    private static final Pattern CALL = Pattern.compile("\\s*([A-Za-z]+)\\s*\\((.*)\\)\\s*(?:,\\s*(phases\\s*=.*))?");
    private static final List<String> MOMENTS = List.of("mean", "rate", "sd", "variance", "scv", "cv");

    /** The parameters that each distribution takes in order, if they are not named. */
    private static final Map<String, List<String>> OWN = new TreeMap<>(Map.of(
            "lognormal", List.of("mu", "sigma"),
            "uniform", List.of("min", "max"),
            "gamma", List.of("shape", "scale"),
            "weibull", List.of("shape", "scale"),
            "pareto", List.of("shape", "scale"),
            "triangular", List.of("min", "mode", "max")));

    private final Source source;
    private final Values values;
    private final String name;
    private final Map<String, String> given = new LinkedHashMap<>();

    /** Works out the expressions, and minds their units. */
    public interface Values {
        double number(String text);

        /** Without a unit, the text is a rate or a time as the flag says. */
        double time(String text, boolean isRate);

        /** For a parameter that can have no unit, but depends on one. */
        void requireNoUnits(String parameter);
    }

    public Stated(Source source, Values values) {
        this.source = source;
        this.values = values;
        Matcher call = CALL.matcher(source.text());
        name = call.matches() ? call.group(1).toLowerCase(Locale.ROOT) : "";
        if (!name.isEmpty() && !OWN.containsKey(name)) {
            throw source.fault(
                    "there is no distribution \"" + name + "\"; " + Faults.suggestion(name, List.copyOf(OWN.keySet())));
        }
        List<String> own = OWN.getOrDefault(name, List.of("skewness"));
        List<String> known =
                Stream.of(own, MOMENTS, List.of("phases")).flatMap(List::stream).toList();
        String list =
                name.isEmpty() ? source.text() : call.group(2) + (call.group(3) == null ? "" : "," + call.group(3));
        for (String part : list.split(",(?![^(]*\\))", -1)) {
            String[] sides = part.split("=", 2);
            if (sides.length < 2 && (name.isEmpty() || given.size() >= own.size())) {
                throw source.fault(
                        name.isEmpty()
                                ? "G takes " + FORMS
                                : name + " takes " + String.join(" and ", own) + ", or mean and sd");
            }
            String key = sides.length < 2 ? own.get(given.size()) : sides[0].strip();
            if (!known.contains(key) || given.put(key, sides[sides.length - 1].strip()) != null) {
                throw source.fault(
                        known.contains(key)
                                ? key + " is given twice"
                                : "there is no \"" + key + "\"; " + Faults.suggestion(key, known));
            }
        }
    }

    /** Whether a text is moments or a named distribution, and so no expression. */
    public static boolean resembles(String text) {
        Matcher call = CALL.matcher(text);
        return text.matches("\\s*(mean|rate)\\s*=[^=].*")
                || (call.matches() && OWN.containsKey(call.group(1).toLowerCase(Locale.ROOT)));
    }

    public Optional<String> phases() {
        return Optional.ofNullable(given.get("phases"));
    }

    private double positive(String key, double value) {
        if (!(value > 0 && value < 1e100)) {
            throw source.fault("the " + key + " must be positive, not " + Text.number(value, 9));
        }
        return value;
    }

    private String text(String key) {
        return Objects.requireNonNull(given.get(key));
    }

    private double number(String key) {
        return values.number(text(key));
    }

    private double time(String key) {
        return values.time(text(key), key.equals("rate"));
    }

    private boolean has(String... keys) {
        return given.keySet().stream()
                .filter(key -> !key.equals("phases"))
                .collect(Collectors.toSet())
                .equals(Set.of(keys));
    }

    public Target target() {
        if (!name.isEmpty()) {
            return named();
        }
        Moments moments = moments("skewness");
        if (given.containsKey("skewness")) {
            moments = moments.withSkewness(number("skewness"));
            if (!(moments.skewness() > moments.leastSkewness())) {
                throw source.fault("with this spread, a time that is never negative has a skewness above "
                        + Text.number(moments.leastSkewness(), 6));
            }
        }
        return Target.of(source.text().strip(), moments, Optional.empty());
    }

    private Moments moments(String besides) {
        List<String> keys = given.keySet().stream()
                .filter(key -> !key.equals("phases") && !key.equals(besides))
                .sorted(Comparator.comparingInt(MOMENTS::indexOf))
                .toList();
        if (keys.size() != 2 || !keys.getFirst().matches("mean|rate") || MOMENTS.indexOf(keys.getLast()) < 2) {
            throw source.fault("give the mean and one of sd, scv and variance, as in mean=2,sd=1"
                    + (name.isEmpty()
                            ? "; with the mean alone, M is the usual choice"
                            : ", or else " + String.join(" and ", OWN.getOrDefault(name, List.of()))));
        }
        double mean = positive("mean", time(keys.getFirst()));
        String key = keys.getLast();
        if (key.equals("variance")) {
            values.requireNoUnits("variance");
        }
        double spread = key.equals("sd") ? time(key) : number(key);
        if (!(spread >= 0 && spread < 1e100)) {
            throw source.fault("the " + key + " cannot be " + Text.number(spread, 9));
        }
        double scv =
                switch (key) {
                    case "sd" -> Math.pow(spread / mean, 2);
                    case "variance" -> spread / mean / mean;
                    case "cv" -> spread * spread;
                    default -> spread;
                };
        if (scv > 1e8) {
            throw source.fault("the spread passes the limit of 10000 times the mean");
        }
        return new Moments(mean, scv, Double.NaN);
    }

    private Target named() {
        try {
            ContinuousDistribution law = has(OWN.getOrDefault(name, List.of()).toArray(String[]::new))
                    ? byParameters()
                    : byMoments(moments(""));
            if (law.getSupportLowerBound() < 0) {
                throw source.fault(
                        "this distribution reaches below 0, to " + Text.number(law.getSupportLowerBound(), 6));
            }
            double scv = law.getVariance() / law.getMean() / law.getMean();
            if (!(scv < 1e8)) {
                throw source.fault(
                        "its variance is infinite, or nearly, and so is the mean wait; a Pareto needs a shape above 2");
            }
            return Target.of(
                    source.text().strip(), new Moments(law.getMean(), scv, skewness(law, scv)), Optional.of(law));
        } catch (InvalidInputException e) {
            throw e;
        } catch (IllegalArgumentException e) {
            throw source.fault("there is no " + name + " distribution with these numbers: " + e.getMessage());
        }
    }

    private ContinuousDistribution byParameters() {
        return switch (name) {
            case "uniform" -> UniformContinuousDistribution.of(time("min"), time("max"));
            case "triangular" -> TriangularDistribution.of(time("min"), time("mode"), time("max"));
            case "gamma" -> GammaDistribution.of(number("shape"), time("scale"));
            case "weibull" -> WeibullDistribution.of(number("shape"), time("scale"));
            case "pareto" -> ParetoDistribution.of(time("scale"), number("shape"));
            default -> {
                values.requireNoUnits("mu");
                yield LogNormalDistribution.of(number("mu"), number("sigma"));
            }
        };
    }

    private ContinuousDistribution byMoments(Moments moments) {
        double mean = moments.mean();
        double scv = positive("spread", moments.scv());
        double reach = mean * Math.sqrt((name.equals("uniform") ? 3 : 6) * scv);
        return switch (name) {
            case "uniform" -> UniformContinuousDistribution.of(mean - reach, mean + reach);
            case "triangular" -> TriangularDistribution.of(mean - reach, mean, mean + reach);
            case "gamma" -> GammaDistribution.of(1 / scv, mean * scv);
            case "weibull" -> {
                double inverse = new BrentSolver(1e-15, 1e-15, 0)
                        .findRoot(x -> LogGamma.value(1 + 2 * x) - 2 * LogGamma.value(1 + x) - Math.log1p(scv), 0, 30);
                yield WeibullDistribution.of(1 / inverse, mean / Math.exp(LogGamma.value(1 + inverse)));
            }
            case "pareto" -> {
                double shape = 1 + Math.sqrt(1 + 1 / scv);
                yield ParetoDistribution.of(mean * (shape - 1) / shape, shape);
            }
            default -> LogNormalDistribution.of(Math.log(mean) - Math.log1p(scv) / 2, Math.sqrt(Math.log1p(scv)));
        };
    }

    private static double skewness(ContinuousDistribution law, double scv) {
        double spread = Math.sqrt(scv);
        return switch (law) {
            case UniformContinuousDistribution _ -> 0;
            case GammaDistribution _ -> 2 * spread;
            case LogNormalDistribution _ -> (3 + scv) * spread;
            case WeibullDistribution weibull ->
                Moments.ofRaw(
                                1,
                                1 + scv,
                                Math.exp(LogGamma.value(1 + 3 / weibull.getShape())
                                        - 3 * LogGamma.value(1 + 1 / weibull.getShape())))
                        .skewness();
            case ParetoDistribution pareto
            when pareto.getShape() > 3 ->
                2 * (1 + pareto.getShape()) / (pareto.getShape() - 3) * Math.sqrt(1 - 2 / pareto.getShape());
            default -> Double.NaN;
        };
    }
}
