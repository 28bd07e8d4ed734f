package qbd.modeling.logs;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Source;

/** Tells what separates a log's columns. A comma may also be a decimal mark. */
final class Separator {
    /** A character that no log has stands for a single column. */
    private static final char NONE = '\u0001';

    private static final Pattern QUOTED = Pattern.compile("(?m)(?:^|(?<=[,;|\\t ]))\"[^\"]*\"");
    private static final Pattern DECIMAL_COMMA =
            Pattern.compile("(?:[^,]*[ T:]\\d\\d|\\d+)(?:,\\d+(?:[eE][-+]?\\d+)?Z?)?");
    private static final int SAMPLED_LINES = 200;
    private static final int SAMPLED_CHARACTERS = 200_000;

    private Separator() {}

    static boolean holdsSomething(String line) {
        return !line.startsWith("#")
                && !line.startsWith("%")
                && !line.startsWith("sep=")
                && line.chars().anyMatch(c -> " \t,;|\"".indexOf(c) < 0);
    }

    static char of(Source source, String text, String decimal) {
        List<String> first = QUOTED.matcher(text.substring(0, Math.min(text.length(), SAMPLED_CHARACTERS)))
                .replaceAll(quoted -> quoted.group().matches("\"[\\d\\s].*") ? "0" : "q")
                .lines()
                .map(String::strip)
                .filter(Separator::holdsSomething)
                .limit(SAMPLED_LINES)
                .toList();
        List<String> data = first.subList(first.size() / 2, first.size());
        for (char each : new char[] {'\t', ';', '|'}) {
            if (data.stream().anyMatch(line -> line.indexOf(each) >= 0)) {
                return each;
            }
        }
        boolean commas = data.stream().anyMatch(line -> line.contains(","));
        if (commas && !decimal.equals("comma")) {
            return decimal.isEmpty() && marksDecimals(source, first, data) ? NONE : ',';
        }
        return data.stream().allMatch(line -> LogTable.Kind.of(line) != LogTable.Kind.OTHER || LogTable.isMissing(line))
                ? NONE
                : ' ';
    }

    private static boolean marksDecimals(Source source, List<String> first, List<String> data) {
        if (!data.stream().allMatch(line -> DECIMAL_COMMA.matcher(line).matches() || LogTable.isMissing(line))) {
            return false;
        }
        List<String> heading = first.stream()
                .takeWhile(line -> !DECIMAL_COMMA.matcher(line).matches())
                .toList();
        List<String> lines = first.stream()
                .skip(heading.size())
                .filter(line -> DECIMAL_COMMA.matcher(line).matches())
                .toList();
        List<String> after = lines.stream()
                .filter(line -> line.contains(","))
                .map(line -> line.substring(line.indexOf(',') + 1))
                .toList();
        // No second column has leading zeros or an exponent alone.
        if (after.stream().anyMatch(digits -> digits.matches("0\\d+Z?|.*Z"))) {
            return true;
        }
        boolean numbered = lines.size() > 2
                && IntStream.range(1, lines.size()).allMatch(i -> before(lines.get(i)) == before(lines.get(i - 1)) + 1);
        if (numbered || (!heading.isEmpty() && heading.getLast().contains(","))) {
            return false;
        }
        boolean fixed = after.stream().map(String::length).distinct().count() == 1;
        boolean longFractions = after.stream().anyMatch(digits -> digits.length() > 6);
        if (fixed
                || longFractions
                || after.size() < lines.size()
                || (!heading.isEmpty() && after.stream().noneMatch(digits -> digits.matches(".+0")))) {
            return true;
        }
        throw source.fault(
                data.getFirst() + " may be one number or two; add ,decimal=comma or ,decimal=point to the file's name");
    }

    private static double before(String line) {
        return Numbers.parse(line.split(",", -1)[0]);
    }
}
