package qbd.profiles;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Method;
import qbd.Model;
import qbd.Options;
import qbd.Qbd;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Engines;
import qbd.internal.Speed;
import qbd.internal.Survey;
import qbd.internal.Work;

/** What each method is predicted to take on one model and one machine, without solving it. Immutable. */
public final class Plan {
    private final Survey model;
    private final Profile profile;
    private final Solver solver;

    private Plan(Survey model, Profile profile, Solver solver) {
        this.model = model;
        this.profile = profile;
        this.solver = solver;
    }

    /**
     * {@return the plan for a model, under the solver's options}
     *
     * @throws InvalidInputException if a level is invalid
     * @throws qbd.NotSolvedException if even a look at the model passes a limit
     */
    public static Plan of(Model model, Profile profile, Solver solver) {
        Options anywhere = solver.options().withBackend(Backend.AUTO).withMaxMemory(Long.MAX_VALUE);
        int size = Engines.blockSize(model, anywhere.method());
        Engine engine = solver.with(anywhere).engineFor(model);
        // A trial gives up where it would on the profile's machine.
        return new Plan(
                engine.with(ranked(profile, size, solver.options()).getFirst()).survey(model), profile, solver);
    }

    private static List<Speed> ranked(Profile profile, int blockSize, Options options) {
        List<Speed> ranked = profile.costs()
                .ranked(
                        blockSize,
                        options,
                        profile.machine().cores(),
                        profile.machine().heapBytes());
        if (ranked.isEmpty()) {
            throw new InvalidInputException(
                    "the profile has no rates for the " + options.backend() + " backend; run 'qbd calibrate'");
        }
        return ranked;
    }

    /**
     * {@return the plan for full blocks of a size, with one boundary level}
     *
     * @throws InvalidInputException unless the load is positive, and below 1 where the levels have no end
     */
    public static Plan of(int phases, double load, OptionalLong lastLevel, Profile profile, Solver solver) {
        if (phases < 1 || phases > 10_000_000) {
            throw new InvalidInputException("a block size lies between 1 and 10000000, not " + phases);
        }
        if (!(load > 0 && load < (lastLevel.isEmpty() ? 1 : 1e9))) {
            throw new InvalidInputException("--load must be positive, and below 1 without --last-level, not " + load);
        }
        Qbd.Builder single = Qbd.continuous()
                .down(Matrix.diagonal(1))
                .local(Matrix.diagonal(0))
                .up(Matrix.diagonal(load));
        lastLevel.ifPresent(single::lastLevel);
        return new Plan(
                of(single.build(), profile, solver.with(Options.defaults()))
                        .model
                        .withPhases(phases),
                profile,
                solver);
    }

    /** For qbd's own modules; its type is not exported, and may change. */
    @SuppressWarnings("exports")
    public Survey survey() {
        return model;
    }

    private Engine engine() {
        return solver.engines()
                .get(Backend.JAVA)
                .with(solver.options())
                .with(ranked(profile, (int) model.blockSize(), solver.options()).getFirst());
    }

    /** {@return the methods that apply} */
    public List<Method> methods() {
        return engine().methods(model);
    }

    /**
     * {@return what a solve would run}
     *
     * @throws InvalidInputException if the method does not apply, or the profile lacks the backend
     */
    public Prediction chosen() {
        return of(solver.options().method()).getFirst();
    }

    /**
     * {@return one for each backend that the options allow, on its best number of threads} The first is the one that a solve takes.
     *
     * @throws InvalidInputException if the method does not apply, or the profile lacks the backend
     */
    public List<Prediction> of(Method asked) {
        Method method = asked == Method.AUTO ? engine().chosen(model) : asked;
        Options options = solver.options().withMethod(method);
        double dense = engine().cost(method, model).blockSize();
        if (model.sparse().isPresent() && options.threads().isEmpty()) {
            options = options.withThreads(profile.machine().cores());
        }
        double size = model.sparse().isPresent() ? Engines.SMALL_FRONT : model.blockSize();
        Work before = asked == Method.AUTO && method != Method.PROJECTION ? model.tried() : Work.NONE;
        Map<Backend, Prediction> best = new LinkedHashMap<>();
        for (Speed speed : ranked(profile, (int) (dense > 0 ? dense : size), options)) {
            best.computeIfAbsent(
                    speed.backend(),
                    _ -> new Forecast(engine(), method, model, new Rates(speed), profile, before).prediction());
        }
        return List.copyOf(best.values());
    }

    /** {@return the time of the default and of each method, for comparing machines} */
    public List<Figure> figures() {
        return Stream.concat(Stream.of(Method.AUTO), methods().stream())
                .map(method -> new Figure(
                        method.toString(),
                        Figure.Unit.SECONDS,
                        of(method).getFirst().seconds().likely(),
                        profile.spread()))
                .toList();
    }

    /** {@return the seconds of that solve in a warm process, once its report has given this many iterations} */
    public double secondsAfter(Prediction predicted, int iterations) {
        return new Forecast(engine(), predicted.method(), model, predicted.rates(), profile, Work.NONE)
                .secondsAfter(iterations);
    }
}
