package qbd.modeling.logs;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import qbd.modeling.text.Quantity;

/** Durations that name their unit: {@code 95s}, ISO's {@code PT1M35S}, and {@code 0 days 00:01:35} as pandas writes it. */
final class Durations {
    private static final String PART = "(?:(\\d+(?:\\.\\d+)?)";
    private static final Pattern ISO = Pattern.compile(
            "P(?=T?\\d)" + PART + "W)?" + PART + "D)?(?:T" + PART + "H)?" + PART + "M)?" + PART + "S)?)?");
    private static final double[] ISO_SECONDS = {604_800, 86_400, 3600, 60, 1};
    private static final Pattern WITH_DAYS =
            Pattern.compile("(-?\\d{1,9}) days?\\.? \\+?(\\d+:\\d\\d:\\d\\d(?:\\.\\d+)?)");

    private Durations() {}

    /** NaN if it is none of these. */
    static double seconds(String cell) {
        String text = cell.replace(',', '.');
        Matcher iso = ISO.matcher(text);
        if (iso.matches()) {
            return IntStream.range(0, ISO_SECONDS.length)
                    .filter(i -> iso.group(i + 1) != null)
                    .mapToDouble(i -> Double.parseDouble(iso.group(i + 1)) * ISO_SECONDS[i])
                    .sum();
        }
        Matcher days = WITH_DAYS.matcher(text);
        if (days.matches()) {
            return 86_400.0 * Integer.parseInt(days.group(1)) + Stamps.seconds(days.group(2), true);
        }
        return Quantity.read(text)
                .filter(each -> !each.isRate())
                .map(each -> Double.parseDouble(each.number()) * each.span())
                .orElse(Double.NaN);
    }
}
