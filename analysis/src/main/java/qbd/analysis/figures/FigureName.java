package qbd.analysis.figures;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.analysis.means.Mean;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Station;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Quantity;

/**
 * The name of one number that a model gives, such as {@code meanLevel}, {@code tail:100} or {@code passage:0:10}.
 *
 * @param kind the part before the colons
 * @param customers the index of the class that it is of, as {@code gold.meanWait} is; 0 without classes
 */
public record FigureName(String name, String kind, List<Double> arguments, int customers) {
    /** Those of a class that need no argument. */
    private static final List<String> OF_A_CLASS = List.of(
            "meanWait",
            "utilisation",
            "abandonment",
            "loss",
            "meanSojourn",
            "throughput",
            "waitVariance",
            "sojournVariance");

    /** The kinds that take arguments, each with an example. */
    private static final Map<String, String> FORMS = new TreeMap<>(Map.of(
            "probability",
            "3",
            "tail",
            "100",
            "quantile",
            "0.99",
            "passage",
            "0:10",
            "waitQuantile",
            "0.99",
            "sojournQuantile",
            "0.99",
            "serviceLevel",
            "2.5",
            "waitTail",
            "2.5",
            "sojournTail",
            "2.5"));

    /** These names, where {@code *} or none at all stands for the variance and every mean that the model has unasked. */
    public static List<FigureName> all(List<String> names, Description source) {
        if (source.hasClasses()) {
            return ofClasses(names.isEmpty() ? List.of("*") : names, source);
        }
        List<String> usual = new ArrayList<>(Mean.names(source));
        usual.add(1, "levelVariance");
        List<String> plain = new ArrayList<>(usual);
        plain.addAll(List.of("load", "decayRate"));
        plain.addAll(source.queue().isPresent() ? List.of("waitVariance", "sojournVariance") : List.of());
        return (names.isEmpty() ? usual : names)
                .stream()
                        .flatMap(name -> name.equals("*") ? usual.stream() : Stream.of(name))
                        .map(name -> read(name, plain, source.inSeconds()))
                        .distinct()
                        .toList();
    }

    /** A name without a class stands for that figure of each. */
    private static List<FigureName> ofClasses(List<String> names, Description source) {
        Station station = source.station().orElseThrow();
        List<String> usual = new ArrayList<>(OF_A_CLASS.subList(0, OF_A_CLASS.indexOf("throughput")));
        usual.removeIf(name -> (name.equals("abandonment") && !station.isImpatient())
                || (name.equals("loss") && station.capacity() == Long.MAX_VALUE));
        List<String> prefixes =
                station.classes().stream().map(each -> each.name() + ".").toList();
        List<FigureName> all = new ArrayList<>();
        for (String given : names) {
            Optional<String> own =
                    prefixes.stream().filter(given.strip()::startsWith).max(Comparator.comparingInt(String::length));
            String rest = given.strip().substring(own.orElse("").length());
            for (String prefix : own.map(List::of).orElse(prefixes)) {
                for (String name : rest.equals("*") ? usual : List.of(rest)) {
                    FigureName figure = read(name, OF_A_CLASS, source.inSeconds());
                    if (!figure.arguments.isEmpty() && !figure.kind.matches("serviceLevel|wait.*|sojourn.*")) {
                        throw new InvalidInputException("a class has waits and sojourn times, but no " + name);
                    }
                    all.add(new FigureName(
                            prefix + figure.name, figure.kind, figure.arguments, prefixes.indexOf(prefix)));
                }
            }
        }
        return all.stream().distinct().toList();
    }

    /**
     * @param plain the names that take no argument
     * @param inSeconds whether times have units
     */
    private static FigureName read(String given, List<String> plain, boolean inSeconds) {
        String name = given.strip();
        if (plain.contains(name)) {
            return new FigureName(name, name, List.of(), 0);
        }
        String[] parts = name.split(":", -1);
        if (!FORMS.containsKey(parts[0])) {
            throw new InvalidInputException("there is no figure \"" + name + "\"; "
                    + Faults.suggestion(
                            name,
                            Stream.concat(
                                            plain.stream(),
                                            FORMS.entrySet().stream()
                                                    .map(form -> form.getKey() + ":" + form.getValue()))
                                    .toList()));
        }
        if (parts[0].matches(".*Tail|serviceLevel")) {
            if (parts.length != 2 || parts[1].startsWith("-")) {
                throw new InvalidInputException(
                        "\"" + name + "\" is not of the form " + parts[0] + ":" + FORMS.get(parts[0]));
            }
            return new FigureName(name, parts[0], List.of(Quantity.time(parts[1], inSeconds, name)), 0);
        }
        List<Double> numbers = Stream.of(parts)
                .skip(1)
                .map(part -> part.matches("\\d+\\.?\\d*([eE][-+]?\\d{1,2})?|\\.\\d+")
                        ? Double.parseDouble(part)
                        : Double.NaN)
                .toList();
        String kind = parts[0];
        boolean fits = kind.equals("passage")
                ? (numbers.size() == 2 || (numbers.size() == 3 && numbers.getLast() >= 1))
                        && !numbers.get(0).equals(numbers.get(1))
                : numbers.size() == 1;
        if (!fits
                || !numbers.stream()
                        .allMatch(x -> kind.endsWith("uantile") ? x > 0 && x < 1 : x <= 1e15 && x == Math.rint(x))) {
            throw new InvalidInputException("\"" + name + "\" is not of the form " + kind + ":" + FORMS.get(kind));
        }
        return new FigureName(name, kind, numbers, 0);
    }

    public boolean is(String other) {
        return !arguments.isEmpty() && kind.equals(other);
    }

    /** What it is the mean of, given the model's usual means. */
    public Optional<Mean> mean(Map<String, Mean> usual) {
        if (is("tail") || is("probability")) {
            return Optional.of(is("tail") ? Mean.tail(level(0)) : Mean.probability(level(0)));
        }
        return Optional.ofNullable(usual.get(name));
    }

    public boolean isTime() {
        return kind.matches("meanWait|meanSojourn|passage|.*Quantile");
    }

    public long level(int argument) {
        return arguments.get(argument).longValue();
    }

    /** The index of the phase that a passage starts in, among so many. */
    public int phase(int phases) {
        long phase = arguments.size() > 2 ? level(2) : 1;
        if (phase > phases) {
            throw new InvalidInputException(name + ": level " + level(0) + " has only " + phases + " phases");
        }
        return (int) phase - 1;
    }
}
