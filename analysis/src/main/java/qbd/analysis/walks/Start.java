package qbd.analysis.walks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Method;
import qbd.Solver;
import qbd.SparseChain;
import qbd.analysis.means.ExpressionMeans;
import qbd.analysis.means.SolvedModel;
import qbd.internal.Exploration;
import qbd.internal.Indexed;
import qbd.internal.StateTable;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.description.SparseForm;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.queues.Queue;
import qbd.modeling.text.Source;

/**
 * A distribution to start from.
 *
 * @param states by the values of their variables
 * @param error a bound on the sum of the errors of their probabilities
 */
public record Start(String description, Map<List<Long>, Double> states, double error) {
    private static final Pattern LONG_RUN = Pattern.compile("(?s)\\s*long-run\\s*(?::\\s*(\\w+)\\s*)?(?:,(.*))?");

    /** What typed probabilities may lack of 1, or have too much. */
    private static final double ROUNDED = 1e-6;

    /** States this rare are left out, and count as error. */
    private static final double NEGLIGIBLE = 1e-20;

    /** Whether a start is a distribution, and no single state. */
    public static boolean isSpread(String text) {
        return text.strip().startsWith("@") || text.strip().startsWith("long-run");
    }

    /** The model that may start anywhere: rules reach states that its blocks lack. */
    public static Description widest(Description source) {
        return source.origin().chain().rules().isPresent() ? SparseForm.of(source) : source;
    }

    /** Reads a state such as {@code L=5}, {@code @FILE}, or {@code long-run} with maybe {@code :ACTION} and {@code ,x=x+1}. */
    public static Start of(Description source, String text, Solver solver) {
        if (!isSpread(text)) {
            StateSpace space = StateSpace.of(source, text);
            return new Start(space.describeStart(), Map.of(values(space.variables(space.start())), 1.0), 0);
        }
        if (text.strip().startsWith("@")) {
            Path file = Path.of(text.strip().substring(1));
            Matrix table = SparseForm.table(source, file);
            Map<List<Long>, Double> states = new LinkedHashMap<>();
            for (double[] row : table.toArray()) {
                states.merge(values(Arrays.copyOf(row, row.length - 1)), row[row.length - 1], Double::sum);
            }
            return given(source, "the distribution in " + file, states, solver);
        }
        Matcher parts = LONG_RUN.matcher(text);
        if (!parts.matches()) {
            throw new InvalidInputException(
                    "--start takes long-run, or long-run:ACTION, and maybe changes after it such as ,x=x+1");
        }
        Start seen = longRun(source, Optional.ofNullable(parts.group(1)), solver);
        return parts.group(2) == null ? seen : seen.changed(source, parts.group(2), solver);
    }

    /** One whose probabilities add up to 1 but for rounding. */
    public static Start given(Description source, String description, Map<List<Long>, Double> states, Solver solver) {
        double sum = states.values().stream()
                .mapToDouble(p -> p >= 0 ? p : Double.NaN)
                .sum();
        if (!(Math.abs(sum - 1) <= ROUNDED)
                || states.keySet().stream()
                        .anyMatch(state ->
                                state.size() != source.scope().variables().size())) {
            throw new InvalidInputException(
                    "a start needs a value for each variable, and probabilities from 0 that add up to 1"
                            + (Double.isNaN(sum) ? "" : "; these add up to " + Text.number(sum, 9)));
        }
        return weighted(description, states, _ -> 1, 0).checked(source, solver);
    }

    static List<Long> values(double[] variables) {
        if (!Arrays.stream(variables).allMatch(value -> value == Math.rint(value) && Math.abs(value) < 1e18)) {
            throw new InvalidInputException(
                    "the variables of a start must be whole numbers, not " + Arrays.toString(variables));
        }
        return Arrays.stream(variables).mapToObj(value -> (long) value).toList();
    }

    static double[] variables(List<Long> values) {
        return values.stream().mapToDouble(value -> (double) value).toArray();
    }

    private static Start weighted(
            String description, Map<List<Long>, Double> states, ToDoubleFunction<double[]> weight, double error) {
        Map<List<Long>, Double> shares = new LinkedHashMap<>();
        states.forEach((state, p) -> shares.put(state, p * weight.applyAsDouble(variables(state))));
        double total = shares.values().stream().mapToDouble(p -> p).sum();
        if (!(total > 0)) {
            throw new InvalidInputException("in the long run that action never happens");
        }
        shares.replaceAll((_, p) -> p / total);
        int all = shares.size();
        shares.values().removeIf(p -> p < NEGLIGIBLE);
        return new Start(description, shares, error + NEGLIGIBLE * (all - shares.size()));
    }

    private static Start longRun(Description source, Optional<String> action, Solver solver) {
        ToDoubleFunction<double[]> weight =
                action.map(name -> rate(source, name)).orElse(_ -> 1);
        SolvedModel solved = SolvedModel.of(
                source.withModel(source.model()),
                Optional.empty(),
                solver.with(solver.options().withMethod(Method.AUTO)));
        Map<List<Long>, Double> states = new ExpressionMeans(solved.source(), solved.pi())
                .marginal(source.scope().variables());
        double total = states.values().stream().mapToDouble(p -> p).sum();
        double[] rates = states.keySet().stream()
                .map(Start::variables)
                .mapToDouble(weight)
                .toArray();
        List<Double> shares = List.copyOf(states.values());
        double mean = Indexed.sum(rates.length, i -> shares.get(i) * rates[i]);
        // An error in the sum may all lie where the action is fastest.
        double enlarged = Arrays.stream(rates).max().orElseThrow() / mean;
        double error =
                solved.pi().report().errorEstimate() * (solved.pi().report().isErrorAbsolute() ? enlarged : 1);
        return weighted(
                "the long run"
                        + action.map(name -> ", as " + name + " finds it").orElse(""),
                states,
                weight,
                2
                        * (error
                                + enlarged
                                        * (Math.abs(1 - total)
                                                + solved.pi().report().cutProbability())));
    }

    /** A model without actions has only the arrival, which is any move up, and in a queue also one that is turned away. */
    private static ToDoubleFunction<double[]> rate(Description source, String action) {
        if (source.origin().chain().rules().isPresent()) {
            Expression rate = source.origin().chain().rules().get().rateOf().apply(action);
            return state -> rate.finiteAt(state, source.scope().variables());
        }
        if (!action.equals("arrival")) {
            throw new InvalidInputException(
                    "only a PRISM model has actions; any other has long-run:arrival, and no " + action);
        }
        if (source.queue().isPresent()) {
            Queue queue = source.queue().get();
            return state -> queue.offered((long) state[0], (int) state[1] - 1);
        }
        StateSpace space = StateSpace.of(source, "");
        return state -> {
            int[] key = space.key(state);
            StateSpace.Row row = space.row(key);
            return Indexed.sum(
                    row.rates().length, k -> space.level(row.target(key, k)) > space.level(key) ? row.rates()[k] : 0);
        };
    }

    /** Each new value is worked out from the old state. */
    private Start changed(Description source, String changes, Solver solver) {
        Map<Integer, Expression> updates = new LinkedHashMap<>();
        for (String change : changes.split(",(?![^(]*\\))", -1)) {
            Source option = new Source("--start", change);
            String[] sides = change.split("=", 2);
            int variable = source.scope().variableIndex(sides[0].strip(), option);
            if (sides.length < 2 || updates.containsKey(variable)) {
                throw option.fault(sides[0].strip() + " needs one new value, after =");
            }
            updates.put(variable, source.scope().bind(Syntax.of(new Source("--start", sides[1]))));
        }
        Map<List<Long>, Double> moved = new LinkedHashMap<>();
        states.forEach((state, p) -> {
            double[] before = variables(state);
            double[] after = before.clone();
            updates.forEach((variable, value) ->
                    after[variable] = value.finiteAt(before, source.scope().variables()));
            moved.merge(values(after), p, Double::sum);
        });
        return new Start(description + ", with " + changes.strip(), moved, error).checked(source, solver);
    }

    private Start checked(Description source, Solver solver) {
        StateSpace space = StateSpace.of(widest(source), "");
        List<int[]> keys = new ArrayList<>(states.keySet().stream()
                .map(state -> space.key(variables(state)))
                .toList());
        if (source.origin().chain().rules().isEmpty()
                && source.model() instanceof SparseChain chain
                && chain.isFinite()) {
            StateTable listed =
                    new Exploration(chain, solver.options()).explore(_ -> true).states();
            keys.stream().filter(key -> listed.find(key) < 0).findFirst().ifPresent(key -> {
                throw space.noState(space.variables(key));
            });
        }
        return this;
    }
}
