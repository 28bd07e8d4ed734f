package qbd.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.Evaluation.Figure;
import qbd.analysis.direct.Impatience;
import qbd.analysis.direct.OneServer;
import qbd.analysis.figures.FigureName;
import qbd.analysis.means.SolvedModel;
import qbd.modeling.description.Description;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.Station;

/** The ways to a queue's figures besides its chain: closed forms, classes on one server, and simulation. */
final class QueueRoutes {
    private final Description source;
    private final Station station;
    private final Solver solver;
    private final Sampling sampling;
    private final List<FigureName> asked = new ArrayList<>();
    private Optional<Impatience> closedForm = Optional.empty();
    private @Nullable OneServer oneServer;
    private @Nullable SimulatedQueue simulated;
    private boolean exactFailed;

    QueueRoutes(Description source, Solver solver, Sampling sampling) {
        this.source = source;
        this.solver = solver;
        this.sampling = sampling;
        station = source.station().orElseThrow();
    }

    /** Whether the queue's own chain is the way, as far as its size tells. */
    boolean prefersChain() {
        if (station.hasClasses() || sampling.when() == Sampling.When.ALWAYS || exactFailed) {
            return false;
        }
        Queue queue = source.queue().orElseThrow();
        return source.hasChain()
                || SolvedModel.needsOnlyTheMean(source)
                || (queue.constant() != Queue.Constant.NO_CHAIN && (!queue.isMarkovian() || !maySimulate()));
    }

    /** Whoever names a method or a limit of a solve wants that solve. */
    boolean maySimulate() {
        Options options = solver.options();
        return sampling.when() == Sampling.When.ALWAYS
                || (sampling.when() == Sampling.When.IF_NEEDED
                        && options.method() == Method.AUTO
                        && options.tolerance().isEmpty()
                        && options.maxIterations().isEmpty()
                        && options.maxLevels().isEmpty()
                        && options.maxStates().isEmpty()
                        && options.maxMemory().isEmpty());
    }

    /** Whether a figure follows from the customers alone, without the states of a chain. */
    boolean gives(FigureName figure) {
        return !figure.kind().matches("passage|decayRate")
                && !source.measures().containsKey(figure.name().replaceFirst("^measures\\.", ""));
    }

    /** Turns to simulation, or passes on the refusal. */
    void giveUpExact(NotSolvedException refusal) {
        if (!maySimulate()) {
            throw refusal;
        }
        exactFailed = true;
    }

    List<Figure> figures(List<FigureName> figures, BiPredicate<FigureName, Estimate> settled) {
        if (!exactFailed && sampling.when() != Sampling.When.ALWAYS) {
            try {
                return figures.stream().map(exact()).toList();
            } catch (NotSolvedException e) {
                giveUpExact(e);
            }
        }
        asked.addAll(figures);
        if (simulated == null || !figures.stream().allMatch(simulated::has)) {
            simulated = new SimulatedQueue(station, asked, sampling, settled, solver.options());
        }
        List<Figure> found = new ArrayList<>();
        for (FigureName figure : figures) {
            Estimate estimate = simulated.estimate(figure);
            boolean known = Double.isNaN(estimate.value())
                    || (estimate.halfWidth() == 0
                            && figure.kind().matches("load|loss|abandonment|throughput|utilisation|meanBusyServers"));
            found.add(new Figure(
                    figure.name(),
                    estimate.value(),
                    estimate.value() > 0 ? estimate.halfWidth() / estimate.value() : 0,
                    Optional.of(estimate).filter(_ -> !known)));
        }
        return found;
    }

    private Function<FigureName, Figure> exact() {
        if (station.hasClasses() && OneServer.suits(station)) {
            OneServer solved = oneServer != null ? oneServer : OneServer.of(station, solver);
            oneServer = solved;
            return figure -> new Figure(
                    figure.name(),
                    solved.figure(figure),
                    solved.solution().report().errorEstimate());
        }
        closedForm = closedForm.or(() -> Impatience.of(station));
        Impatience form = closedForm.orElseThrow(
                () -> new NotSolvedException(
                        station.hasClasses()
                                ? "classes have an exact answer only with Poisson arrivals and one server with endless room"
                                : "this queue has no chain, whatever its size, so it has no exact answer; solve and sweep can simulate it"));
        return figure -> {
            double value = form.figure(figure);
            return new Figure(figure.name(), value, form.error());
        };
    }

    /** Empty until one of them has answered. */
    Optional<String> description() {
        if (simulated != null) {
            return Optional.of("simulation (" + simulated.description() + ")");
        }
        return oneServer != null
                ? Optional.of(oneServer.solution().report().method() + " (classes on one server)")
                : closedForm.map(_ -> "closed-form (Baccelli and Hébuterne, 1981)");
    }

    List<String> warnings() {
        if (simulated != null) {
            return simulated.warnings();
        }
        return oneServer != null ? oneServer.solution().report().warnings() : List.of();
    }
}
