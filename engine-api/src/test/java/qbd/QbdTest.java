package qbd;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class QbdTest {
    private static Matrix one(double entry) {
        return Matrix.diagonal(entry);
    }

    private static Qbd.Builder queue() {
        return Qbd.continuous().down(one(2)).local(one(0)).up(one(1));
    }

    private static void assertRefused(Qbd.Builder builder, String says) {
        String message =
                assertThrows(InvalidInputException.class, builder::build).getMessage();
        assertTrue(message.contains(says), message);
    }

    @Test
    void aZeroDiagonalIsFilledInLevelByLevel() {
        Qbd model =
                queue().boundary(Level.empty(), Level.empty().withDown(one(7))).build();
        assertEquals(
                List.of(one(-1), one(-8), one(-3)),
                LongStream.range(0, 3)
                        .mapToObj(k -> model.level(k).local().orElseThrow())
                        .toList());
        assertEquals(Optional.empty(), model.level(0).down());
    }

    @Test
    void roundedRowsPassWithAWarningAndGetTheExactDiagonal() {
        Level zero = Level.empty().withLocal(one(-1));
        assertEquals(
                List.of(),
                queue().local(one(-3.00000001)).boundary(zero).build().warnings());
        Qbd rounded = queue().local(one(-3.001)).boundary(zero).build();
        assertEquals(one(-3), rounded.local());
        assertEquals(1, rounded.warnings().size());
        assertRefused(queue().local(one(-3.01)), "row 1 sums to -0.01");
    }

    @Test
    void faultsNameTheirPlace() {
        assertRefused(queue().up(one(-1)), "up, row 1, column 1: -1 is negative");
        assertRefused(queue().down(one(Double.NaN)), "down, row 1, column 1: NaN is not a finite");
        assertRefused(queue().down(one(1e308)).up(one(1e308)), "not finite");
        assertRefused(queue().down(Matrix.diagonal(1, 1)), "down is 2 x 2 but must be 1 x 1");
        assertRefused(Qbd.continuous().down(one(1)).local(one(0)), "up is missing");
        assertRefused(queue().boundary(Level.empty().withDown(one(1))), "boundary[0].down");
        assertRefused(
                queue().boundary(Level.empty().withLocal(Matrix.diagonal(0, 0)).withUp(Matrix.of(2, 1, (_, _) -> 1))),
                "the repeating down at level 1 is 1 x 1 but must be 1 x 2");
        assertRefused(Qbd.continuous().down(one(0.5)).local(one(0.25)).up(one(0.25)), "the time is discrete");
        assertRefused(Qbd.discrete().down(one(2)).local(one(-3)).up(one(1)), "the time is continuous");
    }

    @Test
    void levelZeroMayBeUnbalancedUntilItIsUsed() {
        Qbd repeatingOnly = queue().local(one(-3)).build();
        assertTrue(assertThrows(InvalidInputException.class, () -> repeatingOnly.level(0))
                .getMessage()
                .contains("boundary[0]"));
    }

    @Test
    void neitherAModelNorAMatrixChangesAfterItIsBuilt() {
        double[] entries = {1};
        Qbd.Builder builder = queue().up(Matrix.of(entries));
        Qbd model = builder.build();
        entries[0] = 5;
        builder.boundary(Level.empty().withUp(one(9)));
        assertEquals(Optional.of(one(1)), model.level(0).up());
        assertTrue(model.up().asBuffer().isReadOnly());
    }

    @Test
    void aHugeMatrixIsRefusedBeforeItIsAllocated() {
        assertThrows(NotSolvedException.class, () -> Matrix.of(2_000_000, 2_000_000, (_, _) -> 0));
    }

    @Test
    void theLastLevelLosesItsArrivalsButKeepsTheirChangeOfPhase() {
        Matrix swap = Matrix.of(new double[][] {{0, 3}, {1, 1}});
        Qbd.Builder builder = Qbd.continuous()
                .down(Matrix.diagonal(5, 5))
                .local(Matrix.diagonal(0, 0))
                .up(swap)
                .lastLevel(4);
        assertEquals(
                Optional.of(Matrix.of(new double[][] {{-8, 3}, {1, -6}})),
                builder.build().level(4).local());
        assertEquals(Optional.empty(), builder.build().level(4).up());
        assertEquals(
                Optional.of(Matrix.diagonal(-5, -5)),
                builder.top(Level.empty().withLocal(Matrix.diagonal(0, 0)))
                        .build()
                        .level(4)
                        .local());
    }

    @Test
    void theEndsOfAFiniteModelMustFit() {
        Level slow = Level.empty().withDown(one(1));
        assertRefused(
                queue().lastLevel(1).boundary(Level.empty(), slow).top(slow),
                "boundary[1].down and top[0].down are both");
        assertRefused(queue().lastLevel(0).boundary(Level.empty(), slow), "more entries than there are levels");
        assertRefused(queue().lastLevel(5).top(Level.empty().withLocal(one(0)).withUp(one(1))), "top[0].up");
    }

    @Test
    void aJumpPastEitherEndLandsOnIt() {
        BatchQbd model = BatchQbd.continuous()
                .jumps(Map.of(-3, one(2), 4, one(1)))
                .lastLevel(3)
                .build();
        assertEquals(Map.of(-1, one(2), 0, one(-3), 2, one(1)), model.jumps(1));
        assertEquals(Map.of(0, one(-1), 3, one(1)), model.jumps(0));
    }
}
