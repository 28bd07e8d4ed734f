package qbd.modeling.blocks;

import java.util.HashMap;
import java.util.Map;
import java.util.function.LongFunction;
import qbd.Level;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.internal.DenseStorage;

/** A model whose levels come from another process, and so are worth keeping. Its last level is the first with no block up. */
public final class LevelFunction {
    /** Each level is a call, so an unstable model would take minutes to reach the usual limit. */
    public static final long MAX_LEVELS = 1 << 16;
    /** How far it looks for a last level before the solve. */
    private static final int SCANNED_LEVELS = 1_024;

    private static final long KEPT_ENTRIES = 4_000_000;

    private final LongFunction<Map<Integer, Matrix>> ask;
    private final Map<Long, Level> kept = new HashMap<>();
    private long entries;
    private long last = Long.MAX_VALUE;
    private int lastPhases;

    public LevelFunction(LongFunction<Map<Integer, Matrix>> ask) {
        this.ask = ask;
    }

    public synchronized LevelDependentQbd model() {
        int scanned = 0;
        while (scanned < SCANNED_LEVELS && entries < KEPT_ENTRIES && last == Long.MAX_VALUE) {
            level(scanned++);
        }
        return last == Long.MAX_VALUE
                ? LevelDependentQbd.continuous(this::continued)
                : LevelDependentQbd.continuous(this::level).withLastLevel(last);
    }

    public synchronized boolean isBeyondTheLast(long index) {
        return index > last;
    }

    /** A last level that only the solve comes to is followed by levels that are never reached. */
    private synchronized Level continued(long index) {
        Matrix zero = Matrix.diagonal(0);
        if (index > last) {
            return Level.empty()
                    .withDown(Matrix.of(1, index == last + 1 ? lastPhases : 1, (_, _) -> 1))
                    .withLocal(zero)
                    .withUp(zero);
        }
        Level level = level(index);
        return index == last ? level.withUp(Matrix.of(lastPhases, 1, (_, _) -> 0)) : level;
    }

    public synchronized Level level(long index) {
        Level known = kept.get(index);
        if (known != null) {
            return known;
        }
        Map<Integer, Matrix> blocks = ask.apply(index);
        Level level = LevelBlocks.of(blocks);
        if (level.up().isEmpty() && level.local().isPresent()) {
            last = Math.min(last, index);
            lastPhases = level.local().get().rows();
        }
        if (entries < KEPT_ENTRIES) {
            entries += 40
                    + blocks.values().stream()
                            .mapToLong(block -> block.storage() instanceof DenseStorage
                                    ? (long) block.rows() * block.columns()
                                    : 2 * (long) block.storage().terms())
                            .sum();
            kept.put(index, level);
        }
        return level;
    }
}
