package qbd.modeling.text;

import java.io.IOException;
import java.io.Writer;
import java.math.BigDecimal;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.apache.commons.csv.CSVFormat;

/** Named values in order: an object of the JSON output, or a row of the CSV. What is not known is left out. */
public final class Fields {
    private static final CSVFormat CSV =
            CSVFormat.DEFAULT.builder().setRecordSeparator('\n').get();

    private final Map<String, Object> values = new LinkedHashMap<>();

    /** Takes text, numbers, truth values, and fields, maps and lists of them. Anything else counts as its text. */
    public Fields with(String name, Object value) {
        switch (value) {
            case OptionalDouble maybe -> maybe.ifPresent(number -> with(name, number));
            case OptionalLong maybe -> maybe.ifPresent(number -> with(name, number));
            case Optional<?> maybe -> maybe.ifPresent(each -> with(name, each));
            case Double number when !Double.isFinite(number) -> {}
            default -> values.put(name, value);
        }
        return this;
    }

    /** The same, unless it is empty. */
    public Fields withAny(String name, Collection<?> list) {
        return list.isEmpty() ? this : with(name, list);
    }

    /** Keyed by numbers as a person would write them. */
    public static Fields byNumber(Map<Double, ?> values) {
        Fields fields = new Fields();
        values.forEach((key, value) -> fields.with(plain(key), value));
        return fields;
    }

    /** A number with no exponent, and no zeros at its end. */
    public static String plain(double number) {
        String shortest = Double.toString(number);
        return shortest.contains("E") || shortest.endsWith(".0")
                ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
                : shortest;
    }

    /** With all of these too. */
    public Fields withAll(Map<String, ?> more) {
        more.forEach(this::with);
        return this;
    }

    public void writeJson(Writer out) throws IOException {
        Json.writeTree(out, this);
    }

    public Map<String, Object> values() {
        return values;
    }

    /** Nested names are joined by dots. */
    private Map<String, Object> flat() {
        Map<String, Object> flat = new LinkedHashMap<>();
        values.forEach((name, value) -> {
            if (value instanceof Fields inner) {
                inner.flat().forEach((part, each) -> flat.put(name + "." + part, each));
            } else {
                flat.put(name, value);
            }
        });
        return flat;
    }

    /** One column for each name that any of the rows has. */
    public static void writeCsv(Writer out, List<Fields> rows) throws IOException {
        List<Map<String, Object>> flat = rows.stream().map(Fields::flat).toList();
        List<String> names = flat.stream()
                .sorted(Comparator.comparingInt(row -> -row.size()))
                .flatMap(row -> row.keySet().stream())
                .distinct()
                .toList();
        writeCsvRow(out, names);
        for (Map<String, Object> row : flat) {
            writeCsvRow(
                    out, names.stream().map(name -> row.getOrDefault(name, "")).toList());
        }
    }

    /** Text that a spreadsheet would run as a formula gets an apostrophe in front. A number that is not finite is left out. */
    public static void writeCsvRow(Writer out, List<?> cells) throws IOException {
        CSV.printRecord(
                out,
                cells.stream()
                        .map(cell -> switch (cell) {
                            case Double number when !Double.isFinite(number) -> "";
                            case Number number -> number;
                            case String text when text.equals("-Infinity") -> text;
                            default -> cell.toString().matches("(?s)\\s*[=+@-].*") ? "'" + cell : cell;
                        })
                        .toArray());
    }
}
