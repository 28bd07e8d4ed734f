package qbd.modeling.matrices;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.Indexed;
import qbd.internal.Memory;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/**
 * A matrix in CSV or plain text. Titles, a header and labels in the first column are skipped. A wrong guess at those changes
 * the shape, which the model then refuses.
 */
final class NumberTable {
    private static final Pattern MAY_BE_THOUSANDS = Pattern.compile("[+-]?[1-9]\\d{0,2}[.,]\\d{3}");
    private static final Pattern NO_LABEL = Pattern.compile("(?i)[+-]?(nan|inf|infinity|n/?a|#.*|null|none|-)");

    private final Source source;
    private final TableLines table;
    private final TableNotes notes;

    /** For the point and for the comma: a cell in which it can only be the decimal mark, and one in which it might not be. */
    private final Map<Character, Place> certain = new HashMap<>();

    private final Map<Character, Place> doubtful = new HashMap<>();

    NumberTable(Source source, TableNotes notes) {
        this.notes = notes;
        this.source = source;
        table = new TableLines(source);
    }

    private static boolean isNumber(String cell) {
        return !Double.isNaN(Numbers.parse(cell));
    }

    private static boolean isLabel(String cell) {
        return !isNumber(cell) && !NO_LABEL.matcher(cell).matches();
    }

    /** Whether these count up from 0 or 1. */
    private static boolean areIndices(List<String> cells) {
        return IntStream.of(0, 1)
                .anyMatch(first -> IntStream.range(0, cells.size())
                        .allMatch(i -> cells.get(i).equals(Integer.toString(first + i))));
    }

    Matrix read() {
        List<TableLines.Line> lines = table.lines();
        List<String> last = lines.isEmpty() ? List.of() : table.cells(lines.getLast());
        int first = 0;
        boolean numberedColumns = false;
        List<String> header = List.of();
        for (; first < lines.size() && !numberedColumns; first++) {
            List<String> cells = table.cells(lines.get(first));
            boolean labelled = cells.isEmpty() || isLabel(cells.getFirst());
            List<String> rest = cells.isEmpty() ? cells : cells.subList(1, cells.size());
            int below = lines.size() - first - 1;
            boolean words = labelled
                    && (rest.stream().noneMatch(NumberTable::isNumber)
                            || (cells.size() != last.size()
                                    && below > 0
                                    && (rest.stream().anyMatch(NumberTable::isLabel) || !isLabel(last.getFirst()))));
            numberedColumns = !words
                    && (labelled || header.size() != cells.size())
                    && below > 0
                    && (labelled
                            ? areIndices(rest)
                                    && (cells.getFirst().isEmpty() || rest.size() == below || !isLabel(last.getFirst()))
                            : areIndices(cells)
                                    && cells.size() > 1
                                    && (cells.size() == last.size() - 1 || (cells.size() == below && below > 2)));
            if (!words && !numberedColumns) {
                break;
            }
            if (numberedColumns && !labelled && cells.size() == last.size()) {
                notes.assumptions()
                        .add(
                                source.name() + ": line " + lines.get(first).number() + " counts up from "
                                        + cells.getFirst()
                                        + ", so it was taken as a header; if it is a row of the block, put a line of names above it");
            }
            header = cells;
        }
        if (first == lines.size()) {
            throw source.fault("it holds no numbers");
        }
        List<TableLines.Line> body = lines.subList(first, lines.size());
        List<String> firstColumn = body.stream()
                .map(line -> table.cells(line).stream().findFirst().orElse(""))
                .toList();
        boolean corner = !header.isEmpty()
                && (header.getFirst().isEmpty()
                        || header.size() == last.size() - 1
                        || (numberedColumns && isLabel(header.getFirst())));
        boolean indexed =
                areIndices(firstColumn) && !header.isEmpty() && last.size() == body.size() + 1 && body.size() > 1;
        boolean labels = last.size() > 1
                && (firstColumn.stream().allMatch(NumberTable::isLabel)
                        || indexed
                        || (corner && areIndices(firstColumn)));
        List<String> columns = header.subList(Math.max(0, header.size() - body.size()), header.size());
        if (labels
                && !columns.equals(firstColumn)
                && columns.stream()
                        .sorted()
                        .toList()
                        .equals(firstColumn.stream().sorted().toList())) {
            throw table.place(lines.get(first - 1), "")
                    .fault("the columns have the labels of the rows in another order; put both in the same");
        }
        List<String> names = labels ? firstColumn : columns;
        if (names.size() == body.size() && names.stream().allMatch(NumberTable::isLabel)) {
            notes.names().addAll(names);
        }
        return numbers(body, labels ? 1 : 0);
    }

    private Matrix numbers(List<TableLines.Line> body, int skipped) {
        double[][] rows = new double[body.size()][];
        for (int i = 0; i < rows.length; i++) {
            TableLines.Line line = body.get(i);
            rows[i] = table.cells(line).stream()
                    .skip(skipped)
                    .mapToDouble(cell -> number(cell, line))
                    .toArray();
            if (rows[i].length != rows[0].length || rows[i].length == 0) {
                throw table.place(line, "")
                        .fault("this row has " + rows[i].length + " numbers, but the first has " + rows[0].length
                                + "; a decimal comma needs semicolons, tabs or spaces between the numbers");
            }
            if (i == 0) {
                Memory.requireHeap(16.0 * rows.length * rows[0].length, "a table of " + rows.length + " rows");
            }
        }
        requireOneDecimalMark();
        Matrix matrix = Matrix.of(rows);
        if (endsInTotals(matrix.rows(), matrix.columns(), matrix::get)) {
            hintAtTotals("row");
        }
        if (endsInTotals(matrix.columns(), matrix.rows(), (i, j) -> matrix.get(j, i))) {
            hintAtTotals("column");
        }
        return matrix;
    }

    private void hintAtTotals(String line) {
        notes.hints()
                .add(source.name() + ": the last " + line + " is the sum of the others; if it holds totals, remove it");
    }

    private static boolean endsInTotals(int lines, int length, Matrix.Entries entries) {
        // Where there are totals both ways, the corner may hold anything.
        return lines > 2
                && IntStream.range(0, Math.max(1, length - 1)).allMatch(j -> {
                    double sum = Indexed.sum(lines - 1, i -> entries.at(i, j));
                    return Math.abs(sum - entries.at(lines - 1, j)) <= 1e-3 * Math.abs(sum) + 1e-12;
                })
                && IntStream.range(0, length).anyMatch(j -> entries.at(lines - 1, j) != 0);
    }

    private double number(String cell, TableLines.Line line) {
        double value = Numbers.parse(cell);
        if (Double.isNaN(value)) {
            throw table.place(line, cell)
                    .fault(
                            cell.isEmpty()
                                    ? "a cell is empty; write 0 there"
                                    : "\"" + cell.substring(0, Math.min(40, cell.length()))
                                            + "\" is no number; write one as 0.25, 0,25, 25E-2 or 1/4, without a unit or a mark for thousands");
        }
        char mark = cell.contains(",") ? ',' : '.';
        if (cell.indexOf(mark) >= 0 && !certain.containsKey(mark)) {
            (MAY_BE_THOUSANDS.matcher(cell).matches() ? doubtful : certain)
                    .computeIfAbsent(mark, _ -> table.place(line, cell));
        }
        return value;
    }

    private void requireOneDecimalMark() {
        for (char mark : new char[] {',', '.'}) {
            Place doubt = doubtful.get(mark);
            boolean otherMark =
                    certain.containsKey(mark == ',' ? '.' : ',') || doubtful.containsKey(mark == ',' ? '.' : ',');
            if (doubt != null && (otherMark || (!certain.containsKey(mark) && (mark == ',' || table.isSemicolons())))) {
                throw doubt.fault(
                        "the \"" + mark
                                + "\" here may mark decimals or thousands; add a 0 at the end if it is decimals, and otherwise leave it out");
            }
        }
    }
}
