package qbd.engine.projection;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import qbd.Level;
import qbd.Matrix;
import qbd.engine.levels.Levels;
import qbd.engine.phases.Blocks;
import qbd.internal.DenseStorage;
import qbd.internal.Indexed;
import qbd.internal.Interruption;
import qbd.internal.Lists;
import qbd.internal.Storage;

/**
 * Shows that a chain has only one closed class, which a projection takes for granted. It searches backwards through the
 * levels near an end, and stops as soon as it has met all states that are in doubt.
 */
final class Connection {
    /** The repeating levels that a path may use. */
    private static final int DETOUR = 4;

    private final IdentityHashMap<Storage, Storage> transposed = new IdentityHashMap<>();
    private final int phases;

    private Connection(int phases) {
        this.phases = phases;
    }

    /** From the repeating levels the drift leads down, so it is enough that all states of the bottom lead to a likely one. */
    static void require(Frame frame, Blocks blocks, int likelyPhase) {
        Connection search = new Connection(blocks.size());
        Level repeating = (frame.mirrored() ? blocks.reversed() : blocks).asLevel();
        List<Level> bottom = frame.lower().levels();
        List<Level> top = frame.upper().map(End::levels).orElse(List.of());
        List<Level> upright = Indexed.list(
                top.size(),
                k -> Levels.reversed(j -> top.get((int) j), top.size() - 1L).apply(k));
        List<Level> between = Collections.nCopies(DETOUR, repeating);
        BitSet likely = new BitSet();
        likely.set(likelyPhase);
        boolean connected;
        if (frame.span() <= 2 * DETOUR) {
            List<Level> all =
                    Lists.concat(Lists.concat(bottom, Collections.nCopies((int) frame.span() + 1, repeating)), upright);
            connected = search.allReach(all, bottom.size() - 1, likely, all.size());
        } else {
            BitSet any = new BitSet();
            any.set(0, blocks.size());
            connected = search.allReach(Lists.concat(bottom, between), bottom.size() - 1, likely, bottom.size())
                    && (top.isEmpty()
                            || (search.allReach(between, 0, any, 2)
                                    && search.allReach(Lists.concat(between, upright), 0, any, DETOUR + top.size())));
        }
        if (!connected) {
            throw ProjectionSolver.notFor("its states may fall into closed classes that do not communicate");
        }
    }

    /** The states of one level that lead to the goal, in the order in which they were met. */
    private final class Met implements Storage.Terms {
        final BitSet seen = new BitSet();
        final int[] queue = new int[phases];
        int count;
        int next;

        @Override
        public void add(int phase, double rate) {
            if (rate > 0 && !seen.get(phase)) {
                seen.set(phase);
                queue[count++] = phase;
            }
        }
    }

    /** Whether all states of so many of the lowest levels lead to the goal, within these levels. */
    private boolean allReach(List<Level> levels, int goalLevel, BitSet goal, int doubted) {
        Met[] met = new Met[levels.size()];
        Arrays.setAll(met, _ -> new Met());
        goal.stream().forEach(phase -> met[goalLevel].add(phase, 1));
        while (Arrays.stream(met, 0, doubted).anyMatch(each -> each.count < phases)) {
            int k = 0;
            while (k < met.length && met[k].next == met[k].count) {
                k++;
            }
            if (k == met.length) {
                return false;
            }
            Interruption.check();
            Met own = met[k];
            int from = own.next;
            for (; own.next < own.count; own.next++) {
                into(levels.get(k).local().orElseThrow(), own.queue[own.next], own);
            }
            for (int at = from; at < own.count && (doubted > 1 || met[0].count < phases); at++) {
                if (k > 0) {
                    into(levels.get(k - 1).up().orElseThrow(), own.queue[at], met[k - 1]);
                }
                if (k + 1 < met.length) {
                    into(levels.get(k + 1).down().orElseThrow(), own.queue[at], met[k + 1]);
                }
            }
        }
        return true;
    }

    private void into(Matrix block, int phase, Met sources) {
        if (sources.count == phases) {
            return;
        }
        if (block.storage() instanceof DenseStorage full && full.sparse().isEmpty()) {
            for (int i = 0; i < phases; i++) {
                sources.add(i, full.get(i, phase));
            }
        } else {
            transposed.computeIfAbsent(block.storage(), Storage::transposed).row(phase, sources);
        }
    }
}
