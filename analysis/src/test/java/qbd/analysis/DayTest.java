package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.InvalidInputException;
import qbd.Solver;
import qbd.modeling.ModelSource;
import qbd.modeling.Schedule;

/** Schedules, staffing, and starts from a distribution. */
class DayTest {
    private static final Solver SOLVER = Solver.best();

    private static Function<Map<String, String>, ModelSource> queue(String notation, Map<String, String> fixed) {
        return values -> {
            Map<String, String> all = new HashMap<>(fixed);
            all.putAll(values);
            return ModelSource.queue(notation, "", "", all);
        };
    }

    private static Schedule table(String rows) {
        return Schedule.parse("day.csv", rows.replace('|', '\n'));
    }

    private static double measure(Day.Interval interval, String name) {
        return interval.measures().get(name);
    }

    @Test
    void endlessServersFollowTheirDifferentialEquation() {
        List<Day.Interval> day = Day.of(
                        queue("M/M/inf", Map.of("service", "1")), table("until,arrival|2,10|5,3"), "", SOLVER)
                .intervals(List.of());
        double first = 10 * (1 - Math.exp(-2));
        assertEquals(10 - first / 2, measure(day.getFirst(), "meanLevel"), 1e-10);
        assertEquals(3 + (first - 3) * (1 - Math.exp(-3)) / 3, measure(day.getLast(), "meanLevel"), 1e-10);
    }

    @Test
    void aDayThatStartsInTheLongRunAndNeverChangesStaysThere() {
        Map<String, String> constants = Map.of("service", "1", "patience", "0.5", "arrival", "3.2");
        Evaluation steady = Evaluation.of(ModelSource.queue("M/E2/3/9", "", "", constants), SOLVER);
        for (Day.Interval each : Day.of(
                        queue("M/E2/c/9", constants), table("until,servers|0.3,3|4,"), "long-run", SOLVER)
                .intervals(List.of(0.5))) {
            for (String name : List.of("serviceLevel:0.5", "meanWait", "abandonment", "loss", "utilisation")) {
                assertEquals(steady.figure(name).value(), measure(each, name), 1e-9, name);
            }
        }
    }

    /** A plain simulation of Erlang servers that come and go, customer by customer. */
    @ParameterizedTest
    @CsvSource({"M, 1", "E2, 2"})
    void waitsThatCrossAChangeMeetTheNewServers(String letter, int stages) {
        int[] servers = {2, 5, 1, 1};
        double[] arrivals = {5, 3, 1, 0};
        double[][] sums = new double[3][4];
        SplittableRandom random = new SplittableRandom(1);
        for (int run = 0; run < 150_000; run++) {
            // Each has its arrival, its stage, and whether it has ever started.
            List<double[]> busy = new ArrayList<>();
            Deque<double[]> line = new ArrayDeque<>();
            int k = 0;
            for (double now = 0; k < 3 || !line.isEmpty(); ) {
                while (busy.size() > servers[k]) {
                    line.addFirst(busy.remove(random.nextInt(busy.size())));
                }
                while (busy.size() < servers[k] && !line.isEmpty()) {
                    double[] next = line.removeFirst();
                    sums[(int) next[0]][1] += next[2] == 0 && now - next[0] <= 0.6 ? 1 : 0;
                    busy.add(new double[] {next[0], 0, 1});
                }
                double total = arrivals[k] + stages * busy.size() + 0.4 * line.size();
                double step = Math.min(random.nextExponential() / total, k < 3 ? k + 1 - now : 1e9);
                line.forEach(each -> sums[(int) each[0]][2] += step);
                now += step;
                double drawn = random.nextDouble() * total - arrivals[k];
                if (k < 3 && now >= k + 1 - 1e-12) {
                    now = ++k;
                } else if (drawn < 0) {
                    line.addLast(new double[] {now, 0, 0});
                    sums[k][0]++;
                } else if (drawn >= stages * busy.size()) {
                    double[] gone = List.copyOf(line).get(random.nextInt(line.size()));
                    line.remove(gone);
                    sums[(int) gone[0]][3]++;
                } else if (++busy.get((int) drawn / stages)[1] == stages) {
                    busy.remove((int) drawn / stages);
                }
            }
        }
        List<Day.Interval> day = Day.of(
                        queue("M/" + letter + "/c", Map.of("service", "1", "patience", "0.4")),
                        table("until,arrival,servers|1,5,2|2,3,5|3,1,1"),
                        "",
                        SOLVER)
                .intervals(List.of(0.6));
        for (int k = 0; k < 3; k++) {
            assertEquals(sums[k][1] / sums[k][0], measure(day.get(k), "serviceLevel:0.6"), 0.004);
        }
        // Those who are handed back count towards the interval in which they are, so only the totals are compared.
        for (int column = 2; column < 4; column++) {
            String name = column == 2 ? "meanWait" : "abandonment";
            double found = IntStream.range(0, 3)
                    .mapToDouble(k -> arrivals[k] * measure(day.get(k), name))
                    .sum();
            assertEquals((sums[0][column] + sums[1][column] + sums[2][column]) / 150_000, found, 0.01 * found, name);
        }
    }

    @Test
    void aStaffedDayMeetsItsTargetsWithNoServerToSpare() {
        int[] calls = {20, 90, 140, 0, 60, 15};
        Function<List<Integer>, Schedule> forecast = servers -> table("time,calls,aht,agents|"
                + IntStream.range(0, calls.length)
                        .mapToObj(k -> "9:" + k + "0," + calls[k] + ",240," + servers.get(k))
                        .collect(Collectors.joining("|")));
        Function<Map<String, String>, ModelSource> models = queue("M/M/c", Map.of("patience", "2min"));
        List<Integer> found = Day.staff(
                        models,
                        forecast.apply(List.of(1, 1, 1, 1, 1, 1)),
                        "",
                        List.of("serviceLevel:1min>80%", "abandonment<8%"),
                        SOLVER)
                .servers();
        Function<List<Integer>, Boolean> suffice =
                servers -> Day.of(models, forecast.apply(servers), "", SOLVER).intervals(List.of(60.0)).stream()
                        .noneMatch(each ->
                                measure(each, "serviceLevel:60") <= 0.8 || measure(each, "abandonment") >= 0.08);
        assertTrue(suffice.apply(found));
        for (int k = 0; k < calls.length; k++) {
            List<Integer> fewer = new ArrayList<>(found);
            fewer.set(k, found.get(k) - 1);
            assertFalse(found.get(k) > 1 && suffice.apply(fewer), fewer.toString());
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            Interval;Calls Offered;AHT|08:00;30;270|08:30;45;300
            time,calls,Avg Handle Time|8:00 AM,30,4:30|8:30 AM,45,5:00
            period,volume,aht (min),note|08:00-08:30,30,4.5,x|08:30-09:00,45,5,y
            Zeit;calls;aht (min)|08:00;30;4,5|08:30;45;5
            date,time,calls per hour,aht|2026-03-02,08:00:00,60,270s|2026-03-02,08:30:00,90,5min
            end,calls,aht|08:30,30,270|09:00,45,300
            start,end,calls,aht|08:00,08:30,30,00:04:30|08:30,09:00,45,00:05:00
            """)
    void aForecastIsReadAsPeopleKeepIt(String rows) {
        assertEquals(
                List.of(
                        new Schedule.Interval(
                                "1800s",
                                Map.of("arrival", "30.0/1800s", "service", "270.0s"),
                                Map.of("start", "08:00", "end", "08:30", "calls", 30.0, "aht", 270.0)),
                        new Schedule.Interval(
                                "3600s",
                                Map.of("arrival", "45.0/1800s", "service", "300.0s"),
                                Map.of("start", "08:30", "end", "09:00", "calls", 45.0, "aht", 300.0))),
                table(rows).intervals());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            time,calls,aht|08:00,30,270|08:30,45,300|09:30,45,300# must start there
            time,calls,offered,aht|08:00,30,31,270|08:30,45,46,300# could each be the count of calls
            time,calls,aht|08:00,30,|08:30,45,300# needs a handling time
            time;calls;aht|08:00;1,234;270|08:30;45;300# without separators of thousands
            time,calls,aht|08:00,30,270|08:30,45,300|total,75,290# expected a clock time
            time,calls,aht|08:00,30,270# one row does not tell
            08:00,30,270|08:30,45,300# has a header
            """)
    void aForecastThatCouldBeMisreadIsRefused(String rows, String says) {
        String message =
                assertThrows(InvalidInputException.class, () -> table(rows)).getMessage();
        assertTrue(message.contains(says), message);
    }

    /** In a line of single servers the times at the stations are independent and exponential (Reich, 1957). */
    @Test
    void aModelFollowsOneCustomer() {
        ModelSource line = ModelSource.parse("line.sm", """
                ctmc
                module line
                  a : int init 0;
                  b : int init 0;
                  following : [0..1];
                  [arrive] following = 0 -> 1 : (a' = a + 1);
                  [] a > 0 -> 4 : (a' = a - 1) & (b' = b + 1);
                  [] b > 0 -> 3 : (b' = b - 1);
                endmodule
                label "gone" = following = 1 & a + b = 0;
                """, Map.of());
        String start = "long-run:arrive,a=a+1,following=1";
        double within = 1 - 3 * Math.exp(-2) + 2 * Math.exp(-3);
        Check check = Check.ofEach(
                line,
                List.of(new Check.Text("", "P=? [ F<=1 \"gone\" ]\nT=? [ F \"gone\" ]")),
                Map.of(),
                start,
                SOLVER);
        assertEquals(within, check.results().getFirst().value(), 1e-8);
        assertEquals(5.0 / 6, check.results().getLast().value(), 1e-8);
        assertEquals(
                within, Transient.of(line, start, SOLVER).at(1, false).figures().get("gone"), 1e-8);
    }

    /** The arrival theorem: one who arrives sees the long run of the same system without itself. */
    @Test
    void anArrivalFindsOtherStatesThanAnyInstantHas() {
        double seen = Transient.of(ModelSource.queue("M/M/1/4/4", "0.5", "1"), "long-run:arrival", SOLVER)
                .at(0, false)
                .figures()
                .get("meanLevel");
        assertEquals(
                Evaluation.of(ModelSource.queue("M/M/1/3/3", "0.5", "1"), SOLVER)
                        .figure("meanLevel")
                        .value(),
                seen,
                1e-12);
    }

    @Test
    void aStartComesFromATable(@TempDir Path folder) throws IOException {
        ModelSource pool = ModelSource.queue("M/M/inf", "2", "1");
        String start = "@" + Files.writeString(folder.resolve("start.csv"), "L,P,probability\n0,1,0.25\n8,1,0.75\n");
        assertEquals(
                2 + 4 * Math.exp(-1),
                Transient.of(pool, start, SOLVER).at(1, false).figures().get("meanLevel"),
                1e-10);
        Check none = Check.ofEach(pool, List.of(new Check.Text("", "P=? [ F[1,1] L=0 ]")), Map.of(), start, SOLVER);
        double gone = 1 - Math.exp(-1);
        assertEquals(
                (0.25 + 0.75 * Math.pow(gone, 8)) * Math.exp(-2 * gone),
                none.results().getFirst().value(),
                1e-10);
        assertThrows(InvalidInputException.class, () -> Transient.of(pool, Map.of(List.of(0L, 2L), 1.0), SOLVER));
        assertThrows(InvalidInputException.class, () -> Transient.of(pool, Map.of(List.of(0L, 1L), 0.9), SOLVER));
    }
}
