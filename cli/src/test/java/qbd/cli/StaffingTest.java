package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StaffingTest {
    private static Run run(String words) {
        return Run.inProcess(words.split(" ", -1));
    }

    /** Erlang's formula for a wait of at most this many service times. */
    private static double serviceLevel(int servers, double work, double time) {
        double blocked = 1;
        for (int c = 1; c <= servers; c++) {
            blocked = work * blocked / (c + work * blocked);
        }
        return 1 - blocked / (1 - work / servers * (1 - blocked)) * Math.exp(-(servers - work) * time);
    }

    @Test
    void theFewestServersMeetTheTarget() throws IOException {
        String centre = "sweep M/M/c --arrival 300/h --service 3min --format json --vary ";
        JsonNode found = run(centre + "c=1:1000 --seek serviceLevel:20s>80%").json();
        assertEquals(19, found.get("value").asDouble());
        assertEquals(
                serviceLevel(19, 15, 1 / 9.0),
                found.at("/rows/0/serviceLevel:20s").asDouble(),
                1e-12);
        assertEquals(
                19,
                run(centre + "c=16:30 --seek waitTail:20s=0.2")
                        .json()
                        .get("value")
                        .asDouble());
        assertEquals(
                25,
                run(centre + "c=25:30 --seek meanWait<1min").json().get("value").asDouble());
        run(centre + "c=16:30 --seek meanWait<60").assertFailed(2, "60s");
        run(centre + "c=1:15 --seek meanWait<1min").assertFailed(2, "holds at no value");
    }

    @Test
    void aQueueLeadsWithWhatAPlannerAsks() {
        assertTrue(run("solve M/M/18 --arrival 300/h --service 3min").clean().startsWith("Mean wait       21.68 s"));
        assertTrue(run("solve M/M/18 --arrival 300/h --service 3min --times 20s --format csv")
                .clean()
                .startsWith("meanWait,serviceLevel:20,utilisation,"));
        List<String> rows = run("sweep M/M/18 --service 3min --vary arrival=200:50:300/h --format csv")
                .clean()
                .lines()
                .toList();
        assertTrue(rows.getFirst().startsWith("arrival,status,meanWait,serviceLevel:0,utilisation,"));
        assertEquals(serviceLevel(18, 15, 0), Double.parseDouble(rows.getLast().split(",", -1)[3]), 1e-12);
        run("sweep M/M/18 --arrival 300/h --service 3min --vary arrival=200:50:300")
                .assertFailed(2, "200.0/h");
        run("solve M/M/1 --arrival 1 --service 2 --times 20s").assertFailed(2, "have none");
    }

    @Test
    void classesWaitAsCobhamFound() throws IOException {
        JsonNode found = run("solve M/E2/1 --class a:0.2:1 --class b:0.3:0.5 --order priority --format json")
                .json();
        double left = (0.2 * 1.5 + 0.3 * 6) / 2;
        assertEquals(left / 0.8, found.at("/classes/0/meanWait").asDouble(), 1e-12);
        assertEquals(left / 0.8 / 0.2, found.at("/classes/1/meanWait").asDouble(), 1e-11);
        run("solve M/M/2 --class a:1:1 --exact").assertFailed(4, "one server");
    }

    @Test
    void aFitCanBePastedAndShowsHowFarTheAnswerMoves() throws IOException {
        JsonNode fit = run("fit lognormal(mean=2min,sd=3min) --format json").json();
        assertEquals(
                780,
                run("solve M/PH/1 --arrival 0.4/min --format json --service "
                                + fit.get("parameters").asText())
                        .json()
                        .at("/measures/meanWait")
                        .asDouble(),
                1e-8);
        JsonNode answers = run("solve M/G/3 --arrival 1 --service mean=2,scv=4 --format json")
                .json()
                .at("/fits/service/answers");
        // With the same variance, more skewness means fewer and longer outliers, which other servers make up for.
        assertTrue(answers.at("/2/meanWait").asDouble()
                < 0.95 * answers.at("/1/meanWait").asDouble());
    }

    @Test
    void aSweepThatTheFirstReleaseBeganGoesOnWithTodaysColumns(@TempDir Path folder) throws IOException {
        Files.copy(Run.ROOT.resolve("tests/releases/queue-9d7ec44.csv.unfinished"), folder.resolve("r.csv.unfinished"));
        Run resumed = run("sweep M/M/c --service 1 --set c=2 --vary arrival=1:0.002:1.9 --format csv --output "
                + folder.resolve("r.csv"));
        assertTrue(resumed.err().contains("after 2 of 451"), resumed.err());
        String[] first = Files.readAllLines(folder.resolve("r.csv")).get(1).split(",", -1);
        assertEquals(1 / 3.0, Double.parseDouble(first[2]), 1e-14);
        assertEquals(2 / 3.0, Double.parseDouble(first[3]), 1e-14);
    }
}
