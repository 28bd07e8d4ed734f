package qbd.linalg.block;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Optional;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import qbd.Matrix;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

class CompressorTest {
    private static Matrix random(SplittableRandom random, int rows, int columns) {
        return Matrix.of(rows, columns, (_, _) -> random.nextDouble());
    }

    @Property(tries = 30, seed = "1")
    void findsTheRankAndFactorsThatGiveTheBlockBack(
            @ForAll long seed,
            @ForAll @IntRange(min = 100, max = 200) int n,
            @ForAll @IntRange(min = 1, max = 20) int rank) {
        SplittableRandom random = new SplittableRandom(seed);
        Matrix block = Matrix.lowRank(random(random, n, rank), random(random, rank, n));
        double miss = Workspace.small(work -> {
            LowRank found = new Compressor(work, n)
                    .compressed(
                            new Full(work, work.copy(block)),
                            4 * Vectors.EPSILON * work.copy(block).norm())
                    .orElseThrow();
            // Rounding may pass for a few more, which costs only time.
            assertTrue(found.rank() >= rank && found.rank() < rank + 6);
            Dense difference = work.copy(block).negate();
            found.addTo(difference);
            return difference.norm() / work.copy(block).norm();
        });
        assertEquals(0, miss, 1e-12);
    }

    @Test
    void leavesABlockOfFullRankAloneHoweverSmallItsLastPart() {
        SplittableRandom random = new SplittableRandom(1);
        Matrix nearly = Matrix.of(100, 100, (_, _) -> 1 + 1e-9 * random.nextDouble());
        assertEquals(
                Optional.empty(),
                Workspace.small(work -> new Compressor(work, 100).compressed(new Full(work, work.copy(nearly)), 0)));
    }
}
