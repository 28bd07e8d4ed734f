package qbd.engine.sparse;

import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.Solved;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.SparseLu;

/**
 * Chooses the method for one generator after another by trying them, from the one that is cheapest to give up. A few steps
 * show how fast a chain mixes, and an order that is cut off at a budget shows how its factors fill.
 */
public final class Trial {
    /** Up to this size any factors are quick, and up to the next those of a flat chain. */
    private static final int SMALL = 2_000;

    private static final int SMALL_IF_FLAT = 100_000;

    /** The factors of a chain that is only so many states wide are quick at any length. */
    private static final double NARROW = 60;

    /** The steps with sweeps alone that cost about as much as a multilevel solve, or as the factors of a flat chain. */
    private static final int PLAIN_STEPS = 200;

    private static final int PLAIN_STEPS_IF_FLAT = 50;
    private static final int MULTILEVEL_STEPS = 600;

    /** The steps with sweeps alone that one multilevel step costs. */
    private static final double MULTILEVEL_COST = 3;

    /** The multiply-adds of factors, for each entry of the matrix, that take as long as a multilevel solve. */
    private static final double QUICK_WORK = 5e3;

    /** Where iterations fail, or a quantity is rare, factors may take so many in all, or for each entry. */
    private static final double PATIENT_WORK = 5e11;

    private static final double PATIENT_WORK_OF_AN_ENTRY = 1e6;

    private final Workspace work;
    private final boolean truncations;

    /** What has failed on some states would fail on the more that follow. */
    private boolean outgrown;

    private boolean mixesSlowly;

    /** The ways to solve one set of equations. */
    interface Task<T> {
        Generator generator();

        /** The states that factors leave to the last. */
        Set<Integer> last();

        SparseLu.Keep keep();

        Solved<T> factor(Dissection order);

        /** Empty if it has not converged. A later call goes on from there. */
        Optional<Solved<T>> iterate(Method method, Patience patience);

        /** Asks less of later iterations, if there is less to ask. */
        boolean settleForLess();
    }

    /** @param truncations whether the generators grow */
    Trial(Workspace work, boolean truncations) {
        this.work = work;
        this.truncations = truncations;
    }

    /** The multiply-adds up to which factors beat a multilevel iteration on a matrix of so many entries. */
    public static double quickWork(double entries) {
        return Math.max(Math.pow(SMALL, 3) / 2, QUICK_WORK * entries);
    }

    /** @param rare whether factors are worth a long wait, since iterations would have to gain very many digits */
    <T> Solved<T> solve(Task<T> task, boolean rare) {
        Method asked = work.options().method();
        return switch (asked) {
            case AUTO -> choose(task, rare).orElseThrow(() -> unsolved(task));
            case SPARSE_LU -> task.factor(order(task, Double.MAX_VALUE));
            default -> persist(task, asked).orElseThrow(() -> unsolved(task));
        };
    }

    private <T> Optional<Solved<T>> choose(Task<T> task, boolean rare) {
        Generator generator = task.generator();
        double quick = quickWork(generator.entries());
        double patient = Math.max(PATIENT_WORK, PATIENT_WORK_OF_AN_ENTRY * generator.entries());
        double width = generator.size() <= SMALL ? 0 : generator.width();
        boolean flat = width * width <= 4.0 * generator.size();
        boolean factorsFirst = width <= NARROW || (flat && (truncations || generator.size() <= SMALL_IF_FLAT));
        Patience plain = onTrial(flat ? PLAIN_STEPS_IF_FLAT : PLAIN_STEPS);
        Function<String, Function<Solved<T>, Solved<T>>> because =
                why -> solved -> solved.with(said -> said.noting(why));
        return (rare ? factored(task, patient) : factorsFirst ? quickly(task, quick) : Optional.<Solved<T>>empty())
                .or(() -> plainly(task, plain).map(because.apply("iterated, as the chain mixes quickly")))
                .or(() -> task.iterate(Method.MULTILEVEL, onTrial(MULTILEVEL_STEPS))
                        .map(because.apply("the chain is large, and mixes slowly")))
                .or(() -> factorsFirst || rare ? Optional.empty() : quickly(task, quick))
                .or(() -> task.iterate(Method.BICGSTAB, onTrial(plainStepsWorth(plain)))
                        .map(because.apply("iterated, as its factors would fill")))
                .or(() -> factored(task, patient).map(because.apply("factored, as the iterations did not converge")))
                .or(() -> task.settleForLess() ? persist(task, Method.MULTILEVEL) : Optional.empty())
                .or(() -> persist(task, Method.BICGSTAB));
    }

    private static int plainStepsWorth(Patience plain) {
        return plain.forecast() < MULTILEVEL_COST * MULTILEVEL_STEPS ? (int) (MULTILEVEL_COST * MULTILEVEL_STEPS) : 0;
    }

    private <T> Optional<Solved<T>> plainly(Task<T> task, Patience patience) {
        Optional<Solved<T>> solved = mixesSlowly ? Optional.empty() : task.iterate(Method.BICGSTAB, patience);
        mixesSlowly = truncations && solved.isEmpty();
        return solved;
    }

    private <T> Optional<Solved<T>> quickly(Task<T> task, double budget) {
        Optional<Solved<T>> solved = outgrown ? Optional.empty() : factored(task, budget);
        outgrown = truncations && solved.isEmpty();
        return solved;
    }

    private Patience onTrial(int steps) {
        return new Patience(Math.min(steps, work.options().maxIterations().orElse(steps)));
    }

    /** An iteration that is the last resort, or was asked for. */
    private <T> Optional<Solved<T>> persist(Task<T> task, Method method) {
        int limit = work.options().maxIterations().orElse(Patience.MAX_STEPS);
        return task.iterate(method, new Patience(limit))
                .or(() -> task.settleForLess() ? task.iterate(method, new Patience(limit)) : Optional.empty());
    }

    private Dissection order(Task<?> task, double budget) {
        Dissection order = task.generator().order(work, task.last(), budget);
        work.lap("ordering");
        return order;
    }

    private <T> Optional<Solved<T>> factored(Task<T> task, double budget) {
        Dissection order = order(task, budget);
        double room = Math.min(0.6 * (double) Runtime.getRuntime().maxMemory(), (double)
                work.options().maxMemory().orElse(Long.MAX_VALUE));
        return order.isComplete() && SparseLu.bytes(order, task.keep()) <= room
                ? Optional.of(task.factor(order))
                : Optional.empty();
    }

    private NotSolvedException unsolved(Task<?> task) {
        Method asked = work.options().method();
        String states = " on " + task.generator().size() + " states";
        String more = work.options().maxIterations().isPresent() ? "Allow more iterations, or try " : "Try ";
        return new NotSolvedException(
                asked == Method.AUTO
                        ? "the iterations did not converge" + states + ", and factors would take long or not fit. "
                                + more + "the method sparse-lu, which says what it needs"
                        : asked + " did not converge" + states + ": they mix too slowly for it. " + more
                                + "the default method");
    }
}
