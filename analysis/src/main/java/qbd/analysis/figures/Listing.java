package qbd.analysis.figures;

import java.util.stream.IntStream;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Reward;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.Text;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;
import qbd.modeling.description.Description;

/** The levels and phases of a solution, by the numbers that the model's source has for them. */
public record Listing(Description source, Stationary pi) {
    private static final long MAX_LEVELS = 10_000_000;

    /** What figures may differ by beyond their error, as they are rounded on different ways. */
    private static final double ROUNDING = 1e-9;

    private static final double ERROR_MARGIN = 100;
    private static final double UNDERFLOW = 1e-280;

    /** Beyond this many levels, a closed form for each phase is quicker than one pass over them all. */
    private static final long CLOSED_FORM_LEVELS = 10_000;

    /** Takes one level. */
    public interface Sink {
        void accept(long level, double probability, double tail);
    }

    /**
     * Goes from level 0 to the last, or until the tail is at most the rest. Each tail must be the next level and its tail
     * together.
     *
     * @param lenient whether it ends, rather than fails, where its figures are too rare to be had
     */
    public void forEach(long last, double rest, boolean lenient, Sink sink) {
        long end = Math.min(last, source.lastLevel().orElse(Long.MAX_VALUE));
        double slack = ROUNDING + ERROR_MARGIN * pi.report().errorEstimate();
        double from = 1;
        for (long level = 0; level <= end && (level == 0 || from > rest); level++) {
            if (level > MAX_LEVELS || (end > MAX_LEVELS && rest < 0)) {
                throw new NotSolvedException(
                        "the list passes the limit of " + MAX_LEVELS + " levels; use --tail for a level further out");
            }
            Interruption.check();
            double probability;
            double tail;
            try {
                probability = pi.probability(level);
                tail = pi.tail(level);
                sink.accept(level, probability, tail);
            } catch (NotSolvedException e) {
                if (lenient && level > 0) {
                    return;
                }
                throw e;
            }
            if (!(Math.abs(probability + tail - from) <= slack * from + UNDERFLOW)) {
                throw new NotSolvedException("the solution lost its accuracy: level " + level
                        + " and those above it have the probability " + Text.number(from, 12) + ", but add up to "
                        + Text.number(probability + tail, 12) + ". Try another method");
            }
            from = tail;
        }
    }

    private boolean isPlain() {
        return source.model() instanceof SparseChain || !source.phases().isRenumbered();
    }

    /** With 0 for the phases that the level does not reach. */
    public double[] phases(long level) {
        double[] phases = pi.level(level);
        if (isPlain() || phases.length == 0) {
            return phases;
        }
        double[] spread = new double[source.phases().number(level, phases.length - 1) + 1];
        IntStream.range(0, phases.length)
                .forEach(phase -> spread[source.phases().number(level, phase)] = phases[phase]);
        return spread;
    }

    /** Empty for a sparse chain, whose levels have no phases in common. */
    public double[] marginal() {
        Model model = source.model();
        if (isPlain()) {
            return model instanceof SparseChain ? new double[0] : pi.phaseMarginal();
        }
        Phases phases = source.phases();
        long last = model.lastLevel().orElse(pi.report().truncatedAt().orElse(Long.MAX_VALUE));
        long listed = last == Long.MAX_VALUE ? LevelBlocks.firstRepeating(model) : last + 1;
        if (last < Long.MAX_VALUE && !(model instanceof LevelDependentQbd) && listed > CLOSED_FORM_LEVELS) {
            return Indexed.doubles(
                    phases.highestNumber() + 1,
                    number -> phases.isUsed(number)
                            ? pi.mean(Reward.polynomial(
                                    0, 0, (level, phase) -> phases.number(level, phase) == number ? 1 : 0))
                            : 0);
        }
        double[] sums = new double[phases.highestNumber() + 1];
        for (long level = 0; level <= Math.min(listed, last); level++) {
            double[] part = level < listed ? pi.level(level) : pi.phaseMarginal(level);
            for (int phase = 0; phase < part.length; phase++) {
                sums[phases.number(level, phase)] += part[phase];
            }
        }
        return sums;
    }
}
