package qbd;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.stream.LongStream;

/**
 * The levels at the two ends of a model that have something of their own.
 *
 * @param lastLevel {@link Long#MAX_VALUE} in an infinite model
 */
record Edges<T>(List<T> boundary, List<T> top, long lastLevel) {
    static final long NONE = Long.MAX_VALUE;
    static final long MAX_LEVELS = 1_000_000_000_000_000L;

    static <T> Edges<T> none() {
        return new Edges<>(List.of(), List.of(), NONE);
    }

    static long validLast(long level) {
        if (level < 0 || level > MAX_LEVELS) {
            throw new InvalidInputException("lastLevel must lie between 0 and 1e15, not " + level);
        }
        return level;
    }

    /** The level, if a model that ends here has it. */
    static long existing(long level, long lastLevel) {
        if (level < 0 || level > lastLevel) {
            throw new InvalidInputException(
                    "there is no level " + level + (level < 0 ? "" : "; the last is " + lastLevel));
        }
        return level;
    }

    static OptionalLong optional(long lastLevel) {
        return lastLevel == NONE ? OptionalLong.empty() : OptionalLong.of(lastLevel);
    }

    Edges<T> withBoundary(List<T> levels) {
        return new Edges<>(List.copyOf(levels), top, lastLevel);
    }

    Edges<T> withTop(List<T> levels) {
        return new Edges<>(boundary, List.copyOf(levels), lastLevel);
    }

    Edges<T> withLast(long level) {
        return new Edges<>(boundary, top, validLast(level));
    }

    void check() {
        if (lastLevel == NONE && !top.isEmpty()) {
            throw new InvalidInputException("top needs a lastLevel");
        }
        if (Math.max(boundary.size(), top.size()) - 1L > lastLevel) {
            throw new InvalidInputException((boundary.size() > top.size() ? "boundary" : "top")
                    + " has more entries than there are levels; lastLevel is " + lastLevel);
        }
    }

    /** What a level was given, by the name of its entry. A level may be in both lists. */
    Map<String, T> entries(long level) {
        Map<String, T> entries = new LinkedHashMap<>();
        if (level < boundary.size()) {
            entries.put("boundary[" + level + "]", boundary.get((int) level));
        }
        if (lastLevel - level < top.size()) {
            int index = top.size() - 1 - (int) (lastLevel - level);
            entries.put("top[" + index + "]", top.get(index));
        }
        return entries;
    }

    /** The lowest and the highest levels, this many of each as far as they exist, in order. */
    long[] levels(long lowest, long highest) {
        long lowEnd = Math.min(lowest - 1, lastLevel);
        LongStream high = lastLevel == NONE
                ? LongStream.empty()
                : LongStream.rangeClosed(Math.max(lowEnd + 1, lastLevel - highest + 1), lastLevel);
        return LongStream.concat(LongStream.rangeClosed(0, lowEnd), high).toArray();
    }
}
