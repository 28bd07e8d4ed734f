package qbd.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.BitSet;
import java.util.Collection;
import java.util.Locale;
import java.util.stream.Collectors;

/** Numbers as messages show them. */
public final class Text {
    private Text() {}

    /** At most this many significant digits, without trailing zeros. */
    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded =
                BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        return exponent >= -4 && exponent < Math.max(digits, 6)
                ? rounded.toPlainString()
                : rounded.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }

    public static String joined(Collection<?> items, String between) {
        return items.stream().map(Object::toString).collect(Collectors.joining(between));
    }

    /** The name of a constant on the command line, such as {@code cyclic-reduction}. */
    public static String key(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static String bytes(double bytes) {
        String[] units = {"B", "kB", "MB", "GB", "TB"};
        int unit = (int) Math.clamp(Math.log10(bytes + 1) / 3, 0, units.length - 1);
        return number(bytes / Math.pow(1000, unit), 3) + " " + units[unit];
    }

    /** The first few members of a set of phases, counted from 1. */
    public static String phases(BitSet phases) {
        String first =
                phases.stream().limit(6).mapToObj(i -> Integer.toString(i + 1)).collect(Collectors.joining(", "));
        int count = phases.cardinality();
        return (count == 1 ? "phase " : "phases ") + first + (count > 6 ? " and " + (count - 6) + " more" : "");
    }
}
