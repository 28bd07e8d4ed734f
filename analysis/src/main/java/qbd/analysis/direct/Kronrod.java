package qbd.analysis.direct;

import java.util.ArrayList;
import java.util.List;

/** The 15 points of Kronrod's (1965) rule. Seven of them form Gauss's, whose difference from it estimates the error. */
public final class Kronrod {
    private static final double[] POINTS = {
        0.9914553711208126,
        0.9491079123427585,
        0.8648644233597691,
        0.7415311855993945,
        0.5860872354676911,
        0.4058451513773972,
        0.20778495500789848,
        0
    };
    private static final double[] WEIGHTS = {
        0.022935322010529224, 0.06309209262997856, 0.10479001032225019, 0.14065325971552592,
        0.1690047266392679, 0.19035057806478542, 0.20443294007529889, 0.20948214108472782
    };
    private static final double[] GAUSS = {
        0, 0.1294849661688697, 0, 0.27970539148927664, 0, 0.3818300505051189, 0, 0.4179591836734694
    };

    private Kronrod() {}

    /** A point of the rule. Its excess is its weight, less that in Gauss's rule. */
    public record Node(double at, double weight, double excess) {}

    /** Those of one panel, in order. */
    public static List<Node> between(double from, double to) {
        List<Node> nodes = new ArrayList<>();
        double half = (to - from) / 2;
        for (int k = 0; k < 2 * POINTS.length - 1; k++) {
            int i = Math.min(k, 2 * POINTS.length - 2 - k);
            double offset = k < POINTS.length ? -POINTS[i] : POINTS[i];
            nodes.add(new Node(from + half * (1 + offset), half * WEIGHTS[i], half * (WEIGHTS[i] - GAUSS[i])));
        }
        return nodes;
    }
}
