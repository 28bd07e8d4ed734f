package qbd.engine.levels;

import java.util.ArrayList;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;
import qbd.Level;
import qbd.Options;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * The matrices that a {@link Sweep} yields on its way up, handed back on the way down in bounded memory. While they fit,
 * all are kept. After that only every second, fourth, and so on is, and those between are worked out again from the one
 * below them.
 */
final class Descents {
    private static final double MAX_BYTES = 256e6;
    private static final int MIN_KEPT = 4;

    private final Workspace work;
    private final LongFunction<Level> levels;
    private final double room;
    private List<Dense> kept = new ArrayList<>();
    private double keptEntries;
    private int stride = 1;
    private int count;
    private @Nullable Dense unkept;

    Descents(Workspace work, LongFunction<Level> levels) {
        this.work = work;
        this.levels = levels;
        room = room(work.options());
    }

    /** The entries that may be kept. As many again are held while some are worked out anew. */
    static double room(Options options) {
        return Math.min(MAX_BYTES, options.maxMemory().orElse(Long.MAX_VALUE) / 5.0) / 8;
    }

    int count() {
        return count;
    }

    /** Takes over the next one. The sweep still uses it, so it stays until another comes. */
    void add(Dense descent) {
        if (unkept != null) {
            work.free(unkept);
        }
        while (count % stride == 0 && kept.size() >= MIN_KEPT && keptEntries + entries(descent) > room) {
            lowRank();
        }
        boolean keep = count++ % stride == 0;
        unkept = keep ? null : descent;
        if (keep) {
            kept.add(descent);
            keptEntries += entries(descent);
        }
    }

    private void lowRank() {
        List<Dense> even = new ArrayList<>();
        for (int i = 0; i < kept.size(); i++) {
            if (i % 2 == 0) {
                even.add(kept.get(i));
            } else {
                keptEntries -= entries(kept.get(i));
                work.free(kept.get(i));
            }
        }
        kept = even;
        stride *= 2;
    }

    private static double entries(Dense matrix) {
        return (double) matrix.rows() * matrix.columns();
    }

    /** Visits them from the one below this level down to the first, each with its level. */
    void visitDown(int top, ObjIntConsumer<Dense> visit) {
        for (int i = Math.ceilDiv(top, stride) - 1; i >= 0; i--) {
            visitDown(kept.get(i), i * stride, Math.min(top, (i + 1) * stride), visit);
        }
    }

    /** A run that is too long to hold is halved, and its upper half done first. */
    private void visitDown(Dense lowest, int from, int to, ObjIntConsumer<Dense> visit) {
        if (to - from == 1) {
            visit.accept(lowest, from);
            return;
        }
        boolean fits = (to - from) * entries(lowest) <= room || to - from == 2;
        int last = fits ? to - 1 : (from + to) / 2;
        Sweep sweep = Sweep.resumed(work, levels, from + 1, lowest);
        List<Dense> run = new ArrayList<>();
        for (int level = from + 1; level <= last; level++) {
            run.add(sweep.advance(_ -> {}));
            if (!fits && run.size() > 1) {
                work.free(run.removeFirst());
            }
            work.step("levels, again", level, count);
        }
        for (int level = last; !run.isEmpty(); level--) {
            visitDown(run.getLast(), level, fits ? level + 1 : to, visit);
            work.free(run.removeLast());
        }
        visitDown(lowest, from, fits ? from + 1 : last, visit);
    }
}
