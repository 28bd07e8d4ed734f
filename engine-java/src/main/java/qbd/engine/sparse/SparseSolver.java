package qbd.engine.sparse;

import java.util.Arrays;
import qbd.InvalidInputException;
import qbd.Method;
import qbd.SparseChain;
import qbd.engine.distribution.Stretches;
import qbd.engine.methods.Acceptance;
import qbd.internal.Exploration;
import qbd.internal.Findings;
import qbd.internal.Text;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** The stationary distribution of a {@link SparseChain}. */
public record SparseSolver(Workspace work, Findings findings) {
    /** Errors that are far enough out to weigh more than this are as small as the probabilities there. */
    private static final double MAX_SPREAD = 100;

    public Stretches solve(SparseChain chain) {
        Exploration found;
        OneTruncation.Solved solved;
        if (chain.isFinite()) {
            found = new Exploration(chain, work.options()).open(_ -> true);
            Generator generator = Generator.ofWhole(found).closedClass();
            findings.lap("states");
            solved = finite(found, generator, new OneTruncation(work, findings, chain));
        } else {
            Truncations truncations = new Truncations(work, findings, chain);
            solved = truncations.solve();
            found = truncations.found();
        }
        double[] pi = chain.knownState().isPresent() ? normalisedByKnown(chain, solved) : solved.pi();
        return ByLevel.of(found, solved.generator().members(), pi, findings);
    }

    /** An iteration bounds the sum of all errors. Those of far levels weigh more in the moments, and may need more steps. */
    private OneTruncation.Solved finite(Exploration found, Generator generator, OneTruncation method) {
        OneTruncation.Solved solved = method.solve(generator, 1);
        if (findings.method == Method.SPARSE_LU || findings.method == Method.TWEEDIE) {
            return solved;
        }
        Stretches pi = ByLevel.of(found, generator.members(), solved.pi(), new Findings());
        double spread = Math.clamp(
                Math.pow((double) pi.stretches().getLast().last(), 2) / (pi.variance() + Vectors.TINY), 1, MAX_SPREAD);
        if (spread * findings.error > work.options().tolerance().orElse(Acceptance.WARNING)) {
            solved = method.solve(generator, spread);
        }
        findings.error *= spread;
        return solved;
    }

    /** The total then tells, apart from any estimate, how much the truncation has missed. */
    private double[] normalisedByKnown(SparseChain chain, OneTruncation.Solved solved) {
        int[] state = chain.knownState().orElseThrow();
        int index = solved.generator().indexOf(state);
        double found = index < 0 ? 0 : solved.pi()[index];
        double total = chain.knownProbability() / found;
        if (!(Math.abs(total - 1)
                <= Math.max(
                        1e-9,
                        10 * Math.max(findings.error, work.options().tolerance().orElse(0))))) {
            throw new InvalidInputException("the state " + Arrays.toString(state) + " was said to have the probability "
                    + Text.number(chain.knownProbability(), 12) + ", but the chain gives it " + Text.number(found, 12));
        }
        findings.error = Math.max(findings.error, Math.abs(total - 1));
        return Vectors.scaled(solved.pi(), total);
    }
}
