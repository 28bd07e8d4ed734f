package outside;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import qbd.Method;
import qbd.Solver;
import qbd.analysis.Axis;
import qbd.analysis.Check;
import qbd.analysis.Comparison;
import qbd.analysis.Estimate;
import qbd.analysis.Evaluation;
import qbd.analysis.Grid;
import qbd.analysis.MethodOutcome;
import qbd.analysis.Simulation;
import qbd.analysis.Transient;
import qbd.modeling.Export;
import qbd.modeling.ModelSource;
import qbd.modeling.TimeFit;
import qbd.profiles.Plan;
import qbd.profiles.Profile;
import qbd.profiles.StoredProfile;

/** Does what each command does, on queues with closed forms, and fails if a figure is not theirs. */
final class Tour {
    private static final Solver SOLVER = Solver.best();

    private Tour() {}

    private static void expect(String what, double expected, double found, double tolerance) {
        if (!(Math.abs(found - expected) <= tolerance)) {
            throw new AssertionError(what + " is " + found + ", not " + expected);
        }
    }

    static void take() throws Exception {
        ModelSource queue = ModelSource.queue("M/M/1", "0.5", "1");
        expect("a tail", 0.125, Evaluation.of(queue, SOLVER).figure("tail:2").value(), 1e-14);
        ModelSource constant = ModelSource.queue("M/D/1", "0.5", "1");
        expect("a wait", 0.5, Evaluation.of(constant, SOLVER).waiting().mean(), 1e-12);
        expect("a property", 0.5, Check.of(queue, "S=? [ L=0 ]").results().getFirst().value(), 1e-14);

        List<Axis> arrivals = List.of(Axis.of("arrival", "0.1:0.9"));
        Grid grid = Grid.of(values -> ModelSource.queue("M/M/1", "0.5", "1", values), arrivals, SOLVER);
        expect("a sweep", 9, grid.solving(List.of("meanLevel")).rows().getLast().value(0), 1e-12);
        expect("a goal", 0.75, grid.seek(List.of("meanLevel=3"), List.of()).meets().point().getFirst(), 1e-11);

        Estimate mean = Simulation.of(queue, Simulation.Plan.of(1e5, 1), SOLVER).figures().get("meanLevel");
        expect("a simulation", 1, mean.value(), 2 * mean.halfWidth());
        Transient filling = Transient.of(ModelSource.queue("M/M/inf", "2", "1"), "", SOLVER);
        expect("a transient", 2 - 2 / Math.E, filling.at(1, false).figures().get("meanLevel"), 1e-10);
        expect("a fit", -1, TimeFit.of("mean=2,scv=0.5", false).d0().get(0, 0), 1e-12);

        Path folder = Files.createTempDirectory(Path.of("."), "blocks");
        Path exported = Export.write(queue, folder, "csv", OptionalLong.empty()).getFirst();
        expect("an export", 1, SOLVER.stationary(ModelSource.read(exported).model()).meanLevel(), 1e-14);
        Path faster = Files.writeString(folder.resolve("faster.qbd"), "TRANSITION (DOWN, P) FOR L > 0 RATE 1");
        ModelSource perturbed = ModelSource.read(exported, Map.of()).perturbed(faster, 0.5);
        expect("a perturbation", 0.5, SOLVER.stationary(perturbed.model()).meanLevel(), 1e-14);

        StoredProfile.store(Profile.calibrate(SOLVER, 1), folder.resolve("profile.json"));
        Profile profile = Profile.read(folder.resolve("profile.json"));
        Plan plan = Plan.of(300, 0.9, OptionalLong.empty(), profile, SOLVER);
        expect("a step", 19 / 3.0 * 27e6, plan.of(Method.NAOUMOV).getFirst().stepMultiplyAdds(), 1);
        MethodOutcome naoumov = new Comparison(queue.model(), SOLVER, () -> profile, 60).byOwnRule(Method.NAOUMOV);
        expect("a comparison", 1, ((MethodOutcome.Solved) naoumov).meanLevel(), 1e-12);
    }
}
