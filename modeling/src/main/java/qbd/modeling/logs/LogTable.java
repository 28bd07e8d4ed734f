package qbd.modeling.logs;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;
import qbd.InvalidInputException;
import qbd.internal.Lists;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The cells of a log, with the names of its columns if it has any. A date and the time of day right after it are one cell. */
final class LogTable {
    private static final Pattern MISSING = Pattern.compile("(?i)|-|n/?a|nan|nat|null|none|#n/?[av]");
    private static final Pattern AFTER_A_TIME = Pattern.compile("[AaPp][Mm]|UTC|GMT|[-+]\\d\\d:?\\d\\d");
    private static final int SAMPLED = 200;

    final Source source;
    final List<Row> rows = new ArrayList<>();

    /** For each column its name, or its two names if it was joined from two. */
    private final List<List<String>> names = new ArrayList<>();

    private final Map<Integer, Kind> kinds = new HashMap<>();

    /** Its line counts from 1. */
    record Row(int line, List<String> cells) {
        String cell(int column) {
            return column < cells.size() ? cells.get(column) : "";
        }
    }

    enum Kind {
        NUMBER,
        /** A duration that names its unit. */
        WITH_UNIT,
        CLOCK,
        STAMP,
        OTHER;

        static Kind of(String cell) {
            if (Stamps.isStamp(cell)) {
                return STAMP;
            }
            if (!Double.isNaN(Numbers.parse(cell))) {
                return NUMBER;
            }
            if (Stamps.TIME.matcher(cell).matches()) {
                return CLOCK;
            }
            return Double.isNaN(Durations.seconds(cell)) ? OTHER : WITH_UNIT;
        }
    }

    /** @param decimal "comma" or "point", or empty if it is to be told from the text */
    LogTable(Source source, String decimal) {
        this.source = source;
        String text = Stamps.withNumberedMonths(source.text())
                .replace('\u00a0', ' ')
                .replace("\u200b", "")
                .replace("\u001a", "");
        List<String> header = read(text, Separator.of(source, text, decimal));
        if (rows.isEmpty()) {
            throw source.fault(
                    "it holds no times; expected a column of durations, or of timestamps such as 2026-03-02 09:15:03");
        }
        header.forEach(name -> names.add(List.of(name)));
        joinDates();
    }

    /** Fills the rows, and returns the header. */
    private List<String> read(String text, char separator) {
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(separator)
                .setCommentMarker('#')
                .setIgnoreSurroundingSpaces(separator != ' ' && separator != '\t')
                .get();
        List<String> header = List.of();
        int line = 0;
        try (CSVParser parser = CSVParser.parse(text, format)) {
            for (CSVRecord record : parser) {
                line = (int) parser.getCurrentLineNumber();
                List<String> cells = record.stream()
                        .map(String::strip)
                        .filter(cell -> separator != ' ' || !cell.isEmpty())
                        .toList();
                if (!Separator.holdsSomething(String.join("", cells)) || cells.equals(header)) {
                    continue;
                }
                if (rows.isEmpty() && cells.stream().allMatch(cell -> Kind.of(cell) == Kind.OTHER)) {
                    header = cells;
                } else {
                    rows.add(new Row(line, cells));
                }
            }
        } catch (IOException | UncheckedIOException _) {
            throw new Place(source, line + 1, 1).fault("a quotation mark is not closed, or text follows it");
        }
        return header;
    }

    private void joinDates() {
        for (int i = 0; i + 1 < rows.getFirst().cells().size(); i++) {
            Row first = rows.getFirst();
            boolean named = names.size() == first.cells().size();
            boolean time = Stamps.DAY.matcher(first.cell(i)).matches()
                    && Stamps.isStamp(first.cell(i) + " " + first.cell(i + 1))
                    && first.cell(i + 1).contains(":")
                    && !(named && Heading.DURATION.matches(words(i + 1)));
            if (time
                    || (first.cell(i).contains(":")
                            && AFTER_A_TIME.matcher(first.cell(i + 1)).matches())) {
                int column = i--;
                if (named) {
                    names.set(column, Lists.concat(names.get(column), names.remove(column + 1)));
                }
                rows.replaceAll(row -> {
                    List<String> cells = new ArrayList<>(row.cells());
                    if (column + 1 < cells.size()) {
                        cells.set(column, (cells.get(column) + " " + cells.remove(column + 1)).strip());
                    }
                    return new Row(row.line(), cells);
                });
            }
        }
        if (rows.getFirst().cells().size() == 1 && names.size() > 1) {
            String whole = names.stream().flatMap(List::stream).collect(Collectors.joining(" "));
            names.clear();
            names.add(List.of(whole));
        }
    }

    static boolean isMissing(String cell) {
        return cell.isEmpty()
                || (!Character.isDigit(cell.charAt(0)) && MISSING.matcher(cell).matches());
    }

    /** By most of its first entries, so that one bad cell is a fault of its line. */
    Kind kind(int column) {
        return kinds.computeIfAbsent(
                column,
                _ -> sample(column)
                        .collect(Collectors.groupingBy(Kind::of, TreeMap::new, Collectors.counting()))
                        .entrySet()
                        .stream()
                        .max(Map.Entry.comparingByValue())
                        .map(Map.Entry::getKey)
                        .orElse(Kind.OTHER));
    }

    Stream<String> sample(int column) {
        return rows.stream()
                .map(row -> row.cell(column))
                .filter(cell -> !isMissing(cell))
                .limit(SAMPLED);
    }

    int width() {
        return Math.max(names.size(), rows.getFirst().cells().size());
    }

    List<String> names() {
        return names.stream().flatMap(List::stream).toList();
    }

    /** Whether this is its name, or its number from 1. */
    boolean isCalled(int column, String name) {
        return name.equals(Integer.toString(column + 1))
                || (column < names.size() && names.get(column).stream().anyMatch(name::equalsIgnoreCase));
    }

    /** Its name as written, or else its number. */
    String label(int column) {
        return column < names.size() ? String.join(" and ", names.get(column)) : Integer.toString(column + 1);
    }

    /** Its name in lower case, with its words apart. */
    String words(int column) {
        return column < names.size()
                ? String.join(" ", names.get(column))
                        .replaceAll("(?<=\\p{L})['\u2019]s\\b", "")
                        .replaceAll("(?<=\\p{Ll})(?=\\p{Lu})", " ")
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}]+", " ")
                        .strip()
                : "";
    }

    /** Whether it only numbers the rows. */
    boolean isIndex(int column) {
        return words(column).matches("(.* )?(id|no|nr|index|row)")
                || IntStream.range(1, Math.min(SAMPLED, rows.size()))
                        .allMatch(i -> Numbers.parse(rows.get(i).cell(column))
                                == Numbers.parse(rows.get(i - 1).cell(column)) + 1);
    }

    InvalidInputException fault(Row row, int column, String message) {
        String line = source.text().lines().skip(row.line() - 1L).findFirst().orElse("");
        return new Place(source, row.line(), 1 + Math.max(0, line.indexOf(row.cell(column)))).fault(message);
    }
}
