package qbd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class DiagonalNumberingTest {
    /** King (1979), section 4.1. */
    @Test
    void thePlaneIsNumberedAsInTheThesis() {
        int[][] numbers = {{0, 1, 3, 6}, {2, 4, 7, 11}, {5, 8, 12, 17}};
        for (int j = 0; j < 3; j++) {
            for (int i = 0; i < 4; i++) {
                assertEquals(numbers[j][i], DiagonalNumbering.of(2).number(i, j).intValue());
            }
        }
        assertEquals(
                6 * 7 * 8 / 6 + 5 * 6 / 2 + 3,
                DiagonalNumbering.of(3).number(1, 2, 3).intValue());
        assertEquals(1 + 2 * 11, DiagonalNumbering.of(2, 2).number(1, 3, 1).intValue());
    }

    @Property(seed = "1")
    void theInverseHoldsForTheLargestComponents(@ForAll long seed, @ForAll @IntRange(min = 1, max = 12) int unbounded) {
        SplittableRandom random = new SplittableRandom(seed);
        int[] state = IntStream.concat(
                        random.ints(2, 0, 3), random.ints(unbounded).map(bits -> (bits >>> 1) >> random.nextInt(32)))
                .toArray();
        DiagonalNumbering numbering = DiagonalNumbering.of(unbounded, 3, 5);
        assertArrayEquals(state, numbering.state(numbering.number(state)));
    }

    @Test
    void invalidStatesAreSkippedAndWrongOnesRefused() {
        assertEquals(
                "[0, 0][1, 0][2, 0][1, 1]",
                DiagonalNumbering.of(2)
                        .states(state -> state[0] >= state[1])
                        .limit(4)
                        .map(Arrays::toString)
                        .collect(Collectors.joining()));
        assertThrows(InvalidInputException.class, () -> DiagonalNumbering.of(2).number(-1, 0));
        assertThrows(InvalidInputException.class, () -> DiagonalNumbering.of(1).state(BigInteger.TWO.pow(31)));
        assertThrows(InvalidInputException.class, () -> DiagonalNumbering.of(2).state(BigInteger.TEN.pow(60)));
    }
}
