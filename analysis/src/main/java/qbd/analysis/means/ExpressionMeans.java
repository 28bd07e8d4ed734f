package qbd.analysis.means;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.commons.numbers.core.Sum;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Reward;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;
import qbd.modeling.text.Source;

/** The means of a source's expressions. Where one is proved to be a polynomial in the level, its sum is a closed form. */
public final class ExpressionMeans {
    private static final long MAX_LISTED = 2_000_000;

    /** An iteration's error is bounded beside the total probability, which says little of a mean that is this small beside its values. */
    private static final double RARE = 1e-4;

    private static final double SETTLED = 1e-13;

    private final Description description;
    private final Model model;
    private final Stationary pi;
    private final List<String> warnings = new ArrayList<>();

    public ExpressionMeans(Description description, Stationary pi) {
        this.description = description;
        this.model = description.model();
        this.pi = pi;
    }

    public List<String> warnings() {
        return warnings;
    }

    public Map<String, Double> all() {
        if (description.measures().isEmpty()) {
            return Map.of();
        }
        List<String> names = new ArrayList<>();
        List<Expression> parts = new ArrayList<>();
        description
                .measures()
                .forEach((name, measure) -> measure.parts().forEach(part -> {
                    names.add(name);
                    parts.add(part);
                }));
        double[] found = isListed()
                ? listed(names, parts)
                : Indexed.doubles(parts.size(), i -> repeating(names.get(i), parts.get(i)));
        Map<String, Double> means = new LinkedHashMap<>();
        for (int i = 0; i < found.length; i++) {
            if (means.containsKey(names.get(i)) && found[i] == 0) {
                throw parts.get(i)
                        .place()
                        .fault("this condition holds in no state that was solved, so there is no mean given it");
            }
            means.merge(names.get(i), found[i], (sum, probability) -> sum / probability);
        }
        return means;
    }

    private boolean isListed() {
        return model instanceof SparseChain || model instanceof LevelDependentQbd;
    }

    /** The joint distribution of some variables, in the order of their values. It ends where the rest is below 1e-17. */
    public Map<List<Long>, Double> marginal(List<String> names) {
        int[] indices = names.stream()
                .mapToInt(name -> description.scope().variableIndex(name, new Source("the marginal", name)))
                .toArray();
        long last = isListed() ? lastListed() : Flows.highest(model, pi, 0);
        if (!isListed() && last > MAX_LISTED) {
            throw new NotSolvedException(
                    "a marginal is summed level by level, which passes the limit of " + MAX_LISTED + " levels");
        }
        Map<long[], Double> sums = new TreeMap<>(Arrays::compare);
        for (long level = 0; level <= last; level++) {
            double[] phases = pi.level(level);
            for (int phase = 0; phase < phases.length; phase++) {
                if (phases[phase] > 0) {
                    double[] state = variables(level, phase);
                    sums.merge(
                            Arrays.stream(indices)
                                    .mapToLong(i -> (long) state[i])
                                    .toArray(),
                            phases[phase],
                            Double::sum);
                }
            }
        }
        Map<List<Long>, Double> marginal = new LinkedHashMap<>();
        sums.forEach((values, probability) ->
                marginal.put(Arrays.stream(values).boxed().toList(), probability));
        return marginal;
    }

    private double[] variables(long level, int phase) {
        return model instanceof SparseChain
                ? Indexed.doubles(pi.state(level, phase))
                : description.phases().variables(level, phase);
    }

    private double value(Expression measure, double[] state) {
        return measure.finiteAt(state, description.scope().variables());
    }

    /** One pass over all states serves all measures. */
    private double[] listed(List<String> names, List<Expression> measures) {
        List<Sum> sums = measures.stream().map(_ -> Sum.create()).toList();
        double[] nearTheCut = new double[measures.size()];
        double[] largest = new double[measures.size()];
        long cut = pi.report().truncatedAt().orElse(Long.MAX_VALUE);
        for (long level = 0, last = lastListed(); level <= last; level++) {
            double[] phases = pi.level(level);
            for (int phase = 0; phase < phases.length; phase++) {
                double[] state = phases[phase] > 0 ? variables(level, phase) : new double[0];
                for (int i = 0; i < measures.size() && phases[phase] > 0; i++) {
                    double value = value(measures.get(i), state);
                    sums.get(i).addProduct(phases[phase], value);
                    nearTheCut[i] += level > cut - cut / 16 - 1 ? Math.abs(phases[phase] * value) : 0;
                    largest[i] = Math.max(largest[i], Math.abs(value));
                }
            }
        }
        for (int i = 0; i < measures.size(); i++) {
            String name = names.get(i);
            double mean = sums.get(i).getAsDouble();
            boolean truncated = cut < Long.MAX_VALUE && pi.report().cutProbability() > 0;
            if (truncated && largest[i] == 0) {
                warnings.add(name + " is 0 in every state up to the truncation at level " + cut
                        + ", and nothing is known of it beyond");
            } else if (truncated
                    && model instanceof LevelDependentQbd
                    && (nearTheCut[i] > Math.max(1e-6, 100 * pi.report().errorEstimate()) * Math.abs(mean))) {
                warnings.add(name + " may owe much to levels beyond the truncation at " + cut
                        + "; a smaller tolerance goes further");
            } else if (!truncated
                    && pi.report().isErrorAbsolute()
                    && Math.abs(mean) < RARE * largest[i]
                    && Math.abs(mean) < 1e3 * pi.report().errorEstimate() * largest[i]) {
                warnings.add(name + " is proved only to within "
                        + Text.number(pi.report().errorEstimate() * largest[i], 1)
                        + "; sparse-lu gives small values componentwise accuracy");
            }
        }
        return sums.stream().mapToDouble(Sum::getAsDouble).toArray();
    }

    private long lastListed() {
        long high = 1;
        while (pi.tail(high) > 0) {
            high *= 2;
        }
        return high;
    }

    private Reward.Rate rate(Expression measure) {
        return (level, phase) -> value(measure, variables(level, phase));
    }

    /** A stretch of levels on which a measure is one polynomial for each phase. */
    private record Stretch(long from, double to, List<Piece> pieces) {
        int degree() {
            return pieces.stream().anyMatch(piece -> piece.degree() < 0)
                    ? -1
                    : pieces.stream().mapToInt(Piece::degree).max().orElse(0);
        }
    }

    private Stretch stretch(Expression measure, long from) {
        List<Piece> pieces = Indexed.list(
                model.phases(from),
                phase -> Piece.of(
                        measure, variables(from, phase), description.phases().levelVariable()));
        return new Stretch(
                from,
                (double) from + pieces.stream().mapToDouble(Piece::length).min().orElseThrow(),
                pieces);
    }

    private double repeating(String name, Expression measure) {
        long first = LevelBlocks.firstRepeating(model);
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        long top = last - LevelBlocks.lastRepeating(model);
        if (last - top - first < 1_000) {
            return pi.mean(Reward.polynomial(0, last + 1, rate(measure)));
        }
        Stretch stretch = stretch(measure, first);
        for (int count = 0;
                count < Piece.MAX_PIECES && stretch.to() < (double) (last - top) && stretch.to() < MAX_LISTED;
                count++) {
            stretch = stretch(measure, (long) stretch.to() + 1);
        }
        if (stretch.degree() >= 0 && stretch.to() >= (double) (last - Math.min(MAX_LISTED, last))) {
            return polynomial(measure, stretch, last, last - top);
        }
        return last <= MAX_LISTED
                ? pi.mean(Reward.polynomial(0, last + 1, rate(measure)))
                : byLevels(name, measure, stretch);
    }

    /** The repeating levels beyond the stretch count as if it went on, and are then put right one by one. */
    private double polynomial(Expression measure, Stretch stretch, long last, long lastRepeating) {
        long end = (long) Math.min(stretch.to(), (double) lastRepeating);
        Reward.Rate exact = rate(measure);
        Reward.Rate continued = (level, phase) -> level > end && level <= lastRepeating
                ? stretch.pieces().get(phase).after((double) (level - stretch.from()))
                : exact.at(level, phase);
        Sum mean = Sum.of(pi.mean(Reward.polynomial(stretch.degree(), stretch.from(), continued)));
        for (long level = end + 1; last < Long.MAX_VALUE && level <= lastRepeating; level++) {
            double[] phases = pi.level(level);
            for (int phase = 0; phase < phases.length; phase++) {
                mean.addProduct(phases[phase], exact.at(level, phase) - continued.at(level, phase));
            }
        }
        return mean.getAsDouble();
    }

    private double between(long from, long end, Reward.Rate rate) {
        return pi.mean(
                Reward.polynomial(0, end, (level, phase) -> level >= from && level < end ? rate.at(level, phase) : 0));
    }

    /** Sums ever more levels, until those that were added no longer count. */
    private double byLevels(String name, Expression measure, Stretch stretch) {
        Reward.Rate exact = rate(measure);
        Reward.Rate size = (level, phase) -> Math.abs(exact.at(level, phase));
        long from = pi.quantile(1 - 1e-15) + 8;
        for (long to = 2 * from; to <= 4 * MAX_LISTED && pi.tail(from) > 1e-290; from = to, to *= 2) {
            double whole = between(0, to, exact);
            double added = between(from, to, size);
            if (added <= SETTLED * Math.abs(whole) && whole != 0) {
                return whole;
            }
        }
        if (from <= 4 * MAX_LISTED && pi.tail(from) <= 1e-290) {
            // Nothing is left that a double could hold, unless the measure grows as fast as the tail shrinks.
            double whole = between(0, from, exact);
            if (between(from / 2, from, size) <= SETTLED * Math.abs(whole) || stretch.degree() >= 0) {
                return whole;
            }
        }
        throw new NotSolvedException("the mean of " + name + " did not converge level by level within the limit of "
                + 4 * MAX_LISTED + " levels; it may be infinite. For a threshold that far out, use the tail");
    }
}
