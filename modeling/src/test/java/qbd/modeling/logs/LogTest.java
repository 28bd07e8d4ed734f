package qbd.modeling.logs;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.InvalidInputException;
import qbd.modeling.text.Source;

class LogTest {
    private static final int[] SECONDS = {0, 7, 19, 23, 61, 100, 190, 203, 260, 300, 371};

    private static Log read(String text, Log.Use use) {
        return Log.read(new Source("log", text), use, Map.of());
    }

    private static double[] inSeconds(Log log) {
        return Arrays.stream(log.times())
                .map(time -> time * log.unit().orElse(1))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "yyyy-MM-dd'T'HH:mm:ss'Z'",
                "yyyy-MM-dd HH:mm:ss.SSS",
                "yyyy-MM-dd HH:mm:ss,SSS",
                "yyyy-MM-dd'T'HH:mm:ss'+01:00'",
                "dd.MM.yyyy HH:mm:ss';x'",
                "M/d/yyyy h:mm:ss a",
                "dd-MMM-yy HH:mm:ss",
                "MMMM d, yyyy HH:mm:ss",
                "dd/MM/yy HH:mm:ss",
                "'\"a, b\",'yyyy/MM/dd HH:mm:ss",
                "yyyy-MM-dd','HH:mm:ss',ok'",
                "yyyy-MM-dd HH:mm:ss' GET /'",
                "'x\t'yyyy-MM-dd HH:mm:ss"
            })
    void timestampsGiveTheSameGapsInAnyFormOrderOrRepetition(String pattern) {
        // Across midnight, where a day that is taken for a month shows.
        List<String> lines = IntStream.of(SECONDS)
                .mapToObj(second -> LocalDateTime.of(2026, 3, 2, 23, 58)
                        .plusSeconds(second)
                        .format(DateTimeFormatter.ofPattern(pattern, Locale.US)))
                .collect(Collectors.toCollection(ArrayList::new));
        lines.addAll(List.of(lines.get(2), "", lines.get(5)));
        Collections.shuffle(lines, new Random(1));
        assertArrayEquals(
                gaps(), inSeconds(read("Calls of Monday\n" + String.join("\n", lines), Log.Use.ARRIVALS)), 1e-9);
    }

    private static double[] gaps() {
        return IntStream.range(1, SECONDS.length)
                .mapToDouble(i -> SECONDS[i] - SECONDS[i - 1])
                .toArray();
    }

    @ParameterizedTest
    @CsvSource({"0,1", "1772445600,1", "1772445600000,1000", "46083.4,1.1574074074074073e-5"})
    void numbersThatRiseAreTimestamps(double origin, double second) {
        String text = IntStream.of(SECONDS)
                .mapToObj(each -> BigDecimal.valueOf(origin + second * each).toPlainString())
                .collect(Collectors.joining("\n"));
        assertArrayEquals(gaps(), inSeconds(read(text, Log.Use.ARRIVALS)), 1e-5);
        assertArrayEquals(gaps(), inSeconds(read(text.replace('.', ','), Log.Use.ARRIVALS)), 1e-5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5/90/2.25/7/30", "Dauer/1,5/90/2,25//7/30", "id;duration/1;1,5/2;90/3;2,25/4;NA/5;7/6;30",
                        "1,1.5/2,90/3,2.25/4,7/5,30",
                "wait,handleTime/3,1.5/1,90/4,2.25/1,7/5,30", "ms/1500/90000/2250/ms/7000/30000",
                        "1.5s/1.5min/2250ms/7 s/30s", "0:00:01.5/0:01:30/0:00:02.25/0:00:07/0:00:30",
                "start,end/2026-03-02 10:00:00,2026-03-02 10:00:01.5/2026-03-02 10:00:00,2026-03-02 10:01:30/2026-03-02 10:00:01,2026-03-02 10:00:03.25/2026-03-02 10:01:00,2026-03-02 10:01:07/2026-03-02 10:00:50,2026-03-02 10:01:20"
            })
    void durationsAreFoundInTheirColumn(String lines) {
        assertArrayEquals(
                new double[] {1.5, 90, 2.25, 7, 30}, inSeconds(read(lines.replace('/', '\n'), Log.Use.SERVICE)), 1e-12);
    }

    @Test
    void servicesAreNotTakenForArrivalsThatCannotBeRead() {
        assertThrows(
                InvalidInputException.class, () -> read("Mo 9:01 Uhr,7\nMo 9:02 Uhr,3\n".repeat(4), Log.Use.ARRIVALS));
    }

    @Test
    void aFewDurationsThatMostlyRiseStayDurationsAndSortedOnesAreAskedAbout() {
        assertArrayEquals(
                new double[] {2, 3, 5, 9, 1, 4},
                read("2\n3\n5\n9\n1\n4", Log.Use.EITHER).times());
        assertTrue(
                assertThrows(InvalidInputException.class, () -> read("1\n2\n3\n4\n5\n6\n8\n11\n19\n40", Log.Use.EITHER))
                        .getMessage()
                        .contains("as=durations"));
    }

    /** In each, the services last 10.5, 70 and 20 seconds, twice over. Lines are apart by slashes in pairs. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "start,end//100,110.5//200,270//300,320",
                "start,end//1772445600,1772445610.5//1772445700,1772445770//1772445800,1772445820",
                "start,end//10:00:00,10:00:10.5//23:59:30,00:00:40//10:05:00,10:05:20",
                "start,end//2026-03-29T01:59:55+01:00,2026-03-29T03:00:05.5+02:00//20260302T100000Z,20260302T100110Z//20260302T110000Z,20260302T110020Z",
                "Line 1 seconds//10,5//70,0//20,0",
                "duration//PT10.5S//PT1M10S//PT20S",
                "duration//0 days 00:00:10.500000//0 days 00:01:10//0 days 00:00:20",
                "duration//00:10.5//01:10.0//00:20.0",
                "note,duration_s//\"two\nlines\",10.5//\"a, \"\"b\"\"\",70//c,20"
            })
    void servicesAreReadInEachForm(String lines) {
        String text = lines.replace("//", "\n");
        Log log = read(text + text.substring(text.indexOf('\n')), Log.Use.SERVICE);
        assertArrayEquals(new double[] {10.5, 70, 20, 10.5, 70, 20}, inSeconds(log), 1e-6);
    }

    @Test
    void anApostropheNamesNoUnitAndTheReportNamesTheColumn() {
        Log log = read("id,Agent's talk\n1,3\n2,9\n3,4\n4,1\n5,7\n6,2", Log.Use.SERVICE);
        assertTrue(log.unit().isEmpty());
        assertTrue(log.what().endsWith("column Agent's talk, without a unit"), log.what());
    }

    @Test
    void steadyDurationsAreNoTimestamps() {
        Log log = read("response_ms\n20010\n19950\n19800\n20100\n19990\n20040", Log.Use.EITHER);
        assertEquals(20.01, inSeconds(log)[0], 1e-9);
    }

    /** In each, the gaps are 20, 30, 40, 50 and 60 seconds. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            20260302235910//20260302235930//20260303000000//20260303000040//20260303000130//20260303000230 |
            date,agent,time//2026-03-02,a,23:59:10//2026-03-02,b,23:59:30//2026-03-03,a,00:00:00//2026-03-03,c,00:00:40//2026-03-03,a,00:01:30//2026-03-03,b,00:02:30 |
            arrival//23:59:10//23:59:30//00:00:00//00:00:40//00:01:30//00:02:30 |
            2026-03-29 01:59:10//2026-03-29 01:59:30//2026-03-29 03:00:00//2026-03-29 03:00:40//2026-03-29 03:01:30//2026-03-29 03:02:30 | Europe/Berlin
            """)
    void arrivalsAreReadOverMidnightAndAChangeOfTheClock(String lines, String zone) {
        Log log = Log.read(
                new Source("log", lines.replace("//", "\n")),
                Log.Use.ARRIVALS,
                zone == null ? Map.of() : Map.of("zone", zone));
        assertArrayEquals(new double[] {20, 30, 40, 50, 60}, inSeconds(log), 1e-6);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            arrival//09:00:00//12:00:00//17:00:00//09:30:00//13:00:00//16:00:00//16:10:00//16:20:00//16:30:00//16:40:00 | days=several
            time//23:59:10//23:59:30//00:00:00//00:00:40//00:01:30//00:02:30 | as=timestamps
            arrival//58:10.0//59:00.5//59:40.0//00:20.0//01:30.0//02:10.0 | lost their hours
            """)
    void clocksThatMayBeOfSeveralDaysOrHoursAreAskedAbout(String lines, String says) {
        String message = assertThrows(
                        InvalidInputException.class, () -> read(lines.replace("//", "\n"), Log.Use.ARRIVALS))
                .getMessage();
        assertTrue(message.contains(says), message);
    }

    @Test
    void aCoarseClockLosesNoCustomerAndMakesNoBursts() {
        SplittableRandom random = new SplittableRandom(2);
        String text = DoubleStream.iterate(0, time -> time + random.nextExponential() / 3)
                .limit(20_000)
                .mapToObj(time -> Long.toString((long) time))
                .collect(Collectors.joining("\n"));
        double[] gaps = read(text, Log.Use.ARRIVALS).times();
        assertEquals(19_999, gaps.length);
        assertEquals(
                2.0 / 9, Arrays.stream(gaps).map(gap -> gap * gap).average().orElseThrow(), 0.01);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "1/2/x/4/5|log:3:1",
                "1/2/-3/4/5|negative",
                "1/2|needs 5",
                "a,b/3,1/1,5/4,9/1,2/5,6|column=NAME",
                "name|no times",
                "\"1,200\"/7/8/9/3|thousands"
            })
    void aDoubtfulLogIsRefused(String lines, String reason) {
        String message = assertThrows(
                        InvalidInputException.class, () -> read(lines.replace('/', '\n'), Log.Use.SERVICE))
                .getMessage();
        assertTrue(message.contains(reason), message);
    }
}
