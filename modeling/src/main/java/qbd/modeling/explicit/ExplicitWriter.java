package qbd.modeling.explicit;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.SparseChain;
import qbd.internal.CsrMatrix;
import qbd.internal.Exploration;
import qbd.internal.OutputFile;
import qbd.internal.StateTable;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Program;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.text.Source;

/** Writes the explored states of a sparse chain as PRISM's explicit files, in the order of their variables. */
public final class ExplicitWriter {
    /** Less than this share of a state's rate is rounding, and no transition that stays. */
    private static final double ROUNDING = 1e-14;

    private final Description source;
    private final SparseChain chain;
    private final StateTable table;
    private final int[] states;

    /** With those that stay. */
    private final CsrMatrix transitions;

    private final double[] stuck;

    public ExplicitWriter(Description source, Exploration found) {
        this.source = source;
        chain = (SparseChain) source.model();
        table = found.states();
        states = table.sorted(found.explored().stream().toArray());
        double[] cut = new double[states.length];
        CsrMatrix moving = CsrMatrix.among(found, table.size(), states, cut);
        double[] leaving = moving.rowSums();
        double[] all = source.origin()
                .chain()
                .allRates()
                .map(Supplier::get)
                .filter(_ -> !chain.isDiscrete())
                .map(this::values)
                .orElse(leaving);
        double[] staying = new double[states.length];
        stuck = new double[states.length];
        for (int i = 0; i < staying.length; i++) {
            double total = chain.isDiscrete() ? 1 : all[i];
            staying[i] = total - leaving[i] > ROUNDING * total ? total - leaving[i] : 0;
            stuck[i] = total == 0 ? 1 : 0;
        }
        transitions = moving.withDiagonal(staying).toCsr();
    }

    private double[] values(Expression expression) {
        Program program = Program.of(expression);
        double[] variables = new double[table.variables()];
        return Arrays.stream(states)
                .mapToDouble(state -> program.at(0, table.read(state, variables)))
                .toArray();
    }

    /** Returns the files, all of which are named model. */
    public List<Path> write(Path folder) {
        Map<String, OutputFile.Page> pages = new LinkedHashMap<>();
        pages.put(
                ".tra",
                out -> entries(out, "# Transitions (" + (chain.isDiscrete() ? "DTMC" : "CTMC") + ")", transitions));
        pages.put(".sta", this::states);
        pages.put(".lab", this::labels);
        List<ChainInput.Rewards> rewards = source.origin().chain().rewards();
        for (int k = 0; k < rewards.size(); k++) {
            ChainInput.Rewards each = rewards.get(k);
            String number = rewards.size() == 1 ? "" : Integer.toString(k + 1);
            String title = "# Reward structure \"" + each.name() + "\"\n";
            pages.put(number + ".srew", out -> stateRewards(out, title, values(each.inStates())));
            pages.put(number + ".trew", out -> entries(out, title + "# Transition rewards", transitionRewards(each)));
        }
        Map<OutputFile, OutputFile.Page> files = new LinkedHashMap<>();
        pages.forEach((ending, page) ->
                files.put(OutputFile.checked(folder.resolve("model" + ending), source.files()), page));
        files.forEach(OutputFile::print);
        return files.keySet().stream().map(OutputFile::file).toList();
    }

    private static void entries(Writer out, String title, CsrMatrix matrix) throws IOException {
        long count = Arrays.stream(matrix.values()).filter(value -> value != 0).count();
        out.write(title + "\n" + matrix.rows() + " " + count + "\n");
        for (int i = 0; i < matrix.rows(); i++) {
            for (int k = matrix.firstOf(i); k < matrix.endOf(i); k++) {
                out.write(matrix.rate(k) == 0 ? "" : i + " " + matrix.target(k) + " " + matrix.rate(k) + "\n");
            }
        }
    }

    /** A plain chain's one variable is named x there, and counts from 0. */
    private void states(Writer out) throws IOException {
        boolean plain = source.origin().chain().isMatrix();
        List<String> names = plain ? List.of("x") : source.scope().variables();
        boolean[] truths = new boolean[names.size()];
        for (int v = 0; v < truths.length; v++) {
            truths[v] = !plain
                    && source.scope()
                            .bind(Syntax.of(new Source("a variable", names.get(v))))
                            .isCondition();
        }
        out.write("# States\n(" + String.join(",", names) + ")\n");
        for (int i = 0; i < states.length; i++) {
            int[] state = plain ? new int[] {i} : table.get(states[i]);
            out.write(IntStream.range(0, state.length)
                    .mapToObj(v -> truths[v] ? Boolean.toString(state[v] != 0) : Integer.toString(state[v]))
                    .collect(Collectors.joining(",", i + ":(", ")\n")));
        }
    }

    private void labels(Writer out) throws IOException {
        int starts = source.origin()
                .chain()
                .initialStates()
                .orElse(1 + chain.moreStarts().size());
        List<String> names = new ArrayList<>(List.of("init", "deadlock"));
        List<double[]> holding = new ArrayList<>(List.of(
                Arrays.stream(states)
                        .mapToDouble(state -> state < starts ? 1 : 0)
                        .toArray(),
                stuck));
        source.measures().forEach((name, measure) -> {
            if (measure.given().isEmpty() && measure.value().isCondition()) {
                names.add(name);
                holding.add(values(measure.value()));
            }
        });
        out.write(IntStream.range(0, names.size())
                .mapToObj(k -> k + "=\"" + names.get(k) + "\"")
                .collect(Collectors.joining(" ", "# Labels\n", "\n")));
        for (int i = 0; i < states.length; i++) {
            int row = i;
            String own = IntStream.range(0, names.size())
                    .filter(k -> holding.get(k)[row] != 0)
                    .mapToObj(k -> " " + k)
                    .collect(Collectors.joining());
            out.write(own.isEmpty() ? "" : i + ":" + own + "\n");
        }
    }

    private static void stateRewards(Writer out, String title, double[] rewards) throws IOException {
        long count = Arrays.stream(rewards).filter(reward -> reward != 0).count();
        out.write(title + "# State rewards\n" + rewards.length + " " + count + "\n");
        for (int i = 0; i < rewards.length; i++) {
            out.write(rewards[i] == 0 ? "" : i + " " + rewards[i] + "\n");
        }
    }

    /** Each transition of a state gets the mean of that state's, which changes no expected reward. */
    private CsrMatrix transitionRewards(ChainInput.Rewards rewards) {
        double[] inStates = values(rewards.inStates());
        double[] inAll = values(rewards.inAll());
        double[] rates = transitions.rowSums();
        CsrMatrix.Builder entries = new CsrMatrix.Builder(states.length, states.length);
        transitions.forEach((i, j, _) -> entries.add(i, j, (inAll[i] - inStates[i]) / rates[i]));
        return entries.build();
    }
}
