package qbd.engine.sparse;

import java.util.Arrays;
import qbd.InvalidInputException;
import qbd.SparseChain;
import qbd.engine.checks.Acceptance;
import qbd.engine.distribution.Stretches;
import qbd.internal.Exploration;
import qbd.internal.Solved;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The stationary distribution of a {@link SparseChain}. */
public record SparseSolver(Workspace work) {
    /** Errors that are far enough out to weigh more than this are as small as the probabilities there. */
    private static final double MAX_SPREAD = 100;

    public Solved<Stretches> solve(SparseChain chain) {
        Exploration found;
        OneTruncation.Result solved;
        if (chain.isFinite()) {
            found = new Exploration(chain, work.options()).explore(_ -> true);
            Generator generator = Generator.ofWhole(found).closedClass();
            work.lap("states");
            solved = finite(found, generator, new OneTruncation(work, chain));
        } else {
            Truncations truncations = new Truncations(work, chain);
            solved = truncations.stationary();
            found = truncations.found();
        }
        return byLevel(found, chain.knownState().isPresent() ? normalisedByKnown(chain, solved) : solved);
    }

    private static Solved<Stretches> byLevel(Exploration found, OneTruncation.Result solved) {
        return ByLevel.of(found, solved.generator().members(), solved.pi(), solved.diagnostics());
    }

    /** An iteration bounds the sum of all errors. Those of far levels weigh more in the moments, and may need more steps. */
    private OneTruncation.Result finite(Exploration found, Generator generator, OneTruncation method) {
        OneTruncation.Result solved = method.solve(generator, 1);
        if (solved.isComponentwise()) {
            return solved;
        }
        Stretches pi = byLevel(found, solved).value();
        double spread = Math.clamp(
                Math.pow((double) pi.stretches().getLast().last(), 2) / (pi.variance() + Vectors.TINY), 1, MAX_SPREAD);
        if (spread * solved.diagnostics().error() > work.options().tolerance().orElse(Acceptance.WARNING)) {
            solved = method.solve(generator, spread);
        }
        return solved.with(
                solved.diagnostics().withError(spread * solved.diagnostics().error()));
    }

    /** The total then tells, apart from any estimate, how much the truncation has missed. */
    private OneTruncation.Result normalisedByKnown(SparseChain chain, OneTruncation.Result solved) {
        double error = solved.diagnostics().error();
        int[] state = chain.knownState().orElseThrow();
        int index = solved.generator().indexOf(state);
        double found = index < 0 ? 0 : solved.pi()[index];
        double total = chain.knownProbability() / found;
        if (!(Math.abs(total - 1)
                <= Math.max(
                        1e-9, 10 * Math.max(error, work.options().tolerance().orElse(0))))) {
            throw new InvalidInputException("the state " + Arrays.toString(state) + " was said to have the probability "
                    + Text.number(chain.knownProbability(), 12) + ", but the chain gives it " + Text.number(found, 12));
        }
        return new OneTruncation.Result(
                solved.generator(),
                Vectors.scaled(solved.pi(), total),
                solved.diagnostics().withError(Math.max(error, Math.abs(total - 1))));
    }
}
