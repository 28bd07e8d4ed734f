package qbd.modeling.json;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Memory;
import qbd.modeling.expressions.Expression;
import qbd.modeling.text.Place;

/** A block that a JSON object gives by its structure. Rows and columns count from 1. */
final class StructuredBlock {
    private static final List<String> KEYS =
            List.of("triplets", "diagonals", "identity", "kronecker", "product", "sum", "size");

    private final JsonSource source;
    private final String name;
    private final List<Matrix> parts = new ArrayList<>();
    private final List<Triplet> triplets = new ArrayList<>();
    private final Map<Integer, Diagonal> diagonals = new TreeMap<>();
    private final List<Integer> size = new ArrayList<>();
    private String form = "";

    private record Triplet(int row, int column, Expression value) {}

    /** @param repeated whether its one value stands for all its entries */
    private record Diagonal(List<Expression> values, boolean repeated) {}

    StructuredBlock(JsonSource source, String name) {
        this.source = source;
        this.name = name;
    }

    Matrix read() throws IOException {
        Place start = source.place();
        source.object(name, KEYS, key -> {
            if (!key.equals("size") && !form.isEmpty()) {
                throw source.fault(
                        name + " has both " + form + " and " + key + "; to add two blocks, list them in a sum");
            }
            form = key.equals("size") ? form : key;
            member(name + "." + key, key);
        });
        try {
            return build();
        } catch (InvalidInputException e) {
            throw start.fault(name + ": " + e.getMessage());
        }
    }

    private void member(String path, String key) throws IOException {
        switch (key) {
            case "size", "identity" -> {
                if (source.isAtList()) {
                    source.list(path, _ -> size.add(count(path)));
                } else {
                    size.add(count(path));
                }
            }
            case "triplets" -> source.list(path, index -> triplet(path + "[" + index + "]"));
            case "diagonals" -> source.object(path, List.of(), offset -> diagonal(path, offset.strip()));
            default -> source.list(path, index -> parts.add(source.matrix(path + "[" + index + "]")));
        }
    }

    private int count(String path) throws IOException {
        long count = source.wholeNumber(path);
        if (count < 1 || count > Integer.MAX_VALUE - 16) {
            throw source.fault(path + " must be a whole number from 1, not " + count);
        }
        return (int) count;
    }

    private void triplet(String path) throws IOException {
        int[] place = new int[2];
        int before = triplets.size();
        source.list(path, index -> {
            if (index < 2) {
                place[index] = count(path + (index == 0 ? ", the row," : ", the column,")) - 1;
            } else {
                triplets.add(new Triplet(place[0], place[1], source.number(path)));
            }
        });
        if (triplets.size() != before + 1) {
            throw source.fault(path + " must be a row, a column and a value");
        }
    }

    private void diagonal(String path, String offset) throws IOException {
        if (!offset.matches("[+-]?[0-9]{1,9}") || diagonals.containsKey(Integer.parseInt(offset))) {
            throw source.fault("each key of " + path
                    + " is another distance from the main diagonal, such as \"-1\", but not \"" + offset + "\"");
        }
        List<Expression> values = new ArrayList<>();
        diagonals.put(Integer.parseInt(offset), new Diagonal(values, !source.isAtList()));
        if (source.isAtList()) {
            source.list(path, _ -> values.add(source.number(path)));
        } else {
            values.add(source.number(path));
        }
    }

    private Matrix build() {
        boolean sized = form.matches("triplets|diagonals|identity");
        if (form.isEmpty()
                || (sized
                        ? size.isEmpty() || size.size() > (form.equals("triplets") ? 2 : 1)
                        : !size.isEmpty() || parts.size() < 2)) {
            throw new InvalidInputException(
                    "expected triplets or diagonals with a size, an identity, or a kronecker, product or sum of two or more blocks");
        }
        EntryDerivatives derivatives = source.derivatives();
        return switch (form) {
            case "identity" -> Matrix.identity(size.getFirst());
            case "triplets" -> derivatives.finish(listed(size.getFirst(), size.getLast()));
            case "diagonals" -> derivatives.finish(banded(size.getFirst()));
            case "sum" -> parts.stream().reduce(derivatives::sum).orElseThrow();
            case "product" ->
                parts.stream()
                        .reduce((a, b) -> derivatives.product(a, b, Matrix::lowRank))
                        .orElseThrow();
            default ->
                parts.stream()
                        .reduce((a, b) -> derivatives.product(a, b, Matrix::kronecker))
                        .orElseThrow();
        };
    }

    private Matrix listed(int rows, int columns) {
        CsrMatrix.Builder entries = new CsrMatrix.Builder(rows, columns);
        for (Triplet each : triplets) {
            if (each.row >= rows || each.column >= columns) {
                throw new InvalidInputException("row " + (each.row + 1) + ", column " + (each.column + 1)
                        + " lies outside " + rows + " x " + columns);
            }
            entries.add(each.row, each.column, source.derivatives().entry(each.row, each.column, each.value));
        }
        return Matrix.ofStorage(entries.build());
    }

    private Matrix banded(int n) {
        Memory.requireHeap(48.0 * n * diagonals.size(), "a block of " + n + " phases");
        Map<Integer, double[]> all = new TreeMap<>();
        diagonals.forEach((offset, given) -> {
            double[] values = new double[given.repeated ? Math.max(0, n - Math.abs(offset)) : given.values.size()];
            for (int k = 0; k < values.length; k++) {
                values[k] = source.derivatives()
                        .entry(
                                k + Math.max(0, -offset),
                                k + Math.max(0, offset),
                                given.values.get(given.repeated ? 0 : k));
            }
            all.put(offset, values);
        });
        return Matrix.ofDiagonals(n, all);
    }
}
