package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.analysis.Check;
import qbd.analysis.StateValues;
import qbd.modeling.text.Fields;

/** The values of properties by state: a row for each state that any of them lists, and a column for each property. */
final class ValuesOutput {
    private static final int MAX_SHOWN = 40;

    private final Check check;
    private final int[] listed;

    /** One state, and its index among those of each property that lists any, or −1. */
    private interface Row {
        boolean take(StateValues owner, int index, int[] indices) throws IOException;
    }

    ValuesOutput(Check check) {
        this.check = check;
        listed = IntStream.range(0, check.results().size())
                .filter(index -> check.values(index).isPresent())
                .toArray();
    }

    boolean isEmpty() {
        return listed.length == 0;
    }

    private List<StateValues> columns() {
        return IntStream.of(listed)
                .mapToObj(check::values)
                .flatMap(Optional::stream)
                .toList();
    }

    /** Made as it is written, since a chain may have millions of states. */
    private static <T> List<T> lazily(int size, IntFunction<T> element) {
        return new AbstractList<>() {
            @Override
            public T get(int index) {
                return element.apply(index);
            }

            @Override
            public int size() {
                return size;
            }
        };
    }

    private boolean isWhole(StateValues values) {
        return values.size() == check.states();
    }

    private static Fields withStates(Fields fields, StateValues values) {
        fields.with("stateValues", lazily(values.size(), values::state));
        return values.size() > 0 && values.name(0).isPresent()
                ? fields.with(
                        "names",
                        lazily(values.size(), index -> values.name(index).orElseThrow()))
                : fields;
    }

    /** A property that lists only some states names them itself. */
    Fields addTo(Fields row, int index) {
        check.values(index).ifPresent(own -> {
            double[] values = own.values();
            row.with(
                            "values",
                            lazily(
                                    values.length,
                                    i -> CheckOutput.value(
                                            values[i], check.results().get(index))))
                    .with("errors", own.errors());
            if (!isWhole(own)) {
                withStates(row, own);
            }
        });
        return row;
    }

    Fields addStatesTo(Fields all) {
        columns().stream().findFirst().ifPresent(any -> all.with("variables", any.variables()));
        columns().stream().filter(this::isWhole).findFirst().ifPresent(whole -> withStates(all, whole));
        return all;
    }

    /** Merges the properties' states, for as long as the taker wants more. Returns whether it came to the end. */
    private boolean forEachRow(Row row) throws IOException {
        List<StateValues> columns = columns();
        int[] next = new int[columns.size()];
        int[] indices = new int[next.length];
        while (true) {
            Optional<Integer> first = IntStream.range(0, next.length)
                    .filter(k -> next[k] < columns.get(k).size())
                    .boxed()
                    .min(Comparator.comparing(k -> columns.get(k).state(next[k]), Arrays::compare));
            if (first.isEmpty()) {
                return true;
            }
            StateValues owner = columns.get(first.get());
            int index = next[first.get()];
            int[] state = owner.state(index);
            Arrays.setAll(
                    indices,
                    k -> next[k] < columns.get(k).size()
                                    && Arrays.equals(columns.get(k).state(next[k]), state)
                            ? next[k]++
                            : -1);
            if (!row.take(owner, index, indices)) {
                return false;
            }
        }
    }

    private List<String> heading() {
        return Stream.concat(
                        columns().getFirst().variables().stream(),
                        IntStream.of(listed)
                                .mapToObj(check.results()::get)
                                .map(each -> each.name().isEmpty() ? each.property() : each.name()))
                .toList();
    }

    private static List<Object> stateCells(StateValues owner, int index) {
        List<Object> cells = new ArrayList<>();
        owner.name(index)
                .ifPresentOrElse(
                        cells::add, () -> IntStream.of(owner.state(index)).forEach(cells::add));
        return cells;
    }

    void text(Layout page) throws IOException {
        if (isEmpty()) {
            return;
        }
        List<double[]> values = columns().stream().map(StateValues::values).toList();
        List<double[]> errors = columns().stream().map(StateValues::errors).toList();
        List<List<String>> table = new ArrayList<>(List.of(heading()));
        boolean whole = forEachRow((owner, index, indices) -> table.size() <= MAX_SHOWN
                && table.add(Stream.concat(
                                stateCells(owner, index).stream().map(Object::toString),
                                IntStream.range(0, indices.length)
                                        .mapToObj(k -> indices[k] < 0
                                                ? ""
                                                : CheckOutput.shown(
                                                        values.get(k)[indices[k]],
                                                        errors.get(k)[indices[k]],
                                                        check.results().get(listed[k]))))
                        .toList()));
        page.table(table);
        page.gap();
        if (!whole) {
            page.line("States", "these are the first " + MAX_SHOWN + "; JSON and CSV list all");
        }
    }

    void csv(Writer out) throws IOException {
        List<double[]> values = columns().stream().map(StateValues::values).toList();
        Fields.writeCsvRow(out, heading());
        forEachRow((owner, index, indices) -> {
            List<Object> cells = stateCells(owner, index);
            for (int k = 0; k < indices.length; k++) {
                cells.add(
                        indices[k] < 0
                                ? ""
                                : CheckOutput.value(
                                        values.get(k)[indices[k]],
                                        check.results().get(listed[k])));
            }
            Fields.writeCsvRow(out, cells);
            return true;
        });
    }
}
