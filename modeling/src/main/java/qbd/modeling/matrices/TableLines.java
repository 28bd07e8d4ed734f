package qbd.modeling.matrices;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The lines of a table that hold something, cut into cells by whatever separates them. */
final class TableLines {
    private static final char SPACES = ' ';
    private static final Pattern QUOTED = Pattern.compile("\"[^\"]*+\"");
    private static final Pattern SPACED_NUMBERS = Pattern.compile("\\d +[+-]?[.,]?\\d");

    /** What a spreadsheet writes for a formula that failed, or a column that is too narrow. It is no comment. */
    private static final Pattern FAILED_CELL =
            Pattern.compile("#(N/A|NV|[\\p{Lu}/0_]+[!?])(?=[,;|\\s]|$)|#{3,}(?=[,;|\\t] ?[-+.\\d])");

    private final Source source;
    private final List<Line> lines = new ArrayList<>();
    private final char separator;

    record Line(int number, String text) {}

    TableLines(Source source) {
        this.source = source;
        String whole = source.text().strip();
        // A literal, as MATLAB or Python writes it.
        boolean literal = whole.startsWith("[") && whole.matches("(?s).*];?");
        List<String> all = (literal
                        ? whole.replaceAll("(]\\s*,|;)[ \\t]*\\R?", "\n").replaceAll("[\\[\\]]", " ")
                        : source.text())
                .lines()
                .toList();
        char declared = 0;
        for (int i = 0; i < all.size(); i++) {
            String text =
                    all.get(i).replace('\u00a0', ' ').replace("\u200b", "").replace("\u001a", "");
            String bare = text.strip();
            if (bare.length() == 5 && bare.startsWith("sep=")) {
                declared = bare.charAt(4);
            } else if ((!bare.startsWith("#") || FAILED_CELL.matcher(bare).lookingAt())
                    && !bare.startsWith("%")
                    && bare.chars().anyMatch(c -> " \t,;|\"".indexOf(c) < 0)) {
                lines.add(new Line(i + 1, text));
            }
        }
        separator = ",;\t|".indexOf(declared) >= 0 ? declared : separator();
    }

    /** The last line decides, since the first may be a title. */
    private char separator() {
        String last = lines.isEmpty()
                ? ""
                : QUOTED.matcher(lines.getLast().text()).replaceAll("0").strip();
        // A row of a MATLAB literal may end in a semicolon that separates nothing.
        String inner = last.replaceAll("[;,|\\s]+$", "");
        for (char each : new char[] {';', '|', '\t'}) {
            if (inner.indexOf(each) >= 0 && !(each == '\t' && inner.contains(",\t"))) {
                return each == '\t'
                                && SPACED_NUMBERS
                                        .matcher(inner.substring(inner.indexOf(each)))
                                        .find()
                        ? SPACES
                        : each;
            }
        }
        return !inner.contains(",")
                ? SPACES
                : SPACED_NUMBERS.matcher(inner.substring(inner.indexOf(','))).find()
                                || SPACED_NUMBERS.matcher(inner).lookingAt()
                                || inner.matches("[-+\\d]++ +[-+]?\\d.*")
                        ? SPACES
                        : ',';
    }

    List<Line> lines() {
        return lines;
    }

    /** Whether cells are separated as they are where the comma is the decimal mark. */
    boolean isSemicolons() {
        return separator == ';';
    }

    /** Without the empty ones at its end. */
    List<String> cells(Line line) {
        String text = separator == SPACES
                ? line.text().strip().replaceAll("[;,]$", "").replaceAll("\\s+", " ")
                : line.text();
        CSVFormat format = CSVFormat.DEFAULT
                .builder()
                .setDelimiter(separator)
                .setIgnoreSurroundingSpaces(separator != SPACES)
                .get();
        try (CSVParser parser = CSVParser.parse(text, format)) {
            List<String> cells = parser.stream()
                    .flatMap(record -> record.stream())
                    .map(String::strip)
                    .collect(Collectors.toCollection(ArrayList::new));
            while (!cells.isEmpty() && cells.getLast().isEmpty()) {
                cells.removeLast();
            }
            return cells;
        } catch (IOException | UncheckedIOException _) {
            throw place(line, "\"").fault("a quotation mark is not closed, or text follows it");
        }
    }

    Place place(Line line, String cell) {
        return new Place(source, line.number(), 1 + Math.max(0, line.text().indexOf(cell)));
    }
}
