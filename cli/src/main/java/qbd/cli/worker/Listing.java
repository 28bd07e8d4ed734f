package qbd.cli.worker;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.LongToDoubleFunction;
import qbd.NotSolvedException;
import qbd.internal.Interruption;

/** How far a distribution is listed: to this level, or before that until the rest is below this. */
record Listing(long last, double rest) {
    private static final long MAX_LEVELS = 10_000_000;

    static Listing of(Message request) {
        return new Listing(
                request.whole("levels").orElse(1_000L),
                request.number("rest").orElse(request.has("levels") ? 0 : 1e-16));
    }

    void write(LongFunction<double[]> phases, LongToDoubleFunction tail, long lastOfModel, Message reply) {
        List<double[]> levels = new ArrayList<>();
        long level = -1;
        do {
            if (++level > MAX_LEVELS) {
                throw new NotSolvedException("the list passes the limit of " + MAX_LEVELS + " levels");
            }
            Interruption.check();
            levels.add(phases.apply(level));
        } while (level < Math.min(last, lastOfModel) && (rest == 0 || tail.applyAsDouble(level) > rest));
        reply.with("phases", levels.stream().flatMapToDouble(Arrays::stream).toArray())
                .with("sizes", levels.stream().mapToDouble(each -> each.length).toArray())
                .with("tail", tail.applyAsDouble(level));
    }
}
