package qbd.analysis;

import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Progress;
import qbd.QbdException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.internal.BiasRule;
import qbd.internal.Diagnostics;
import qbd.internal.Engine;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.profiles.Plan;
import qbd.profiles.Prediction;
import qbd.profiles.Profile;

/** Methods side by side on one model, in the two scenarios of Tran and Do (2000), section 5. */
public final class Comparison {
    /** A run is repeated until it has had this long, and the fastest counts. */
    private static final double WORTH_REPEATING = 0.25;

    /** A method is not started if even its least predicted time is this many times the limit. */
    private static final double HOPELESS = 3;

    private static final Set<String> FIRST_PHASE = Set.of("iteration", "matrices", "folding", "ordering", "factoring");

    private final Model model;
    private final Solver solver;
    private final Options options;
    private final double timeLimit;
    private final Plan plan;
    private final Stationary reference;

    /**
     * Solves the model by the default method, for the reference. Each method then gets this many seconds. It throws what
     * {@link Solver#stationary} does.
     */
    public Comparison(Model model, Solver solver, Supplier<Profile> profile, double timeLimit) {
        this.solver = solver;
        if (!(timeLimit > 0)) {
            throw new InvalidInputException("the time limit must be positive, not " + timeLimit);
        }
        this.model = model;
        this.timeLimit = timeLimit;
        // The clock bounds a comparison.
        options = solver.options()
                .withMaxIterations(solver.options().maxIterations().orElse(Integer.MAX_VALUE));
        reference =
                solver.with(options.ofResources().withMaxMemory(Long.MAX_VALUE)).stationary(model);
        plan = Plan.of(model, profile.get(), solver.with(options.withMethod(Method.AUTO)));
    }

    /** {@return the default's solution} */
    public Stationary reference() {
        return reference;
    }

    /** {@return the methods that apply} */
    public List<Method> methods() {
        return plan.methods();
    }

    /** {@return how a method fares that stops by its own rule, as in scenario II} */
    public MethodOutcome byOwnRule(Method method) {
        return run(method, OptionalDouble.empty());
    }

    /**
     * {@return how it fares if it stops once its mean level is within this relative bias of the reference, as in scenario I}
     *
     * @throws InvalidInputException unless the bias lies between 0 and 1
     */
    public MethodOutcome toBias(Method method, double bias) {
        if (!(bias > 0 && bias < 1)) {
            throw new InvalidInputException("the bias must lie between 0 and 1, not " + bias);
        }
        return run(method, OptionalDouble.of(bias));
    }

    /** {@return the bias after each step, for as many as the time allows} Empty for a method that has no steps with a mean after each. */
    public NavigableMap<Integer, Double> trace(MethodOutcome.Solved solved) {
        NavigableMap<Integer, Double> biases = new TreeMap<>();
        try {
            solver.with(options.withMethod(solved.method()).withProgress(new Clock(solved.method())))
                    .engineFor(model)
                    .meanBy(new BiasRule(reference.meanLevel(), solved.relativeBias(), 1, biases::put), model);
        } catch (OutOfTime | QbdException _) {
            // The steps up to here still show the trend.
        }
        return biases;
    }

    private MethodOutcome run(Method asked, OptionalDouble bias) {
        Engine engine = solver.with(options.withMethod(asked)).engineFor(model);
        Options chosen = engine.options();
        if (model instanceof SparseChain && bias.isPresent()) {
            // A truncation has no better sign of its bias than its own estimate.
            chosen = chosen.withTolerance(bias.getAsDouble());
        }
        List<Prediction> all;
        try {
            all = plan.of(asked);
        } catch (InvalidInputException e) {
            return new MethodOutcome.Unsolved(asked, plan.chosen(), false, e.getMessage());
        }
        Prediction predicted = all.stream()
                .filter(each -> each.rates().backend() == engine.backend())
                .findFirst()
                .orElse(all.getFirst());
        Method method = predicted.method();
        // A step cannot be stopped halfway, and in the case of QZ it is all there is.
        double least =
                bias.isPresent() ? predicted.stepSeconds() : predicted.seconds().least();
        if (least > HOPELESS * timeLimit + 1 && !(model instanceof SparseChain)) {
            return new MethodOutcome.Unsolved(
                    method, predicted, true, "not started: it would take " + Text.number(least, 2) + " s or more");
        }
        Clock clock = new Clock(method);
        try {
            MethodOutcome.Solved best = once(engine.with(chosen.withProgress(clock)), predicted, bias, 1);
            for (int run = 1;
                    clock.elapsed() < Math.min(WORTH_REPEATING, timeLimit / 4) || (run == 1 && best.seconds() < 1);
                    run++) {
                MethodOutcome.Solved next = once(engine.with(chosen), predicted, bias, best.iterations());
                best = next.seconds() < best.seconds() ? next : best;
            }
            return best;
        } catch (OutOfTime e) {
            return new MethodOutcome.Unsolved(method, predicted, true, String.valueOf(e.getMessage()));
        } catch (QbdException e) {
            return new MethodOutcome.Unsolved(method, predicted, false, String.valueOf(e.getMessage()));
        }
    }

    private MethodOutcome.Solved once(Engine engine, Prediction predicted, OptionalDouble bias, int firstTried) {
        Optional<Solved<Double>> stepped = bias.isEmpty()
                ? Optional.empty()
                : engine.meanBy(
                        new BiasRule(reference.meanLevel(), bias.getAsDouble(), firstTried, (_, _) -> {}), model);
        Solved<Double> solved = stepped.orElseGet(() -> engine.stationary(model).map(pi -> pi.moment(1)));
        Diagnostics found = solved.diagnostics();
        double mean = solved.value();
        double missed = BiasRule.bias(mean, reference.meanLevel());
        boolean within = missed <= bias.orElse(Double.POSITIVE_INFINITY);
        ToDoubleFunction<Predicate<String>> seconds = stages -> engine.usage().stages().entrySet().stream()
                .filter(stage -> stages.test(stage.getKey()) && !stage.getKey().equals("trials"))
                .mapToDouble(Map.Entry::getValue)
                .sum();
        double first = seconds.applyAsDouble(FIRST_PHASE::contains);
        double check = seconds.applyAsDouble("check"::equals);
        double all = seconds.applyAsDouble(_ -> true);
        boolean unstopped = bias.isPresent() && stepped.isEmpty() && !(model instanceof SparseChain);
        String remark =
                unstopped ? "it has no steps to stop between, and ran to its end" : String.join("; ", found.warnings());
        return new MethodOutcome.Solved(
                predicted.method(),
                predicted,
                found.iterations(),
                first,
                seconds.applyAsDouble(stage -> !FIRST_PHASE.contains(stage) && !stage.equals("check")),
                check,
                plan.secondsAfter(predicted, found.iterations()),
                engine.usage().multiplyAdds() / all,
                engine.usage().peakBytes(),
                found.residual(),
                mean,
                missed,
                within,
                within ? remark : "it converged without coming within the bias");
    }

    /** Not a {@link NotSolvedException}, which a solver would answer by trying another route. */
    private static final class OutOfTime extends RuntimeException {
        private static final long serialVersionUID = 1;

        OutOfTime(String message) {
            super(message);
        }
    }

    private final class Clock implements Progress {
        private final String method;
        private final long start = System.nanoTime();
        private long steps;

        Clock(Method method) {
            this.method = method.toString();
        }

        double elapsed() {
            return (System.nanoTime() - start) / 1e9;
        }

        @Override
        public void step(String stage, long done, long total) {
            steps = stage.equals(method) ? done : steps;
            options.progress()
                    .ifPresent(progress -> progress.step(method, steps > 0 ? steps : done, steps > 0 ? 0 : total));
            if (elapsed() > timeLimit) {
                throw new OutOfTime("stopped at the limit of " + Text.number(timeLimit, 3) + " s"
                        + (steps > 0 ? ", after " + steps + " iterations" : ""));
            }
        }
    }
}
