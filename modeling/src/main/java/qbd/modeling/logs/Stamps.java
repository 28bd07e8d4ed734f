package qbd.modeling.logs;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Dates and times of day, as logs and spreadsheets write them. */
final class Stamps {
    private static final String DATE = "(\\d{1,4})([-/.])(\\d\\d?)[-/.](\\d{1,4})";
    private static final String CLOCK = "(\\d{1,5}):(\\d\\d)(?::(\\d\\d))?(?:[.,](\\d{1,12}))? ?([AaPp][Mm])?";
    static final Pattern DAY = Pattern.compile(DATE + ",?");
    static final Pattern TIME = Pattern.compile(CLOCK);
    private static final Pattern FULL =
            Pattern.compile(DATE + "(?:(?:T|,? +)" + CLOCK + ")? ?(Z|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?");
    private static final String MONTHS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec";
    private static final Pattern NAMED_MONTH = Pattern.compile("(?i)\\b(?:(\\d\\d?)\\.?[- /](" + MONTHS
            + ")[a-z]*\\.?|(" + MONTHS + ")[a-z]*\\.? (\\d\\d?)),?[- /](\\d{4}|\\d\\d(?!:))\\b");
    private static final Pattern BASIC = Pattern.compile(
            "((?:19|20)\\d\\d)(0[1-9]|1[0-2])([0-2]\\d|3[01])[T_ -]?([01]\\d|2[0-3])([0-5]\\d)([0-5]\\d)?([.,]\\d{1,12})?(Z|[-+]\\d\\d(?:\\d\\d)?)?");
    private static final int CLOCK_GROUP = 5;

    private Stamps() {}

    /**
     * Whole seconds and their fraction, which one double could not both keep.
     *
     * @param isLocal whether it names no offset, so that its seconds are those of a wall clock
     */
    record Instant(long seconds, double fraction, boolean isLocal) {}

    /** Dates such as 2 Mar 2026, 02-Mar-26 and March 2, 2026 as ISO writes them. */
    static String withNumberedMonths(String text) {
        if (!NAMED_MONTH
                .matcher(text.substring(0, Math.min(text.length(), 10_000)))
                .find()) {
            return text;
        }
        return NAMED_MONTH.matcher(text).replaceAll(date -> {
            boolean dayFirst = date.group(1) != null;
            String year = date.group(5);
            return (year.length() == 2 ? "20" : "") + year + "-"
                    + (1 + MONTHS.indexOf(date.group(dayFirst ? 2 : 3).toLowerCase(Locale.ROOT)) / 4) + "-"
                    + date.group(dayFirst ? 1 : 4);
        });
    }

    static boolean isStamp(String cell) {
        return FULL.matcher(cell).matches() || BASIC.matcher(cell).matches();
    }

    /** ISO's basic form, as in 20260302T100004 or 20260302100004, in its extended form. */
    private static String extended(String cell) {
        Matcher parts = BASIC.matcher(cell);
        return parts.matches()
                ? parts.replaceFirst(parts.group(6) == null ? "$1-$2-$3 $4:$5$8" : "$1-$2-$3 $4:$5:$6$7$8")
                : cell;
    }

    /** Whether a clock has only two parts, which may be hours and minutes, or minutes and seconds. */
    static boolean isShort(String clock) {
        return clock.matches("\\d+:\\d\\d");
    }

    /** Whether it is such as 59:12.3, which is all that a spreadsheet shows of a timestamp with a fraction. */
    static boolean lacksHours(String clock) {
        return clock.matches("\\d\\d?:\\d\\d[.,]\\d+");
    }

    /** @param dayFirst how to read such as 03/04/2026; with points the day always comes first */
    static Optional<Instant> read(String cell, boolean dayFirst) {
        Matcher parts = FULL.matcher(extended(cell));
        if (!parts.matches()) {
            return Optional.empty();
        }
        int[] date = {number(parts, 1), number(parts, 3), number(parts, 4)};
        int day = dayFirst || parts.group(2).equals(".") ? 0 : 1;
        try {
            LocalDate when = parts.group(1).length() > 2
                    ? LocalDate.of(date[0], date[1], date[2])
                    : LocalDate.of(date[2] < 100 ? 2000 + date[2] : date[2], date[1 - day], date[day]);
            String zone = parts.group(CLOCK_GROUP + 5);
            int offset = zone == null || Character.isLetter(zone.charAt(0))
                    ? 0
                    : ZoneOffset.of(zone).getTotalSeconds();
            Instant clock = clock(parts, CLOCK_GROUP);
            return clock.seconds() > 86_400
                    ? Optional.empty()
                    : Optional.of(new Instant(
                            86_400 * when.toEpochDay() + clock.seconds() - offset, clock.fraction(), zone == null));
        } catch (DateTimeException _) {
            return Optional.empty();
        }
    }

    /** The seconds of h:mm:ss. Two parts without a fraction are minutes and seconds if so asked, and else hours and minutes. */
    static double seconds(String cell, boolean inMinutes) {
        Matcher parts = TIME.matcher(cell);
        if (!parts.matches()) {
            return Double.NaN;
        }
        Instant clock = clock(parts, 1);
        boolean minutes = parts.group(3) == null && (inMinutes || parts.group(4) != null);
        return (double) clock.seconds() / (minutes ? 60 : 1) + clock.fraction();
    }

    private static Instant clock(Matcher parts, int first) {
        String half = parts.group(first + 4);
        String digits = parts.group(first + 3);
        int hours = number(parts, first);
        hours = half == null ? hours : hours % 12 + (half.equalsIgnoreCase("pm") ? 12 : 0);
        return new Instant(
                3600L * hours + 60L * number(parts, first + 1) + number(parts, first + 2),
                digits == null ? 0 : (double) Long.parseLong(digits) / Math.pow(10, digits.length()),
                true);
    }

    private static int number(Matcher parts, int group) {
        return parts.group(group) == null ? 0 : Integer.parseInt(parts.group(group));
    }
}
