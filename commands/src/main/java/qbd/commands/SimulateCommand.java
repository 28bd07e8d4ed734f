package qbd.commands;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.SparseChain;
import qbd.analysis.Evaluation;
import qbd.analysis.Simulation;
import qbd.analysis.walks.StateSpace;
import qbd.modeling.ModelSource;
import qbd.modeling.description.ChainInput;
import qbd.output.Console;
import qbd.output.Destination;
import qbd.output.LevelCharts;
import qbd.output.SimulationOutput;

@Command(
        description =
                "Estimates the distribution, the measures and passage times by simulation, with confidence intervals.",
        footer = {
            "  qbd simulate examples/breakdown.qbd --time 1e6 --seed 7",
            "  qbd simulate M/E2/3 --arrival 2.5 --service 1 --time 1e5 --start L=5 --plot results/run.svg"
        })
final class SimulateCommand extends ModelCommand {
    @Option(names = "--phases", order = 2, description = "List each state too.")
    private boolean phases;

    @Option(names = "--output", paramLabel = "FILE", order = 30, description = "Write to this file.")
    private @Nullable Path output;

    @Mixin
    private SimulationOptions simulation = new SimulationOptions();

    @Mixin
    private MeasureOptions measures = new MeasureOptions();

    SimulateCommand(Console console) {
        super("simulate", console);
    }

    @Override
    void execute() {
        if (!plots()) {
            refuseMethod("a simulation solves nothing, except for its chart");
            unused("on a simulation", SOLVING_OPTIONS);
        }

        ModelSource source = measures.addTo(readModel());
        ChainInput input = source.description().origin().chain();
        Simulation.Plan plan = simulation.plan(phases || input.isMatrix(), source.description());
        Destination destination = new Destination(console, output, source.files());
        Simulation run = Simulation.of(source, plan, solver());
        console.warn(run.warnings());
        SimulationOutput result =
                new SimulationOutput(run, plan, source.description().scope().variables(), input);
        Evaluation exact = Evaluation.of(source, solver());
        int phase = StateSpace.of(source.description(), plan.start()).startPhase();
        Optional<LongToDoubleFunction> passageTo = source.model() instanceof SparseChain
                ? Optional.empty()
                : Optional.of(level -> solver().passage(source.model(), run.startLevel(), level)
                        .meanTimes()[phase]);
        emit(destination, result.result(() -> LevelCharts.of(run, exact::stationary, passageTo, result.confidence())));
    }
}
