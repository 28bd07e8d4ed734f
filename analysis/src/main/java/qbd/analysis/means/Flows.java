package qbd.analysis.means;

import java.util.BitSet;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.Model;
import qbd.Qbd;
import qbd.Stationary;
import qbd.internal.RowSums;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.description.Description;

/** Sums over a solved QBD that both its means and its delays need. */
public final class Flows {
    private Flows() {}

    /** The rate at which the level falls. */
    public static double down(Model model, Stationary pi) {
        return pi.mean(Term.falling(() -> model).reward());
    }

    /** The lowest level, from this one on, above which a negligible part of the rest lies. */
    public static long highest(Model model, Stationary pi, long from) {
        long last = model.lastLevel().orElse(pi.report().truncatedAt().orElse(Long.MAX_VALUE / 4));
        double negligible = 1e-19 * (pi.tail(from) + pi.probability(from));
        long level = from + 1;
        while (level < last && pi.tail(level) > negligible) {
            level += 1 + (level - from) / 4;
        }
        return Math.min(level, last);
    }

    /** A variable that some transition down raises by one while it holds more than a flag, as the next station of a line does. */
    public static OptionalInt nextStation(Description source, Stationary pi) {
        long level = Math.max(1, pi.quantile(0.5));
        BitSet raised = new BitSet();
        Objects.requireNonNull(LevelBlocks.at(source.model(), level).get(-1)).forEachNonzero((from, to, _) -> {
            double[] before = source.phases().variables(level, from);
            double[] after = source.phases().variables(level - 1, to);
            IntStream.range(0, before.length)
                    .filter(i -> before[i] > 0 && after[i] == before[i] + 1)
                    .forEach(raised::set);
        });
        return raised.stream().findFirst();
    }

    /** Whether a level that matters is left downwards faster than any below it, from level 2 on. */
    public static boolean downGrows(Model model, Stationary pi) {
        long last =
                Math.min(highest(model, pi, 0), model instanceof Qbd qbd ? qbd.boundaryLevels() + 1L : Long.MAX_VALUE);
        double first = 0;
        for (long level = 1; level <= last; level++) {
            Matrix down = Objects.requireNonNull(LevelBlocks.at(model, level).get(-1));
            double fastest = DoubleStream.of(RowSums.sum(down)).max().orElse(0);
            if (first > 0 && fastest > first * (1 + 1e-9)) {
                return true;
            }
            first = Math.max(first, fastest);
        }
        return false;
    }
}
