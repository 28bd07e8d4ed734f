package qbd.output;

import qbd.internal.Text;

/** Times for a person to read. */
public record Times(boolean inSeconds) {
    public String of(double time) {
        if (!inSeconds || time == 0) {
            return Text.number(time, 4);
        }
        if (time >= 120) {
            return time >= 7200 ? Text.number(time / 3600, 4) + " h" : Text.number(time / 60, 4) + " min";
        }
        return time >= 0.1 ? Text.number(time, 4) + " s" : Text.number(time * 1000, 4) + " ms";
    }

    String within(double time) {
        return time == 0 ? "at once" : "within " + of(time);
    }

    /** What follows a plain number. */
    public String unit() {
        return inSeconds ? " s" : "";
    }

    public String axis(String name) {
        return inSeconds ? name + " (s)" : name;
    }

    public static String percent(double share) {
        return Text.number(100 * share, share > 0.999 && share < 1 ? 7 : 4) + "%";
    }
}
