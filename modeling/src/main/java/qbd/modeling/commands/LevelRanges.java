package qbd.modeling.commands;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.internal.CsrMatrix;

/** Bounds on the blocks of the levels from which the transitions stay the same, and only their rates change. */
record LevelRanges(LevelScan scan, ScannedPhases phases) implements LevelDependentQbd.Ranges {
    @Override
    public Optional<LevelDependentQbd.Range> between(long from, long to) {
        if (from < scan.settledLevel()) {
            return Optional.empty();
        }
        int n = phases.ranks(from).length;
        List<CsrMatrix.Builder> least = empty(n);
        List<CsrMatrix.Builder> most = empty(n);
        for (int phase = 0; phase < n; phase++) {
            int row = phase;
            double[] state = phases.variables(from, phase);
            RateRanges transitions =
                    new RateRanges(scan.commands, state, scan.variable, state[scan.variable] + (double) (to - from));
            transitions.forEach((rate, updates) -> {
                double[] target = transitions.target(updates);
                int jump = (int) (target[scan.variable] - state[scan.variable]);
                // The scan has shown that these levels have the same moves, so any other has the rate 0.
                int column = Math.abs(jump) > 1 ? -1 : phases.find(from + jump, target);
                if (column >= 0) {
                    least.get(jump + 1).add(row, column, Math.min(rate.least(), Double.MAX_VALUE / 1e9));
                    most.get(jump + 1).add(row, column, Math.min(rate.most(), Double.MAX_VALUE / 1e9));
                }
            });
        }
        return Optional.of(new LevelDependentQbd.Range(level(least), level(most)));
    }

    private static List<CsrMatrix.Builder> empty(int n) {
        return Stream.generate(() -> new CsrMatrix.Builder(n, n)).limit(3).toList();
    }

    private static Level level(List<CsrMatrix.Builder> blocks) {
        return Level.empty()
                .withDown(Matrix.ofStorage(blocks.get(0).build()))
                .withLocal(Matrix.ofStorage(blocks.get(1).build()))
                .withUp(Matrix.ofStorage(blocks.get(2).build()));
    }
}
