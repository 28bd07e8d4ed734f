package qbd.analysis;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.Solver;
import qbd.analysis.means.Mean;
import qbd.analysis.walks.Start;
import qbd.analysis.walks.StateSpace;
import qbd.analysis.walks.Tally;
import qbd.analysis.walks.TimeSlices;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/** The distribution of a model over time. {@link Day} changes its constants on the way. Not for several threads. */
public final class Transient {
    private final Start start;
    private final Map<String, Mean> means;
    private final TimeSlices slices;

    /**
     * The model at one time.
     *
     * @param figures the mean level, its variance and the measures
     * @param levels those that have any probability
     * @param states by the values of their variables; empty unless asked for
     * @param error a bound on the sum of the errors of all states' probabilities
     */
    public record Moment(
            double time,
            Map<String, Double> figures,
            NavigableMap<Long, Double> levels,
            Map<List<Long>, Double> states,
            double error) {}

    private Transient(Description source, String state, Start start, Solver solver) {
        this.start = start;
        means = Mean.overTime(source);
        slices = new TimeSlices(StateSpace.of(source, state), start, false, solver);
    }

    /**
     * {@return the model at time 0}
     *
     * @param start such as {@code L=5,P=2}; a variable that it does not name is as the source starts. Or
     *     {@code long-run}; or {@code long-run:arrive}, as that action finds it; each maybe with changes such as
     *     {@code ,x=x+1}. Or {@code @FILE}, a table of the variables and a probability
     * @throws InvalidInputException if there is no such state, the model is no Markov chain, or a method is named
     */
    public static Transient of(ModelSource source, String start, Solver solver) {
        requireNoMethod(solver);
        Description model = source.description();
        Start from = Start.of(model, start, solver);
        return Start.isSpread(start)
                ? new Transient(Start.widest(model), "", from, solver)
                : new Transient(model, start, from, solver);
    }

    /**
     * {@return the model at time 0, with these probabilities of its states, by the values of their variables}
     *
     * @throws InvalidInputException if one is no state, or they do not add up to 1
     */
    public static Transient of(ModelSource source, Map<List<Long>, Double> start, Solver solver) {
        requireNoMethod(solver);
        Description model = source.description();
        return new Transient(
                Start.widest(model), "", Start.given(model, "the given distribution", start, solver), solver);
    }

    static void requireNoMethod(Solver solver) {
        if (solver.options().method() != Method.AUTO) {
            throw new InvalidInputException("--method " + solver.options().method()
                    + " would not run: transient takes steps in time, and the methods are for the long run");
        }
    }

    /**
     * {@return the model at this time, or in discrete time after so many steps}
     *
     * @throws InvalidInputException if it is earlier than the time of the last call
     * @throws qbd.NotSolvedException if it loses its accuracy, or passes a limit
     */
    public Moment at(double time, boolean withStates) {
        Tally tally = slices.at(time, means.values(), withStates);
        Map<String, Double> figures = new LinkedHashMap<>();
        means.forEach((name, mean) -> {
            double value = mean.value(tally::mean);
            figures.put(name, value);
            figures.computeIfAbsent("levelVariance", _ -> tally.spread(value));
        });
        return new Moment(time, figures, tally.levels(), tally.states(), slices.error());
    }

    /** {@return the start, in words} */
    public String start() {
        return start.description();
    }

    /** {@return how it has gone so far, in words} */
    public String method() {
        return slices.method();
    }

    /** {@return the products and solves so far} */
    public long steps() {
        return slices.steps();
    }

    /** {@return the states that it has come to} */
    public int states() {
        return slices.states();
    }
}
