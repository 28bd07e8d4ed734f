package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static qbd.analysis.SolvedSource.assertClose;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Queues in Kendall's notation, and their delays, against closed forms. */
class DelayTest {
    @TempDir
    Path folder;

    private static double erlangB(int servers, double offered) {
        double loss = 1;
        for (int k = 1; k <= servers; k++) {
            loss = offered * loss / (k + offered * loss);
        }
        return loss;
    }

    @ParameterizedTest
    @CsvSource({"1, 0.5", "3, 2.5", "2, 1", "100, 20", "500, 499", "4, 3.99999"})
    void waitsFollowErlangC(int servers, double offered) {
        SolvedSource queue = SolvedSource.queue("M/M/" + servers, Double.toString(offered), "1");
        double loss = erlangB(servers, offered);
        double waits = loss / (1 - offered / servers * (1 - loss));
        double rate = servers - offered;
        assertClose(waits / rate, queue.measure("meanWait"), 1e-10);
        assertClose(offered / servers, queue.measure("utilisation"), 1e-12);
        Delay wait = queue.waiting();
        for (double time : new double[] {0, 0.1 / rate, 3 / rate, 20 / rate}) {
            assertClose(waits * Math.exp(-rate * time), wait.tail(time), 1e-9);
            double sojourn = Math.exp(-time)
                    * (1 - waits + waits * (rate == 1 ? 1 + time : (rate - Math.exp((1 - rate) * time)) / (rate - 1)));
            assertEquals(sojourn, queue.sojourn().tail(time), 1e-9 * sojourn + 1e-18, () -> "at " + time);
            if (rate < 0.1) {
                break;
            }
        }
        assertClose(24 * waits / Math.pow(rate, 4), wait.moment(4), 1e-9);
        assertEquals(Math.max(0, Math.log(waits / 0.01) / rate), wait.quantile(0.99), 1e-9 / rate);
    }

    /** The second moment is Takács's. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            E3 | 1                        | 1 | 1.3333333333333333 | 2.2222222222222222
            H2 | [0.9,0.1];[1.8,0.2]      | 1 | 5.5555555555555556 | 75.925925925925926
            PH | [1,0];[-2,2;0,-2]        | 1 | 1.5                | 3
            PH | [1/2 1/2];[-1 0; 0 -1]   | 1 | 2                  | 6
            """)
    void waitsFollowPollaczekAndKhinchine(String kind, String service, double first, double second, double third) {
        SolvedSource queue = SolvedSource.queue("M/" + kind + "/1", "0.8", service);
        double mean = 0.8 * second / (2 * (1 - 0.8 * first));
        double square = 2 * mean * mean + 0.8 * third / (3 * (1 - 0.8 * first));
        assertClose(mean, queue.measure("meanWait"), 1e-12);
        assertClose(square, queue.waiting().moment(2), 1e-11);
        assertClose(
                square - mean * mean + second - first * first, queue.sojourn().variance(), 1e-11);
    }

    @Test
    void renewalArrivalsSeeTheirOwnQueue() {
        // In E2/M/1 at load 1/2, sigma = (1 / (2 - sigma))^2.
        double sigma = (3 - Math.sqrt(5)) / 2;
        assertClose(
                sigma * Math.exp(-2 * (1 - sigma)),
                SolvedSource.queue("E2/M/1", "0.5", "1").waiting().tail(2),
                1e-12);
    }

    @Test
    void lossAndEndlessServersDoNotDependOnTheServiceDistribution() {
        SolvedSource loss = SolvedSource.queue("M/H2/5/5", "3", "[0.9,0.1];[1.8,0.2]");
        assertClose(erlangB(5, 3), loss.measure("loss"), 1e-12);
        assertClose(3 * (1 - erlangB(5, 3)), loss.measure("throughput"), 1e-12);
        assertEquals(0, loss.waiting().quantile(0.999));
        SolvedSource endless = SolvedSource.queue("M/E2/inf", "3", "1");
        assertClose(Math.exp(-3), endless.pi().probability(0), 1e-10);
        assertClose(0.5, endless.sojourn().variance(), 1e-12);
    }

    @Test
    void aFiniteBufferMixesErlangWaits() {
        Delay wait = SolvedSource.queue("M/M/1/3", "2", "1").waiting();
        assertClose((2 * Math.exp(-1) + 4 * 2 * Math.exp(-1)) / 7, wait.tail(1), 1e-13);
    }

    @Test
    void aMapThatIsARenewalProcessGivesTheSameQueue() {
        SolvedSource renewal = SolvedSource.queue("H2/E2/3/12", "[0.5,0.5];[2,6]", "1");
        SolvedSource map = SolvedSource.queue("MAP/MAP/3/12", "[-2,0;0,-6];[1,1;3,3]", "[0,2;0,0];[0,0;2,0]");
        assertClose(renewal.measure("loss"), map.measure("loss"), 1e-12);
        assertClose(renewal.sojourn().tail(4), map.sojourn().tail(4), 1e-12);
        assertClose(
                SolvedSource.queue("M/M/2", "1.5", "1").sojourn().tail(3),
                SolvedSource.queue("MMPP/MMPP/2", "[-1,1;2,-2];[1.5,1.5]", "[0,3;1,0];[1,1]")
                        .sojourn()
                        .tail(3),
                1e-11);
    }

    @ParameterizedTest
    @CsvSource({"true, M/E2/1", "L < 6, M/E2/1/6", "L < 3000, M/E2/1/3000"})
    void anyQbdIsReadAsAFirstComeQueue(String room, String notation) throws IOException {
        SolvedSource written = SolvedSource.of(SolvedSource.written(
                folder,
                "qbd",
                "TRANSITION (UP, P) FOR " + room + " RATE 0.8\n"
                        + "TRANSITION (SAME, 2) FOR L > 0 RATE 2\nTRANSITION (DOWN, 1) FOR P = 2 RATE 2"));
        assertClose(
                SolvedSource.queue(notation, "0.8", "1").sojourn().tail(5),
                written.sojourn().tail(5),
                1e-12);
    }

    @Test
    void thoseBehindCanHurryACustomer() throws IOException {
        // Alone it leaves at rate 1 or sees an arrival at rate 1, after which it leaves at rate 2. The second finds it
        // so too.
        Delay sojourn = SolvedSource.of(SolvedSource.written(
                        folder, "qbd", "TRANSITION (UP, 1) FOR L < 2 RATE 1\nTRANSITION (DOWN, 1) RATE L"))
                .sojourn();
        double first = Math.exp(-2) * (1 + 1);
        double second = Math.exp(-2) * (1 + 2 + 1);
        assertClose((first + second) / 2, sojourn.tail(1), 1e-13);
    }

    @Test
    void aDiscreteSojournCountsSteps() throws IOException {
        // A customer who finds the queue empty always: it leaves in each step with probability 1/4.
        Delay sojourn =
                SolvedSource.of(SolvedSource.written(folder, "json", """
                {"time": "discrete", "down": 0.25, "local": 0.25, "up": 0.5, "lastLevel": 1, "boundary": [{"local": 0.5}]}""")).sojourn();
        assertClose(Math.pow(0.75, 3), sojourn.tail(3.5), 1e-14);
        assertClose(12, sojourn.variance(), 1e-13);
        assertEquals(3, sojourn.quantile(0.5));
    }
}
