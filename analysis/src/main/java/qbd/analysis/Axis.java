package qbd.analysis;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.modeling.text.Quantity;

/** The values of one constant. They are decimals, so that steps of 0.1 come to 0.3 exactly. Immutable. */
public final class Axis {
    private static final long MAX_VALUES = 1_000_000_000;
    private static final int POINTS_OF_A_RANGE = 21;
    private static final MathContext DIGITS = new MathContext(17);

    private final String name;
    private final long size;
    private final LongFunction<BigDecimal> at;
    private final String unit;
    private boolean isRange;

    private Axis(String name, long size, LongFunction<BigDecimal> at, String unit) {
        this.name = name;
        this.size = size;
        this.at = at;
        this.unit = unit;
    }

    /** {@return the constant's name} */
    public String name() {
        return name;
    }

    /** {@return how many values it has} */
    public long size() {
        return size;
    }

    /** {@return that of its values, such as {@code /h}; or empty} */
    public String unit() {
        return unit;
    }

    /** Whether only its ends were given. */
    boolean isRange() {
        return isRange;
    }

    /**
     * {@return the values {@code FROM:STEP:TO}, {@code FROM:xFACTOR:TO}, or those of a list with commas} One unit may follow any
     * of them. {@code FROM:TO} is a range: every whole number for a constant that counts, and else 21 values.
     *
     * @throws InvalidInputException if they are of no such form
     */
    public static Axis of(String name, String values) {
        Set<String> units = new TreeSet<>();
        String numbers = Pattern.compile("[^:,]+")
                .matcher(values)
                .replaceAll(part -> Quantity.read(part.group())
                        .map(each -> {
                            units.add(each.unit());
                            return each.number();
                        })
                        .orElse(Matcher.quoteReplacement(part.group())));
        if (units.size() > 1) {
            throw new InvalidInputException(
                    "the values of " + name + " need one unit, not " + String.join(" and ", units));
        }
        return of(name, numbers, String.join("", units));
    }

    private static Axis of(String name, String values, String unit) {
        String[] parts = values.split(":", -1);
        if (parts.length == 1) {
            List<BigDecimal> list = Stream.of(values.split(",", -1))
                    .map(each -> number(name, each))
                    .toList();
            return new Axis(name, list.size(), index -> list.get((int) index), unit);
        }
        if (parts.length == 2 && !values.contains(",")) {
            Axis range = of(name, values.replace(':', ','), unit).thinned(POINTS_OF_A_RANGE, true);
            range.isRange = true;
            return range;
        }
        if (parts.length != 3) {
            throw new InvalidInputException(name + "=" + values + " is neither FROM:STEP:TO nor a list with commas");
        }
        BigDecimal from = number(name, parts[0]);
        BigDecimal to = number(name, parts[2]);
        boolean factor = parts[1].strip().matches("[x*].*");
        BigDecimal step = number(name, parts[1].strip().substring(factor ? 1 : 0));
        double steps = factor
                ? Math.log(to.doubleValue() / from.doubleValue()) / Math.log(step.doubleValue()) + 1e-9
                : step.signum() == 0
                        ? -1
                        : to.subtract(from).divide(step, 0, RoundingMode.FLOOR).doubleValue();
        if (!(steps >= 0 && steps < MAX_VALUES - 1) || (factor && step.signum() <= 0)) {
            throw new InvalidInputException(name + "=" + values
                    + ": the step must lead from the first value to the last, in at most " + MAX_VALUES + " steps");
        }
        return new Axis(
                name,
                (long) steps + 1,
                index -> factor
                        ? from.multiply(step.pow((int) index, MathContext.DECIMAL128), DIGITS)
                        : from.add(step.multiply(BigDecimal.valueOf(index))),
                unit);
    }

    static BigDecimal number(String name, String text) {
        if (!text.strip().matches("[-+]?(\\d{1,40}\\.?\\d{0,40}|\\.\\d{1,40})([eE][-+]?\\d{1,3})?")
                || !Double.isFinite(Double.parseDouble(text))) {
            throw new InvalidInputException("the values of " + name + " must be decimal numbers, not \"" + text + "\"");
        }
        return new BigDecimal(text.strip());
    }

    /** At most so many values from end to end: its own, or any between. */
    Axis thinned(int count, boolean between) {
        BigDecimal span = at.apply(size - 1).subtract(at.apply(0));
        long kept = between ? count : Math.min(count, size);
        return new Axis(
                name,
                kept,
                index -> between
                        ? at.apply(0)
                                .add(span.multiply(BigDecimal.valueOf(index))
                                        .divide(BigDecimal.valueOf(count - 1L), DIGITS))
                        : at.apply(index * (size - 1) / Math.max(1, kept - 1)),
                unit);
    }

    /** {@return the value with this index, from 0} */
    public double value(long index) {
        return at.apply(index).doubleValue();
    }

    /** The whole numbers from its first value to its last. */
    Axis inWholeSteps() {
        boolean rising = value(0) <= value(size - 1);
        return of(
                name,
                at.apply(0).setScale(0, rising ? RoundingMode.CEILING : RoundingMode.FLOOR)
                        + (rising ? ":1:" : ":-1:")
                        + at.apply(size - 1).stripTrailingZeros().toPlainString(),
                unit);
    }

    /** For whole steps: its values within so many of this one. */
    Axis near(double value, int steps) {
        long index = Math.round(Math.abs(value - value(0)));
        long from = Math.max(0, index - steps);
        return new Axis(name, Math.min(size, index + steps + 1) - from, i -> at.apply(from + i), unit);
    }
}
