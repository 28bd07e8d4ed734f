package qbd.analysis.checking;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.analysis.walks.Start;
import qbd.internal.Exploration;
import qbd.internal.Subchain;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Expression;
import qbd.modeling.properties.Formula;
import qbd.modeling.properties.Property;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** Answers properties of one model. Its states are listed once, and only if a property needs that. */
public final class Checking {
    /** Up to so many levels or states, a chain that need not be listed is listed if a property needs it. */
    private static final int MAX_LISTED = 1_000_000;

    private static final int TRIED_FOR_AN_END = 200_000;
    private static final double DOUBTFUL = 1e-6;

    /** An infinite chain is truncated anew for each state of a start, which limits them to so many. */
    private static final int MAX_TRUNCATED_STARTS = 2_000;

    private final Description source;
    private final SparseChain chain;
    private final Optional<Start> spread;
    private final Solver solver;
    private final Set<String> warnings = new LinkedHashSet<>();
    private @Nullable Checker listed;
    private final boolean inAllStates;
    private boolean methodIsUsed;

    /** The start replaces the initial states, unless it is empty. */
    public Checking(Description source, String start, boolean inAllStates, Solver solver) {
        this.inAllStates = inAllStates;
        this.source = source;
        this.solver = solver;
        spread = Optional.of(start).filter(Start::isSpread).map(text -> Start.of(source, text, solver));
        SparseChain own = Graph.chainOf(source, spread.isPresent() ? "" : start);
        chain = spread.map(each -> spreadOver(own, starts(each))).orElse(own);
    }

    /** Gives the labels that PRISM has unasked to a model in another language. */
    public static Description withLabels(Description source) {
        Place top = new Place(new Source("the model", ""), 1, 1);
        source.scope()
                .provide(
                        "\"init\"",
                        top,
                        () -> Expression.isState(
                                source.origin().chain().isMatrix()
                                        ? new int[0]
                                        : Graph.chainOf(source, "").start(),
                                top));
        source.measures().forEach((name, measure) -> {
            if (measure.given().isEmpty() && measure.value().isCondition()) {
                source.scope().provide("\"" + name + "\"", top, measure::value);
            }
        });
        return source;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    private Checker listed() {
        listed = listed != null
                ? listed
                : new Checker(
                        Graph.ofAll(
                                spread.isEmpty()
                                        ? source
                                        : source.with(source.origin().chain().withAllStarts()),
                                chain,
                                solver),
                        warnings);
        return listed;
    }

    /** One for each. A property that is refused does not stop the others, but if all are, the first refusal is thrown. */
    public List<Answer> answers(List<Property> properties) {
        List<Answer> answers = new ArrayList<>();
        for (Property property : properties) {
            try {
                answers.add(answer(property));
            } catch (QbdException refusal) {
                answers.add(Answer.refused(refusal));
            }
        }
        if (answers.stream().allMatch(answer -> answer.refusal().isPresent())) {
            throw answers.getFirst().refusal().orElseThrow();
        }
        if (solver.options().method() != Method.AUTO && !methodIsUsed) {
            throw new InvalidInputException("the method " + solver.options().method()
                    + " would not run: no property here takes a solve for the long run, or for a path without a bound");
        }
        return answers;
    }

    /** A message for each property that was refused. */
    public static List<String> refusals(List<Property> properties, List<Answer> answers) {
        return IntStream.range(0, answers.size())
                .boxed()
                .flatMap(
                        i -> answers
                                .get(i)
                                .refusal()
                                .map(why -> properties.get(i).label() + " is refused: " + why.getMessage())
                                .stream())
                .toList();
    }

    /** Refuses a method that cannot answer some part of a formula. */
    private void requireMethod(Formula formula, boolean isListed) {
        Method method = solver.options().method();
        formula.queries().forEach(query -> {
            boolean longRun = query.asked() instanceof Formula.LongRun;
            if (!longRun && query.asked().horizon() < Double.POSITIVE_INFINITY) {
                return;
            }
            methodIsUsed = true;
            boolean fits = method == Method.AUTO
                    || method == Method.SPARSE_LU
                    || method == Method.BICGSTAB
                    || method == Method.MULTILEVEL
                    || (longRun && (method.isSparse() || !isListed));
            if (!fits) {
                throw query.place()
                        .fault(method + " does not answer this. These do: " + Method.SPARSE_LU + ", " + Method.BICGSTAB
                                + ", " + Method.MULTILEVEL);
            }
        });
    }

    private Answer answer(Property property) {
        Answer answer = answer(property.formula());
        if (!answer.isBounded() && answer.error() > DOUBTFUL * Math.abs(answer.most())) {
            warnings.add(property.label() + " is right only to within " + Text.number(answer.error(), 1));
        }
        return answer;
    }

    private Answer answer(Formula formula) {
        if (listed != null
                || (chain.isFinite()
                        && (spread.isPresent() || source.model().lastLevel().orElse(0) <= MAX_LISTED))) {
            requireMethod(formula, true);
            return listed().answer(formula, inAllStates, spread);
        }
        requireMethod(formula, false);
        Optional<Formula.Operator> hard = Truncating.needsAllStates(formula);
        try {
            if (inAllStates) {
                throw new InvalidInputException(
                        "this chain has too many states to give each a value; give its variables ranges");
            }
            if (hard.isPresent()) {
                throw hard.get()
                        .place()
                        .fault(
                                (hard.get() instanceof Formula.Filter ? "a filter" : "an operator within another")
                                        + " needs its value in every state, and this chain has too many; give its variables ranges");
            }
            return spread.isPresent()
                    ? fromEach(formula, spread.get())
                    : new Truncating(source, chain, solver, warnings).answer(formula);
        } catch (InvalidInputException | NoStationaryDistributionException e) {
            if (spread.isPresent() || !endsSoon(chain)) {
                throw e;
            }
            requireMethod(formula, true);
            return listed().answer(formula, inAllStates, spread);
        }
    }

    /** A variable without a range may still take few values. */
    private boolean endsSoon(SparseChain chain) {
        int most = TRIED_FOR_AN_END + 10 * chain.moreStarts().size();
        return new Exploration(chain, solver.options())
                        .explore(state -> state < most)
                        .states()
                        .size()
                <= most;
    }

    private static List<int[]> starts(Start start) {
        return start.states().keySet().stream()
                .map(state -> state.stream().mapToInt(Long::intValue).toArray())
                .toList();
    }

    /** With all these starts, if they lead to few enough states to list. */
    private SparseChain spreadOver(SparseChain own, List<int[]> states) {
        SparseChain all =
                Graph.startingIn(own, states.getFirst(), true).withMoreStarts(states.subList(1, states.size()));
        return (own.isFinite() && source.model().lastLevel().orElse(0) <= MAX_LISTED) || endsSoon(all)
                ? all
                : Graph.startingIn(own, states.getFirst(), false);
    }

    private Answer fromEach(Formula formula, Start start) {
        List<int[]> starts = starts(start);
        int count = starts.size();
        if (count > MAX_TRUNCATED_STARTS) {
            throw new NotSolvedException("on an infinite chain a start passes the limit of " + MAX_TRUNCATED_STARTS
                    + " states, with " + count + "; give its variables ranges, or use transient");
        }
        Subchain.Numbers values = Subchain.Numbers.exact(new double[count]);
        long states = 0;
        for (int k = 0; k < count; k++) {
            SparseChain one = Graph.startingIn(chain, starts.get(k));
            Answer answer = new Truncating(source, one, solver, warnings).answer(formula);
            values.values()[k] = answer.least();
            values.errors()[k] = answer.error();
            states = Math.max(states, answer.states());
        }
        return Answer.from(Optional.of(start), values, count, formula.isCondition(), states);
    }
}
