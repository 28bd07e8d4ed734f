package qbd.modeling.logs;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import qbd.internal.Text;

/** From timestamps in any order to the times between them. */
final class Gaps {
    private Gaps() {}

    /**
     * @param line the cells of each one's line
     * @param repeats keep or drop, for lines that are the same; else it depends on whether chance explains them
     */
    static double[] of(double[] instants, IntFunction<List<String>> line, String repeats, Consumer<String> doubt) {
        double[] sorted = Arrays.stream(instants).sorted().toArray();
        double[] gaps = between(sorted);
        double tick = Arrays.stream(gaps).filter(gap -> gap > 0).min().orElse(0);
        long ties = Arrays.stream(gaps).filter(gap -> gap == 0).count();
        // Where the clock is coarse enough to make ties, gaps of one tick are more common still.
        long near =
                Arrays.stream(gaps).filter(gap -> gap > 0 && gap < 1.5 * tick).count();
        boolean unexplained = 2 * near <= ties + 1 && 20 * near <= gaps.length - ties + 20;
        if (ties > 0 && (repeats.isEmpty() ? unexplained : repeats.equals("drop"))) {
            Set<List<String>> seen = new HashSet<>();
            sorted = IntStream.range(0, instants.length)
                    .filter(i -> seen.add(line.apply(i)))
                    .mapToDouble(i -> instants[i])
                    .sorted()
                    .toArray();
            if (sorted.length < instants.length && repeats.isEmpty()) {
                doubt.accept(
                        instants.length - sorted.length
                                + " lines repeat others, and were left out; if they are customers who came together, add ,repeats=keep");
            }
        } else if (!unexplained && 100 * ties > gaps.length) {
            // Such ties are rounding, and would look like bursts.
            SplittableRandom random = new SplittableRandom(1);
            sorted = Arrays.stream(sorted)
                    .map(time -> time + tick * random.nextDouble())
                    .sorted()
                    .toArray();
        }
        gaps = between(sorted);
        double pause = Arrays.stream(gaps).max().orElse(0) / (sorted[sorted.length - 1] - sorted[0]);
        if (pause > 0.02 && pause * gaps.length > 100) {
            doubt.accept(
                    "one gap takes " + Text.number(100 * pause, 2)
                            + "% of the log's time, as a night would; to staff a busy period, use the log of that period alone");
        }
        return gaps;
    }

    private static double[] between(double[] sorted) {
        return IntStream.range(1, sorted.length)
                .mapToDouble(i -> sorted[i] - sorted[i - 1])
                .toArray();
    }
}
