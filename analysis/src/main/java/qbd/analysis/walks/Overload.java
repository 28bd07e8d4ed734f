package qbd.analysis.walks;

import java.util.Optional;
import qbd.Model;
import qbd.Solver;
import qbd.internal.Text;
import qbd.modeling.blocks.LevelBlocks;

/** Tells, without solving, of repeating levels that drift up. */
public final class Overload {
    private Overload() {}

    /** Why the model has no stationary distribution, if its load shows that. */
    public static Optional<String> of(Model model, Solver solver) {
        if (LevelBlocks.lastRepeating(model) != Long.MAX_VALUE) {
            return Optional.empty();
        }
        double load = solver.with(solver.options().ofResources())
                .engineFor(model)
                .survey(model)
                .load();
        return Optional.of("the load is " + Text.number(load, 15) + ", so there is no stationary distribution")
                .filter(_ -> load >= 1);
    }
}
