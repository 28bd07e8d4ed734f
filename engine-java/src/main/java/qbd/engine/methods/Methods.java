package qbd.engine.methods;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import qbd.Matrices;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Qbd;
import qbd.QbdException;
import qbd.engine.checks.Acceptance;
import qbd.engine.iterations.InvariantSubspace;
import qbd.engine.iterations.LogarithmicReduction;
import qbd.engine.iterations.Newton;
import qbd.engine.iterations.Reduction;
import qbd.engine.iterations.SpectralExpansion;
import qbd.engine.iterations.Substitution;
import qbd.engine.iterations.SubstitutionOnR;
import qbd.internal.BiasRule;
import qbd.internal.Cost;
import qbd.internal.Distribution;
import qbd.internal.Solved;
import qbd.internal.Survey;
import qbd.internal.Usage;
import qbd.linalg.kernels.Runner;
import qbd.linalg.kernels.Workspace;

/** Every method, and the one loop that ranks them and falls back from each to the next. */
public final class Methods {
    private static final List<SolutionMethod> ALL = List.of(
            new ProjectionMethod(),
            new LowRankMethod(),
            new GradedMethod(),
            new BatchMethod.ByNewton(),
            new GeometricMethod(Reduction.CYCLIC),
            new GeometricMethod(LogarithmicReduction.SCHEME),
            new GeometricMethod(Reduction.NAOUMOV),
            new GeometricMethod(Substitution.ON_G),
            new GeometricMethod(SubstitutionOnR.SCHEME),
            new GeometricMethod(Substitution.ON_U),
            new GeometricMethod(Newton.SCHEME),
            new GeometricMethod(InvariantSubspace.SCHEME),
            new GeometricMethod(SpectralExpansion.SCHEME),
            new GeometricMethod(Reduction.ETAQA),
            new FoldingMethod(),
            new LevelMethod(),
            new RecursionMethod(Method.FORWARD_RECURSION),
            new RecursionMethod(Method.BACKWARD_RECURSION),
            new BatchMethod.BySubstitution(),
            SparseMethod.LU,
            SparseMethod.BICGSTAB,
            SparseMethod.MULTILEVEL,
            SparseMethod.TWEEDIE,
            SparseMethod.STEWART,
            SparseMethod.BRANDWAJN);

    /** Dense blocks make every state accurate beside itself, so a method without them must be this many times quicker. */
    private static final double WORTH = 2;

    private Methods() {}

    /** Those that the options allow. One name may stand for several ways, of which the list has the better first. */
    private static List<SolutionMethod> fitting(Survey model, Options options) {
        Method asked = options.method();
        List<SolutionMethod> fit = new ArrayList<>();
        for (SolutionMethod method : ALL) {
            if (method.appliesTo(model)
                    && (options.shift() || !method.needsShift())
                    && (asked == Method.AUTO ? method.suits(model, options).isPresent() : asked == method.name())) {
                fit.add(method);
            }
        }
        if (fit.isEmpty()) {
            throw Acceptance.notFor(
                    asked, "this is " + describe(model), applicable(model).toArray(Method[]::new));
        }
        return fit;
    }

    /** Those to try, in turn. */
    private static List<SolutionMethod> ranked(Survey model, Options options, Usage usage) {
        List<SolutionMethod> fit = fitting(model, options);
        if (options.method() == Method.AUTO && fit.size() > 1) {
            IdentityHashMap<SolutionMethod, Double> seconds = new IdentityHashMap<>();
            fit.forEach(method -> seconds.put(method, method.rank(model, options, usage)));
            fit.sort(Comparator.comparing(seconds::get));
        }
        return fit;
    }

    private static String describe(Survey model) {
        return (model.isFinite() ? "a finite " : "an infinite ")
                + switch (model.form()) {
                    case QBD -> "QBD without jumps";
                    case BATCHES -> "model with jumps";
                    case LEVEL_DEPENDENT -> "level-dependent model";
                    case SPARSE -> "sparse chain";
                };
    }

    /** What the quickest of these methods would take, among those whose cost is known and that fit in memory. */
    private static double budget(List<SolutionMethod> others, Problem problem) {
        return others.stream()
                .filter(method -> !(method instanceof SolutionMethod.OnTrial))
                .map(method -> method.cost(problem.outline, problem.work.options()))
                .filter(cost -> problem.work.hasRoom(cost.memory().bytes() / 8))
                .mapToDouble(cost -> problem.work.usage().seconds(cost.ifSlowlyMixing()) / WORTH)
                .min()
                .orElse(Double.MAX_VALUE);
    }

    /** What to make of a result, given why the method before it gave up. That is worth telling where dense blocks had to serve. */
    private interface Outcome<T> {
        T of(SolutionMethod method, T result, String failure);
    }

    /**
     * The first result that a method gives. If all give up, the refusal has the reasons of each.
     *
     * @param attempt takes a method and its budget
     */
    private static <T> T first(
            List<SolutionMethod> methods,
            Problem problem,
            BiFunction<SolutionMethod, Double, T> attempt,
            Outcome<T> outcome) {
        List<QbdException> failures = new ArrayList<>();
        for (int i = 0; i < methods.size(); i++) {
            SolutionMethod method = methods.get(i);
            boolean onTrial = method instanceof SolutionMethod.OnTrial;
            try {
                T result = attempt.apply(
                        method, onTrial ? budget(methods.subList(i + 1, methods.size()), problem) : Double.MAX_VALUE);
                return outcome.of(
                        method,
                        result,
                        failures.isEmpty() ? "" : failures.getLast().getMessage());
            } catch (NotSolvedException e) {
                failures.add(e);
            } catch (NoStationaryDistributionException e) {
                if (!onTrial) {
                    throw e;
                }
                // Dense blocks judge a load near 1 more exactly.
                failures.addFirst(e);
            }
        }

        throw failures.size() == 1 || failures.getFirst() instanceof NoStationaryDistributionException
                ? failures.getFirst()
                : new NotSolvedException(failures.stream()
                        .map(QbdException::getMessage)
                        .distinct()
                        .collect(Collectors.joining("; ")));
    }

    public static Solved<Distribution> stationary(Problem problem) {
        return stationary(ranked(problem.outline, problem.work.options(), problem.work.usage()), problem);
    }

    private static Solved<Distribution> stationary(List<SolutionMethod> methods, Problem problem) {
        return accepted(methods, problem, (method, budget) -> method.solve(problem, budget));
    }

    private static <T> Solved<T> accepted(
            List<SolutionMethod> methods, Problem problem, BiFunction<SolutionMethod, Double, Solved<T>> attempt) {
        Options options = problem.work.options();
        boolean asked = options.method() != Method.AUTO;
        BiFunction<SolutionMethod, Double, Solved<T>> checked = (method, budget) -> Acceptance.conclude(
                attempt.apply(method, budget),
                options,
                !options.shift() || (asked && !method.isUsual(problem.outline)));
        return first(methods, problem, checked, (method, solved, failure) -> {
            String why =
                    asked ? "asked for" : method.suits(problem.outline, options).orElse("");
            return solved.with(
                    found -> found.because(why).noting(method instanceof SolutionMethod.OnTrial ? "" : failure));
        });
    }

    /** By the default among the methods for dense blocks, whatever was asked for. */
    static Solved<Distribution> onDenseBlocks(Qbd model, Workspace work, Runner later) {
        return byDefault(model, work, later, method -> !(method instanceof SolutionMethod.OnTrial));
    }

    /** For a figure that is too rare for a projection. Dense blocks serve only while they are bearable. */
    static Solved<Distribution> withoutProjection(Qbd model, Workspace work, Runner later) {
        boolean bearable = model.phases() <= 2 * SolutionMethod.OnTrial.PATIENT_PHASES;
        Predicate<SolutionMethod> allowed =
                method -> method instanceof SolutionMethod.OnTrial ? method.name() != Method.PROJECTION : bearable;
        try {
            return byDefault(model, work, later, allowed);
        } catch (NotSolvedException e) {
            throw bearable ? e : SolutionMethod.OnTrial.tooRare("a projection", model);
        }
    }

    private static Solved<Distribution> byDefault(
            Qbd model, Workspace work, Runner later, Predicate<SolutionMethod> allowed) {
        Options options = work.options().withMethod(Method.AUTO);
        Runner byDefault = new Runner() {
            @Override
            public <T> T run(Function<Workspace, T> job) {
                return later.run(other -> other.using(other.options().withMethod(Method.AUTO), () -> job.apply(other)));
            }
        };
        Problem problem = new Problem(model, work, byDefault);
        List<SolutionMethod> methods = ranked(problem.outline, options, work.usage()).stream()
                .filter(allowed)
                .toList();
        return work.using(options, () -> stationary(methods, problem));
    }

    public static Solved<Map<Matrices.Kind, Matrix>> matrices(Problem problem, Set<Matrices.Kind> which) {
        Options options = problem.work.options();
        Acceptance.requireOneOf(
                options.method(),
                "it does not find G, R and U",
                names(SolutionMethod::findsMatrices).toArray(Method[]::new));
        List<SolutionMethod> methods = ranked(problem.outline, options, problem.work.usage()).stream()
                .filter(SolutionMethod::findsMatrices)
                .toList();
        return accepted(methods, problem, (method, _) -> method.matrices(problem, which));
    }

    public static Optional<Solved<Double>> meanBy(BiasRule rule, Problem problem) {
        return ranked(problem.outline, problem.work.options(), problem.work.usage()).stream()
                .filter(method -> !(method instanceof SolutionMethod.OnTrial))
                .findFirst()
                .flatMap(method -> method.meanBy(rule, problem));
    }

    /** If a trial shows that the solve will form no dense block, this forms none either. */
    public static Survey survey(Problem problem) {
        Options options = problem.work.options();
        boolean named = ALL.stream()
                .anyMatch(method -> method instanceof SolutionMethod.OnTrial && method.name() == options.method());
        return first(
                ranked(problem.outline, named ? options : options.withMethod(Method.AUTO), problem.work.usage()),
                problem,
                (method, budget) -> method instanceof SolutionMethod.OnTrial quick
                        ? problem.outline.with(quick.trial(problem, budget))
                        : new Surveyor(problem.work, problem.model).survey(),
                (_, survey, _) -> survey.after(problem.work.usage().booked()));
    }

    private static boolean isProved(SolutionMethod method, Survey model) {
        return !(method instanceof SolutionMethod.OnTrial)
                || model.structured()
                        .filter(trial -> trial.method() == method.name())
                        .isPresent();
    }

    /** Those that apply, without any that would need a trial first. */
    public static List<Method> applicable(Survey model) {
        return names(method -> method.appliesTo(model) && isProved(method, model));
    }

    private static List<Method> names(Predicate<SolutionMethod> which) {
        return ALL.stream()
                .filter(which)
                .map(SolutionMethod::name)
                .distinct()
                .sorted()
                .toList();
    }

    public static List<Method> applicable(Model model) {
        return applicable(Surveyor.outline(model));
    }

    public static Method chosen(Survey model, Usage usage) {
        return model.structured()
                .map(Survey.Structured::method)
                .orElseGet(() -> usual(model, usage).name());
    }

    private static SolutionMethod usual(Survey model, Usage usage) {
        return ranked(model, Options.defaults(), usage).stream()
                .filter(method -> isProved(method, model))
                .findFirst()
                .orElseThrow();
    }

    /** Where the default has a choice that is part of another method's cost, the built-in speeds make it. */
    public static Cost cost(Method method, Survey model, Options options) {
        return (method == Method.AUTO
                        ? usual(model, new Usage())
                        : fitting(model, options.withMethod(method)).getFirst())
                .cost(model, options);
    }
}
