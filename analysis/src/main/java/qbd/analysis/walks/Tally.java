package qbd.analysis.walks;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.apache.commons.numbers.core.Sum;
import qbd.analysis.means.Mean;
import qbd.analysis.means.Term;

/** What a distribution over the states of a {@link StateSpace} comes to. */
public final class Tally {
    public static final Comparator<List<Long>> BY_VALUES =
            (a, b) -> Arrays.compare(a.toArray(Long[]::new), b.toArray(Long[]::new));

    private final StateSpace space;
    private final boolean withStates;
    private final NavigableMap<Long, Double> levels = new TreeMap<>();
    private final NavigableMap<List<Long>, Double> states = new TreeMap<>(BY_VALUES);
    private final IdentityHashMap<Term, Sum> sums = new IdentityHashMap<>();

    public Tally(StateSpace space, Collection<Mean> means, boolean withStates) {
        this.space = space;
        this.withStates = withStates;
        means.forEach(mean -> mean.terms().forEach(term -> sums.put(term, Sum.create())));
    }

    void add(int[] key, double probability) {
        if (probability > 0) {
            long level = space.level(key);
            double[] variables = space.variables(key);
            levels.merge(level, probability, Double::sum);
            if (withStates) {
                states.put(
                        Arrays.stream(variables).mapToObj(value -> (long) value).toList(), probability);
            }
            sums.forEach((term, sum) -> sum.addProduct(
                    probability,
                    term.at(
                            level,
                            space.phase(key),
                            variables,
                            space.source.scope().variables())));
        }
    }

    /** Those with any probability. */
    public NavigableMap<Long, Double> levels() {
        return levels;
    }

    /** By the values of their variables; empty unless they were asked for. */
    public NavigableMap<List<Long>, Double> states() {
        return states;
    }

    public double mean(Term term) {
        return Objects.requireNonNull(sums.get(term)).getAsDouble();
    }

    /** The mean square of the level's distance from a centre. */
    public double spread(double centre) {
        return levels.entrySet().stream()
                .mapToDouble(level -> level.getValue() * Math.pow((double) level.getKey() - centre, 2))
                .sum();
    }
}
