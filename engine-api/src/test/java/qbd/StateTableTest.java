package qbd;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import qbd.internal.StateTable;

class StateTableTest {
    @Test
    void itKeepsItsNumbersAndItsOrderWhileTheVariablesOutgrowTheirPlaces() {
        SplittableRandom random = new SplittableRandom(1);
        StateTable table = new StateTable(new int[5], new int[5]);
        Map<int[], Integer> known = new TreeMap<>(Arrays::compare);
        List<int[]> added = new ArrayList<>();
        for (int k = 0; k < 20_000; k++) {
            int shift = Math.max(0, 31 - k / 500);
            int[] state = random.ints(5).map(value -> value >> shift).toArray();
            assertEquals(known.getOrDefault(state, -1), table.find(state));
            if (known.putIfAbsent(state, added.size()) == null) {
                added.add(state);
            }
            assertEquals(known.get(state), table.add(state));
        }
        IntStream.range(0, added.size()).forEach(number -> assertArrayEquals(added.get(number), table.get(number)));
        assertArrayEquals(
                known.values().stream().mapToInt(number -> number).toArray(),
                table.sorted(IntStream.range(0, added.size()).toArray()));
    }
}
