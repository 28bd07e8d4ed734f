package qbd.engine.phases;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.Matrix;
import qbd.internal.DenseStorage;

/** Which states can be reached, read from where the blocks are not zero. */
public final class Reachability {
    private Reachability() {}

    /** Adds to {@code reached} the columns that a transition from these rows leads to, and returns the new ones. */
    public static BitSet spread(BitSet from, Matrix block, BitSet reached) {
        BitSet fresh = new BitSet();
        if (!(block.storage() instanceof DenseStorage)) {
            from.stream()
                    .forEach(i -> block.storage().row(i, (j, rate) -> {
                        if (rate > 0 && !reached.get(j)) {
                            fresh.set(j);
                        }
                    }));
            reached.or(fresh);
            return fresh;
        }
        for (int j = reached.nextClearBit(0); j < block.columns(); j = reached.nextClearBit(j + 1)) {
            for (int i = from.nextSetBit(0); i >= 0 && !fresh.get(j); i = from.nextSetBit(i + 1)) {
                fresh.set(j, block.get(i, j) > 0);
            }
        }
        reached.or(fresh);
        return fresh;
    }

    /** These phases, and all that follow them in the repeating levels. */
    public static BitSet closure(BitSet start, List<Jump> jumps) {
        BitSet reached = (BitSet) start.clone();
        for (BitSet front = start; !front.isEmpty(); ) {
            BitSet next = new BitSet();
            for (Jump jump : jumps) {
                next.or(spread(front, jump.block(), reached));
            }
            front = next;
        }
        return reached;
    }

    /** The phases of the repeating levels that a level leads to. All those levels are taken as one. */
    public static BitSet repeatingPhases(LongFunction<Level> levels, int firstRepeating, int start) {
        BitSet[] reached = new BitSet[firstRepeating + 1];
        Arrays.setAll(reached, _ -> new BitSet());
        reached[start].set(0, levels.apply(start).local().orElseThrow().rows());
        Deque<Front> fronts = new ArrayDeque<>(List.of(new Front(start, (BitSet) reached[start].clone())));
        while (!fronts.isEmpty()) {
            int level = fronts.peek().level();
            BitSet from = fronts.pop().phases();
            if (from.isEmpty()) {
                continue;
            }
            Level blocks = levels.apply(level);
            BiConsumer<Integer, Matrix> follow =
                    (to, block) -> fronts.add(new Front(to, spread(from, block, reached[to])));
            follow.accept(level, blocks.local().orElseThrow());
            follow.accept(Math.min(level + 1, firstRepeating), blocks.up().orElseThrow());
            blocks.down().ifPresent(down -> follow.accept(level - 1, down));
            if (level == firstRepeating) {
                follow.accept(level, blocks.down().orElseThrow());
            }
        }
        return reached[firstRepeating];
    }

    private record Front(int level, BitSet phases) {}
}
