package qbd.modeling.description;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.RowSums;
import qbd.internal.Rules;
import qbd.internal.StateTable;
import qbd.internal.Text;
import qbd.modeling.blocks.Phases;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** One square matrix as a finite chain. Its variable {@code state} counts the rows from 1. */
public final class PlainChain {
    private static final double EXACT = 1e-8;

    /** Three decimals in each entry, as books print them. */
    private static final double ROUNDED = 5e-3;

    private PlainChain() {}

    /**
     * Probabilities if its rows sum to 1, and rates if they sum to 0.
     *
     * @param time "discrete", "continuous", or empty if it is to be told by the sums; with one, a diagonal of zeros is filled in
     */
    public static Description of(
            Matrix matrix, String time, List<String> names, Source source, Scope scope, Origin origin) {
        Description chain = of(matrix, time, new BitSet(), source, scope, origin);
        Place top = new Place(source, 1, 1);
        for (int i = 0; i < names.size(); i++) {
            int[] state = {i + 1};
            scope.provide("\"" + names.get(i) + "\"", top, () -> Expression.isState(state, top));
        }
        return chain.with(new ChainInput(
                List.of(), Optional.empty(), matrix.rows(), names, OptionalInt.empty(), Optional.empty()));
    }

    /** The same without any names. The initial rows, which count from 0, are the first of its starts. */
    public static Description of(
            Matrix matrix, String time, BitSet initial, Source source, Scope scope, Origin origin) {
        int n = matrix.rows();
        if (matrix.columns() != n) {
            throw source.fault("a chain needs a square matrix, but this one is " + n + " x " + matrix.columns());
        }
        double[] sums = RowSums.sum(matrix);
        double[] diagonal = Indexed.doubles(n, i -> matrix.get(i, i));
        boolean discrete = time.isEmpty()
                ? Arrays.stream(diagonal).allMatch(x -> x >= 0)
                        && Arrays.stream(sums).anyMatch(x -> x != 0)
                : time.equals("discrete");
        boolean filled = !time.isEmpty() && Arrays.stream(diagonal).allMatch(x -> x == 0);
        CsrMatrix.Builder builder = new CsrMatrix.Builder(n, n);
        double[] leaving = new double[n];
        matrix.forEachNonzero((i, j, value) -> {
            if (value < 0 && (i != j || discrete)) {
                throw source.fault("row " + (i + 1) + ", column " + (j + 1) + " is " + Text.number(value, 9)
                        + "; only the diagonal of a matrix of rates may be negative");
            }
            if (i != j) {
                builder.add(i, j, value);
                leaving[i] += value;
            }
        });
        double worst = 0;
        for (int i = 0; i < n; i++) {
            double miss = discrete ? sums[i] - 1 : sums[i] == 0 ? 0 : sums[i] / Math.max(leaving[i], -diagonal[i]);
            miss = filled ? discrete ? Math.max(0, miss) : 0 : Math.abs(miss);
            if (miss > ROUNDED) {
                throw source.fault("row " + (i + 1) + " sums to " + Text.number(sums[i], 9)
                        + ", but the rows of probabilities sum to 1, and those of rates to 0" + hint(matrix, discrete));
            }
            worst = Math.max(worst, miss);
        }
        CsrMatrix transitions = builder.build();
        List<int[]> starts = IntStream.concat(
                        initial.stream(), IntStream.range(0, n).filter(row -> !initial.get(row)))
                .mapToObj(row -> new int[] {row + 1})
                .toList();
        double[] totals = discrete && !filled ? sums : new double[0];
        SparseChain chain = SparseChain.finite(starts.getFirst(), new Rows(transitions, totals))
                .withLevel()
                .withMoreStarts(starts.subList(1, n));
        scope.variable("state", new Place(source, 1, 1), false);
        List<String> doubts = new ArrayList<>(origin.assumptions());
        if (worst > EXACT) {
            doubts.add(source.name() + ": a row misses its sum by " + Text.number(worst, 2) + ", so "
                    + (discrete ? "the rows were scaled to 1" : "the diagonal was made to fit")
                    + "; the result is no more exact than that");
        }
        return new Description(
                discrete ? chain.inDiscreteTime() : chain, "", scope, Map.of(), Phases.PLAIN, origin.assuming(doubts));
    }

    /** @param totals what each row is divided by, if any is */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Rows(CsrMatrix transitions, double[] totals) implements Rules {
        @Override
        public SparseChain.Moves forOneThread() {
            int[] target = new int[1];
            return (state, sink) -> {
                int row = state[0] - 1;
                for (int k = transitions.firstOf(row); k < transitions.endOf(row); k++) {
                    target[0] = transitions.target(k) + 1;
                    sink.to(totals.length == 0 ? transitions.rate(k) : transitions.rate(k) / totals[row], target);
                }
            };
        }

        @Override
        public StateTable newTable() {
            return new StateTable(new int[] {1}, new int[] {transitions.rows()});
        }
    }

    private static String hint(Matrix matrix, boolean discrete) {
        double[] columns = new double[matrix.columns()];
        matrix.forEachNonzero((_, j, value) -> columns[j] += value);
        return Arrays.stream(columns).allMatch(sum -> Math.abs(sum - (discrete ? 1 : 0)) < ROUNDED)
                ? ". Its columns do, so transpose it"
                : ". To have a diagonal of zeros filled in, name the matrix as local in a JSON model, with its time";
    }

    /** One for each row. */
    public static double[] probabilities(Description source, Stationary pi) {
        return IntStream.rangeClosed(1, source.origin().chain().stateCount())
                .mapToDouble(pi::probabilityOf)
                .toArray();
    }
}
