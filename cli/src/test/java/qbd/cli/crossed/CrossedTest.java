package qbd.cli.crossed;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Crosses command, kind of model, method and figure against exact oracles. A case follows from its number alone. The
 * property qbd.crossed.first gives the first, and qbd.crossed.seconds runs on for so long, in place of a fixed slice. With qbd.crossed.kind all cases are of one kind, by its place in the list below.
 */
class CrossedTest {
    private static final long SLICE = 280;
    private static final Duration CASE_LIMIT = Duration.ofMinutes(3);

    @TestFactory
    @Timeout(value = 1, unit = TimeUnit.DAYS) // Each case has its own.
    Stream<DynamicTest> everyFigureIsRightAndItsEstimateHonest(@TempDir Path folder) {
        long first = Long.getLong("qbd.crossed.first", 0);
        Long seconds = Long.getLong("qbd.crossed.seconds");
        long start = System.nanoTime();
        return LongStream.iterate(first, number -> number + 1)
                .takeWhile(number -> number == first
                        || (seconds == null ? number < first + SLICE : (System.nanoTime() - start) / 1e9 < seconds))
                .mapToObj(number -> DynamicTest.dynamicTest(
                        "case " + number, () -> assertTimeoutPreemptively(CASE_LIMIT, numbered(number, folder))));
    }

    /** Long runs found these: rare levels in a projected group, and substitution and sketched tails on groups that rarely meet. */
    @ParameterizedTest
    @ValueSource(longs = {9310, 11285, 12229, 45380})
    void rareCasesStayRight(long number, @TempDir Path folder) throws Throwable {
        numbered(number, folder).execute();
    }

    private static Executable numbered(long number, Path folder) {
        Draw draw = new Draw(new SplittableRandom(number));
        BlockCases blocks = new BlockCases(draw, folder);
        QueueCases queues = new QueueCases(draw, folder);
        List<Executable> kinds = List.of(
                blocks::solveByDefault,
                blocks::solveByName,
                blocks::sweep,
                blocks::matrices,
                blocks::passage,
                blocks::sensitivity,
                blocks::solveByDefault,
                blocks::solveByProjection,
                blocks::transients,
                blocks::properties,
                queues::manyServers,
                queues::oneServer,
                queues::priorities,
                queues::fluid);
        return () -> {
            try {
                kinds.get(Integer.getInteger("qbd.crossed.kind", (int) (number % kinds.size())))
                        .execute();
            } catch (AssertionError | RuntimeException failure) {
                throw new AssertionError("case " + number + ": " + failure.getMessage(), failure);
            }
        };
    }
}
