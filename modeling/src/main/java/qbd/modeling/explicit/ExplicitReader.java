package qbd.modeling.explicit;

import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Entrywise;
import qbd.internal.Indexed;
import qbd.internal.Memory;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.description.Origin;
import qbd.modeling.description.PlainChain;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** PRISM's explicit files as a plain chain: the transitions, and the states, labels and rewards that lie beside them. */
public final class ExplicitReader {
    private static final Pattern KIND = Pattern.compile("Transitions \\((\\w+)\\)");
    private static final Pattern REWARD_NAME = Pattern.compile("Reward structure:? \"([^\"]+)\"");

    /** Rows that sum to 1 within this are probabilities, unless the file says otherwise. */
    private static final double ROUNDED = 1e-5;

    private final Optional<Path> file;
    private final Source source;
    private final Place top;
    private final Scope scope;
    private final Expression state;
    private final List<Path> files = new ArrayList<>();
    private final List<String> assumptions = new ArrayList<>();
    private final Map<String, Measure> measures = new LinkedHashMap<>();
    private final BitSet initial = new BitSet();
    private final CsrMatrix transitions;
    private final boolean discrete;

    private record Header(CsrMatrix entries, String comments) {}

    /** A text stands in for the file's content, and has nothing beside it. */
    public static Description read(Path file, Optional<Source> text, Scope scope) {
        return new ExplicitReader(file, text, scope).describe();
    }

    private ExplicitReader(Path named, Optional<Source> text, Scope scope) {
        this.scope = scope;
        file = Optional.of(named).filter(_ -> text.isEmpty());
        file.ifPresent(files::add);
        source = text.orElseGet(() -> Source.streamed(named));
        top = new Place(source, 1, 1);
        state = Expression.variable(0, false, top);
        Function<Lines, Header> reading = lines -> new Header(entries(lines, 0), lines.comments());
        Header read = text.map(given -> reading.apply(new Lines(given, new StringReader(given.text()))))
                .orElseGet(() -> Lines.read(named, reading));
        transitions = read.entries;
        discrete = isDiscrete(read.comments);
    }

    private boolean isDiscrete(String comments) {
        Matcher kind = KIND.matcher(comments);
        if (kind.find()) {
            if (!kind.group(1).matches("[CD]TMC")) {
                throw source.fault("only a DTMC or a CTMC is read, and this is of the kind " + kind.group(1));
            }
            return kind.group(1).equals("DTMC");
        }
        boolean stochastic =
                Arrays.stream(transitions.rowSums()).allMatch(sum -> sum == 0 || Math.abs(sum - 1) <= ROUNDED);
        if (stochastic) {
            assumptions.add(source.name() + ": its rows sum to 1, so it was read in discrete time; a first line"
                    + " \"# Transitions (CTMC)\" or \"# Transitions (DTMC)\" says which it is");
        }
        return stochastic;
    }

    /** @param states 0 for the transitions themselves, which set their number and must not be negative */
    private static CsrMatrix entries(Lines lines, int states) {
        int[] header = header(lines, states);
        CsrMatrix.Builder entries = new CsrMatrix.Builder(header[0], header[0]);
        forEach(lines, header[1], () -> {
            if (lines.words.size() > 4 || (states == 0 && lines.number(2) < 0)) {
                throw lines.fault("expected two states, and then a probability or a rate that is not negative");
            }
            entries.add(lines.index(0, header[0], "a state"), lines.index(1, header[0], "a state"), lines.number(2));
        });
        return entries.build();
    }

    private static int[] header(Lines lines, int states) {
        if (!lines.next() || lines.words.size() != 2) {
            throw lines.fault("expected the number of states and that of the lines which follow"
                    + (lines.words.size() == 3 ? "; models with choices are not read" : ""));
        }
        int count = lines.index(0, Integer.MAX_VALUE, "a number of states");
        if (count == 0 || (states > 0 && count != states)) {
            throw lines.fault(
                    "this is for " + count + " states, but the chain needs " + (states > 0 ? states : "at least 1"));
        }
        Memory.requireHeap(100.0 * count, "a chain of " + count + " states");
        return new int[] {count, lines.index(1, Integer.MAX_VALUE, "a number of lines")};
    }

    /** A file that was cut short would otherwise pass for another chain. */
    private static void forEach(Lines lines, int expected, Runnable line) {
        int count = 0;
        for (; lines.next(); count++) {
            line.run();
        }
        if (count != expected) {
            throw lines.fault("expected " + expected + " lines after the first, but there are " + count);
        }
    }

    private <T> Optional<T> beside(String ending, Function<Lines, T> reader) {
        return file.map(own -> own.resolveSibling(own.getFileName().toString().replaceFirst("\\.[^.]*$", "") + ending))
                .filter(Files::isRegularFile)
                .map(other -> {
                    files.add(other);
                    return Lines.read(other, reader);
                });
    }

    private Description describe() {
        int n = transitions.rows();
        scope.close(source);
        Map<String, Expression> names = new LinkedHashMap<>();
        List<String> states = beside(".sta", lines -> states(lines, names)).orElse(List.of());
        beside(".lab", this::labels).ifPresent(names::putAll);
        initial.set(0, initial.get(0) || initial.isEmpty());
        List<ChainInput.Rewards> rewards = rewards();
        double[] sums = transitions.rowSums();
        double[] diagonal = new double[n];
        // A state without transitions stays, as in PRISM.
        Arrays.setAll(diagonal, i -> discrete ? transitions.get(i, i) + (sums[i] == 0 ? 1 : 0) : 0);
        Description chain = PlainChain.of(
                Entrywise.withDiagonal(Matrix.ofStorage(transitions), diagonal),
                discrete ? "" : "continuous",
                initial,
                source,
                scope,
                Origin.NONE.from(files).assuming(assumptions));
        names.putIfAbsent("\"init\"", indicator(initial));
        if (states.isEmpty()) {
            names.put("x", Expression.sum(List.of(state, Expression.number(-1, top)), top));
        }
        names.forEach((name, value) -> scope.provide(name, top, () -> value));
        rewards.forEach(each -> measures.put(
                each.name() + (measures.containsKey(each.name()) ? "_rewards" : ""), Measure.of(each.inAll())));
        return chain.withMeasures(measures)
                .with(new ChainInput(
                        rewards,
                        Optional.of(() -> state.in(sums, false)),
                        n,
                        states,
                        OptionalInt.of(initial.cardinality()),
                        Optional.empty()));
    }

    private Expression indicator(BitSet states) {
        return state.in(Indexed.doubles(transitions.rows(), i -> states.get(i) ? 1 : 0), true);
    }

    /** Returns the name of each state, and notes each variable. */
    private List<String> states(Lines lines, Map<String, Expression> names) {
        int n = transitions.rows();
        List<String> variables = lines.next() ? List.copyOf(lines.words) : List.of();
        if (variables.isEmpty()
                || variables.contains("state")
                || !variables.stream().allMatch(name -> name.matches("[\\p{L}_].*"))) {
            throw lines.fault(
                    "expected the names of the variables, such as (x,y); the name state is taken by the row's number");
        }
        Memory.requireHeap((80 + 16.0 * variables.size()) * n, "the variables of " + n + " states");
        double[][] values = new double[variables.size()][n];
        BitSet truths = new BitSet();
        String[] described = new String[n];
        forEach(lines, n, () -> {
            int row = lines.index(0, n, "a state");
            if (lines.words.size() != variables.size() + 1 || described[row] != null) {
                throw lines.fault("expected a new state, with a value for each of " + String.join(", ", variables));
            }
            for (int v = 0; v < values.length; v++) {
                String word = lines.words.get(v + 1);
                truths.set(v, word.equals("true") || word.equals("false"));
                values[v][row] = truths.get(v) ? Boolean.compare(word.equals("true"), false) : lines.number(v + 1);
            }
            described[row] = IntStream.range(0, values.length)
                    .mapToObj(v -> variables.get(v) + "=" + lines.words.get(v + 1))
                    .collect(Collectors.joining(" "));
        });
        for (int v = 0; v < values.length; v++) {
            names.put(variables.get(v), state.in(values[v], truths.get(v)));
            measures.put(variables.get(v), Measure.of(state.in(values[v], false)));
        }
        return List.of(described);
    }

    private Map<String, Expression> labels(Lines lines) {
        List<String> header = lines.next() ? List.copyOf(lines.words) : List.of();
        int count = header.size() / 2;
        if (header.isEmpty()
                || header.size() % 2 != 0
                || IntStream.range(0, count).anyMatch(k -> !header.get(2 * k).equals("" + k))) {
            throw lines.fault("expected the labels with their numbers in order, such as 0=\"init\" 1=\"deadlock\"");
        }
        BitSet[] holding = new BitSet[count];
        Arrays.setAll(holding, _ -> new BitSet());
        while (lines.next()) {
            for (int word = 1; word < lines.words.size(); word++) {
                holding[lines.index(word, count, "a label")].set(lines.index(0, transitions.rows(), "a state"));
            }
        }
        Map<String, Expression> labels = new LinkedHashMap<>();
        for (int k = 0; k < count; k++) {
            String name = header.get(2 * k + 1);
            Expression label = indicator(holding[k]);
            labels.put("\"" + name + "\"", label);
            if (name.equals("init")) {
                initial.or(holding[k]);
            } else if (!name.equals("deadlock")) {
                measures.put(name + (measures.containsKey(name) ? "_label" : ""), Measure.of(label));
            }
        }
        return labels;
    }

    /** PRISM numbers the files from 1 if there are several. */
    private List<ChainInput.Rewards> rewards() {
        List<ChainInput.Rewards> all = new ArrayList<>();
        for (int number = 0; ; number++) {
            String suffix = number == 0 ? "" : Integer.toString(number);
            StringBuilder comments = new StringBuilder();
            Optional<double[]> inStates =
                    beside(suffix + ".srew", lines -> noting(comments, lines, stateRewards(lines)));
            Optional<double[]> ofTransitions =
                    beside(suffix + ".trew", lines -> noting(comments, lines, transitionRewards(lines)));
            if (inStates.isPresent() || ofTransitions.isPresent()) {
                Matcher name = REWARD_NAME.matcher(comments);
                Expression own = inStates.map(each -> state.in(each, false)).orElse(Expression.number(0, top));
                all.add(new ChainInput.Rewards(
                        name.find() ? name.group(1) : "rewards" + (all.size() + 1),
                        own,
                        ofTransitions
                                .map(each -> Expression.sum(List.of(own, state.in(each, false)), top))
                                .orElse(own)));
            } else if (number > 0) {
                return all;
            }
        }
    }

    private static double[] noting(StringBuilder comments, Lines lines, double[] rewards) {
        comments.append(lines.comments());
        return rewards;
    }

    private double[] stateRewards(Lines lines) {
        double[] rewards = new double[transitions.rows()];
        forEach(lines, header(lines, rewards.length)[1], () -> {
            if (lines.words.size() != 2) {
                throw lines.fault("expected a state and its reward");
            }
            rewards[lines.index(0, rewards.length, "a state")] += lines.number(1);
        });
        return rewards;
    }

    /** As what each state accumulates in a unit of time. */
    private double[] transitionRewards(Lines lines) {
        double[] rewards = new double[transitions.rows()];
        entries(lines, rewards.length).forEach((i, j, reward) -> rewards[i] += reward * transitions.get(i, j));
        return rewards;
    }
}
