package qbd.profiles;

/**
 * A number by which machines are compared.
 *
 * @param spread how far its repeated measurements lay apart, as a share of it
 */
public record Figure(String name, Unit unit, double value, double spread) {
    /** Runs on one machine differ by this much, however steady each of them is. */
    private static final double MIN_SPREAD = 0.05;

    /** What it is measured in. */
    public enum Unit {
        SECONDS,
        FLOPS,
        BYTES_A_SECOND
    }

    /** {@return how many times as fast it is as another} */
    public double speedUpOver(Figure other) {
        return unit == Unit.SECONDS ? other.value / value : value / other.value;
    }

    /** {@return whether they differ by more than twice their joint spread} */
    public boolean differsFrom(Figure other) {
        return Math.abs(Math.log(value / other.value))
                > 2 * Math.hypot(Math.max(spread, MIN_SPREAD), Math.max(other.spread, MIN_SPREAD));
    }
}
