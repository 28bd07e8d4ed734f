package qbd.analysis;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Passage;
import qbd.Reward;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.figures.FigureName;
import qbd.analysis.means.ExpressionMeans;
import qbd.analysis.means.Mean;
import qbd.analysis.means.Term;
import qbd.internal.Gradient;
import qbd.internal.Indexed;
import qbd.internal.Lists;
import qbd.internal.Text;
import qbd.modeling.ModelSource;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.changes.Changes;
import qbd.modeling.changes.PlacedChanges;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Piece;
import qbd.modeling.queues.Customers;

/** The gradients of figures: the part through the distribution from the engine, and that of each term's own formula. */
final class Differentiation {
    /** What an estimate from one sample of the rounding errors may fall short by. */
    private static final double SAMPLE_MARGIN = 4;
    /** The levels beyond this probability are out of reach of any reward. */
    private static final double NEGLIGIBLE = 1e-40;

    private final Description source;
    private final Model model;
    private final List<String> constants;
    private final Evaluation figures;
    private final Solver solver;
    private final Changes changes;
    private final Differences differences;
    private final PlacedChanges derivatives;

    private final List<String> warnings = new ArrayList<>();

    Differentiation(ModelSource given, List<String> constants, Solver solver) {
        source = given.description();
        model = source.modelWithMeasures();
        this.constants = constants;
        figures = Evaluation.of(given, solver);
        differences = new Differences(given, constants, solver);
        changes = source.origin().derivatives().apply(constants);
        derivatives = new PlacedChanges(model, source.phases(), changes, constants.size(), this::outOfReach);
        this.solver = solver.with(solver.options().withMethod(Method.AUTO));
    }

    List<String> warnings() {
        return Lists.concat(figures.warnings(), warnings);
    }

    private long outOfReach() {
        long level = 16;
        while (figures.stationary().tail(level) > NEGLIGIBLE && level < 1L << 40) {
            level += level / 4;
        }
        return level;
    }

    Map<String, Gradient> of(List<FigureName> asked) {
        Map<String, Mean> usual = Mean.all(source);
        Map<String, Mean> means = new LinkedHashMap<>();
        asked.stream()
                .filter(figure -> !figure.is("passage") && !Differences.covers(figure))
                .forEach(figure -> means.put(figure.name(), mean(figure, usual)));
        List<Term> terms = means.values().stream()
                .flatMap(mean -> mean.terms().stream())
                .distinct()
                .toList();
        List<Gradient> ofTerms = terms.isEmpty()
                ? List.of()
                : solver.engineFor(model)
                        .gradients(
                                model,
                                figures.stationary(),
                                terms.stream().map(this::reward).toList(),
                                derivatives);
        for (int i = 0; i < terms.size(); i++) {
            for (int parameter = 0; parameter < constants.size(); parameter++) {
                double own = ownDerivative(terms.get(i), parameter);
                ofTerms.get(i).derivatives()[parameter] += own;
                ofTerms.get(i).errors()[parameter] +=
                        Math.abs(own) * figures.stationary().report().errorEstimate();
            }
        }
        IdentityHashMap<Passage, List<Gradient>> passages = new IdentityHashMap<>();
        Map<String, Gradient> gradients = new LinkedHashMap<>();
        for (FigureName figure : asked) {
            Mean mean = means.get(figure.name());
            Gradient gradient;
            if (Differences.covers(figure)) {
                gradient = differences.of(figure, figures.figure(figure));
            } else if (mean == null) {
                List<Gradient> byPhase =
                        passages.computeIfAbsent(figures.passage(figure), passage -> ofPassage(figure, passage));
                gradient = byPhase.get(figure.phase(byPhase.size()));
            } else {
                Gradient top = ofTerms.get(terms.indexOf(mean.top()));
                gradient = mean.bottom()
                        .map(bottom -> ratio(top, ofTerms.get(terms.indexOf(bottom))))
                        .orElse(top);
            }
            gradients.put(figure.name(), checked(figure, gradient));
        }
        return gradients;
    }

    private Mean mean(FigureName figure, Map<String, Mean> usual) {

        if (figure.name().equals("levelVariance")) {
            // The mean's own change has no effect at the mean.
            double mean = figures.stationary().meanLevel();
            return Mean.of(Term.ofLevel(2, 0, level -> Math.pow((double) level - mean, 2)));
        }
        return figure.mean(usual)
                .orElseThrow(() -> new InvalidInputException(
                        "derivatives are of means, probabilities, delays and passage times; for " + figure.name()
                                + " use a sweep"));
    }

    private List<Gradient> ofPassage(FigureName figure, Passage passage) {
        if (!Arrays.stream(passage.meanTimes()).allMatch(Double::isFinite)) {
            throw new InvalidInputException(figure.name() + " is infinite from some phases, and has no derivative");
        }
        Optional<Stationary> pi;
        try {
            pi = Optional.of(solver.stationary(model));
        } catch (NoStationaryDistributionException | NotSolvedException _) {
            pi = Optional.empty();
        }
        return solver.engineFor(model).gradients(model, figure.level(0), figure.level(1), passage, pi, derivatives);
    }

    private static Gradient ratio(Gradient top, Gradient bottom) {
        double value = top.value() / bottom.value();
        Gradient ratio =
                new Gradient(value, top.derivatives().clone(), top.errors().clone());
        Arrays.setAll(
                ratio.derivatives(), i -> (top.derivatives()[i] - value * bottom.derivatives()[i]) / bottom.value());
        Arrays.setAll(ratio.errors(), i -> (top.errors()[i] + Math.abs(value) * bottom.errors()[i]) / bottom.value());
        return ratio;
    }

    /** The equations for the derivatives give the figure too, by another way than the solve did. */
    private Gradient checked(FigureName figure, Gradient gradient) {
        Evaluation.Figure found = figures.figure(figure);
        double value = found.value();
        double miss = Math.abs(gradient.value() - value);
        double scale = Math.abs(value);
        for (int i = 0; i < constants.size(); i++) {
            // A mean near 0 may be the difference of large terms, which its derivatives' errors then show.
            double size =
                    Math.abs(gradient.errors()[i] * source.scope().constants().getOrDefault(constants.get(i), 0.0))
                            / 1e-8;
            scale = size > scale ? size : scale;
        }
        if (!(miss <= (1e-8 + 1e3 * found.error()) * scale + 1e-290)) {
            throw new NotSolvedException("the derivatives lost their accuracy: their equations give " + figure.name()
                    + " as " + Text.number(gradient.value(), 12) + ", not " + Text.number(value, 12)
                    + ". A sweep shows the trend without them");
        }
        double share = miss == 0 ? 0 : Math.min(1, miss / scale);
        double[] errors = gradient.errors().clone();
        Arrays.setAll(errors, i -> SAMPLE_MARGIN * (errors[i] + Math.abs(gradient.derivatives()[i]) * share));
        for (int i = 0; i < errors.length; i++) {
            double at = Math.abs(source.scope().constants().getOrDefault(constants.get(i), 0.0));
            if (errors[i] > 1e-4 * Math.abs(gradient.derivatives()[i])
                    && errors[i] * at > 1e-4 * Math.abs(value)
                    && value != 0) {
                warnings.add("the derivative of " + figure.name() + " by " + constants.get(i)
                        + " is right only to within " + Text.number(errors[i], 1));
            }
        }
        return new Gradient(value, gradient.derivatives(), errors);
    }

    private double[] variables(long level, int phase) {
        return model instanceof SparseChain
                ? Indexed.doubles(figures.stationary().state(level, phase))
                : source.phases().variables(level, phase);
    }

    private boolean isEndless() {
        return LevelBlocks.lastRepeating(model) == Long.MAX_VALUE;
    }

    /** A rate that goes by the phases of a queue's blocks, on those of the model that was solved. */
    private Reward.Rate renumbered(Reward.Rate rate) {
        return model instanceof SparseChain && source.queue().isPresent()
                ? (level, phase) -> rate.at(level, figures.stationary().state(level, phase)[1] - 1)
                : rate;
    }

    private Reward reward(Term term) {
        if (term instanceof Term.OfBlocks blocks) {
            return model instanceof SparseChain
                    ? Reward.polynomial(0, 0, renumbered(blocks.reward()::at))
                    : blocks.reward();
        }
        Reward.Rate rate = (level, phase) ->
                term.at(level, phase, variables(level, phase), source.scope().variables());
        if (!isEndless()) {
            return Reward.polynomial(0, 0, rate);
        }
        long first = LevelBlocks.firstRepeating(model);
        int degree = 0;
        double after = Double.NEGATIVE_INFINITY;
        for (int phase = 0; phase < model.phases(first); phase++) {
            Piece.Lasting piece = Piece.lasting(
                            ((Term.Formula) term).value(),
                            variables(first, phase),
                            source.phases().levelVariable())
                    .orElseGet(() -> new Piece.Lasting((double) outOfReach(), 0));
            degree = Math.max(degree, piece.degree());
            after = Math.max(after, piece.after());
        }
        return Reward.polynomial(degree, first + (long) Math.min(1e15, after), rate);
    }

    /** The mean of the term's own derivative. */
    private double ownDerivative(Term term, int parameter) {
        Stationary pi = figures.stationary();
        try {
            if (term instanceof Term.Formula formula) {
                return formula.value()
                        .derivative(constants.get(parameter))
                        .map(this::meanOf)
                        .orElse(0.0);
            }
            Term.OfBlocks blocks = (Term.OfBlocks) term;
            return switch (blocks.rates()) {
                case NONE -> 0;
                case QUITTING -> {
                    Customers customers = source.queue().orElseThrow().customers();
                    yield pi.mean(blocks.reward())
                            * customers.derivative(constants.get(parameter)).patience()
                            / customers.patience();
                }
                case DOWN -> pi.mean(Reward.polynomial(0, 0, (level, phase) -> falling(level, phase, parameter)));
                case OFFERED, LOST -> {
                    boolean lost = blocks.rates() == Term.Rates.LOST;
                    yield pi.mean(Reward.polynomial(0, 0, renumbered(changes.arrivals(parameter, lost))));
                }
            };
        } catch (InvalidInputException _) {
            // The derivative is NaN in some state.
            return Double.NaN;
        }
    }

    private double meanOf(Expression value) {
        Description only = source.withMeasures(Map.of("", Measure.of(value)));
        return Objects.requireNonNull(
                new ExpressionMeans(only, figures.stationary()).all().get(""));
    }

    private double falling(long level, int phase, int parameter) {
        double[] sum = {0};
        derivatives.from(
                level,
                phase,
                (each, derivative, _, to, _) -> sum[0] += each == parameter && to < level ? derivative : 0);
        return sum[0];
    }
}
