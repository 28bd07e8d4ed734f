package qbd.modeling.logs;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Wall clocks that are put forward in spring and back in autumn. */
final class Zones {
    /** Between them they change on nearly every date and hour at which any country does. */
    private static final List<String> CHANGING = List.of(
            "Europe/Berlin",
            "Europe/London",
            "Europe/Athens",
            "America/New_York",
            "America/Santiago",
            "America/Havana",
            "Australia/Sydney",
            "Pacific/Auckland",
            "Asia/Jerusalem",
            "Asia/Beirut",
            "Africa/Cairo");

    /** A log that runs this near a change, on both sides, was running through it. */
    private static final long NEAR = 1800;

    /** In a longer log, an hour more or less moves the mean gap by less than a thousandth. */
    private static final long MAX_AFFECTED = 1000 * 3600;

    /** A step back of this much in the repeated hour is the clock's, and not a line out of order. */
    private static final long STEP_BACK = 900;

    private Zones() {}

    /**
     * Turns wall clocks into Unix times. A repeated hour is told by the order of the lines.
     *
     * @param starts the Unix times that these must not lie before, if they are ends
     */
    static long[] resolve(long[] clocks, ZoneId zone, Optional<long[]> starts) {
        ZoneRules rules = zone.getRules();
        long[] instants = new long[clocks.length];
        for (int i = 0; i < clocks.length; i++) {
            LocalDateTime local = LocalDateTime.ofEpochSecond(clocks[i], 0, ZoneOffset.UTC);
            List<ZoneOffset> offsets = rules.getValidOffsets(local);
            instants[i] = local.atZone(zone).toEpochSecond();
            long earliest =
                    starts.isPresent() ? starts.get()[i] : i == 0 ? Long.MIN_VALUE : instants[i - 1] - STEP_BACK;
            if (offsets.size() == 2 && instants[i] < earliest) {
                instants[i] = local.toEpochSecond(offsets.getLast());
            }
        }
        return instants;
    }

    /** A change of the clocks that these local times seem to run through. */
    static Optional<LocalDateTime> suspect(long[] starts, Optional<long[]> ends) {
        LongSummaryStatistics range = LongStream.concat(
                        Arrays.stream(starts), ends.stream().flatMapToLong(Arrays::stream))
                .summaryStatistics();
        if (ends.isEmpty() && range.getMax() - range.getMin() > MAX_AFFECTED) {
            return Optional.empty();
        }
        return CHANGING.stream()
                .map(zone -> ZoneId.of(zone).getRules())
                .flatMap(rules -> Stream.iterate(
                        rules.nextTransition(Instant.ofEpochSecond(range.getMin() - 86_400)),
                        change -> change != null && change.toEpochSecond() < range.getMax() + 86_400,
                        change -> rules.nextTransition(change.getInstant())))
                .filter(change -> shows(change, starts, ends))
                .map(ZoneOffsetTransition::getDateTimeBefore)
                .findFirst();
    }

    private static boolean shows(ZoneOffsetTransition change, long[] starts, Optional<long[]> ends) {
        long before = change.getDateTimeBefore().toEpochSecond(ZoneOffset.UTC);
        long after = change.getDateTimeAfter().toEpochSecond(ZoneOffset.UTC);
        long[] others = ends.orElse(starts);
        if (change.isGap()) {
            boolean skipped = count(starts, before, after) + count(others, before, after) == 0;
            return skipped
                    && (ends.isPresent()
                            ? IntStream.range(0, starts.length)
                                    .anyMatch(i -> starts[i] < before
                                            && others[i] >= after
                                            && others[i] - starts[i] < MAX_AFFECTED / 10)
                            : count(starts, before - NEAR, before) > 0 && count(starts, after, after + NEAR) > 0);
        }
        LongPredicate repeated = time -> time >= after && time < before;
        if (ends.isPresent()) {
            return IntStream.range(0, starts.length).anyMatch(i -> repeated.test(starts[i]) && others[i] < starts[i]);
        }
        double usual = Math.max(count(starts, 2 * after - before, after), count(starts, before, 2 * before - after));
        return (usual > 0 && count(starts, after, before) > 1.4 * usual + 3 * Math.sqrt(usual))
                || IntStream.range(1, starts.length)
                                .filter(i -> repeated.test(starts[i - 1])
                                        && repeated.test(starts[i])
                                        && starts[i] < starts[i - 1] - STEP_BACK)
                                .count()
                        == 1;
    }

    private static long count(long[] times, long from, long to) {
        return Arrays.stream(times).filter(time -> time >= from && time < to).count();
    }
}
