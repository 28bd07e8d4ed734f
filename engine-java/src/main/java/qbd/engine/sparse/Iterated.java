package qbd.engine.sparse;

import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.SparseLu;

/** The iterations on one set of equations, each of which goes on from the one before. */
final class Iterated {
    private final Workspace work;
    private final Supplier<Start> first;
    private final double goal;
    private boolean componentwise;
    private @Nullable Start start;
    private @Nullable Refinement refinement;
    private int steps;

    /** The equations with their right side, and an estimate of their solution that is overwritten. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Start(Equations equations, double[] source, double[] estimate) {}

    /** Nothing is worked out before the first iteration. */
    Iterated(Workspace work, Supplier<Start> first, boolean componentwise, double goal) {
        this.work = work;
        this.first = first;
        this.componentwise = componentwise;
        this.goal = goal;
    }

    Start start() {
        start = start != null ? start : first.get();
        return start;
    }

    /** Empty if it has not converged. The default takes a lack of memory for that, since another method may need less. */
    Optional<Refinement> run(Method method, Patience patience) {
        if (!patience.allowsAny()) {
            return Optional.empty();
        }
        Equations equations = start().equations;
        try {
            Refinement own = refinement != null
                    ? refinement
                    : new Refinement(work, equations, start().source, start().estimate, componentwise);
            refinement = own;
            boolean converged = own.run(
                    estimate -> method == Method.MULTILEVEL ? Multilevel.of(work, equations, estimate) : equations,
                    patience,
                    goal);
            steps += patience.steps();
            return Optional.of(own).filter(_ -> converged);
        } catch (SparseLu.Singular _) {
            return Optional.empty();
        } catch (NotSolvedException e) {
            if (work.options().method() != Method.AUTO || (method == Method.BICGSTAB && patience.isLast())) {
                throw e;
            }
            return Optional.empty();
        }
    }

    /** Gives up componentwise accuracy, and says whether it had asked for that. */
    boolean settleForTheSum() {
        boolean asked = componentwise;
        componentwise = false;
        refinement = asked ? null : refinement;
        Optional.ofNullable(start).ifPresent(each -> Vectors.clip(each.estimate));
        return asked;
    }

    int steps() {
        return steps;
    }
}
