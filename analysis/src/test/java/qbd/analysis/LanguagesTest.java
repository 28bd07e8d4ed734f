package qbd.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static qbd.analysis.SolvedSource.assertClose;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Function;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.modeling.ModelSource;

/** Models in each language, and their measures. */
class LanguagesTest {
    private static final String SERVER = "TRANSITION (UP, 1) RATE 0.5\nTRANSITION (DOWN, 1) FOR L > 0 RATE 1\n";

    @TempDir
    Path folder;

    private SolvedSource solve(String extension, String text) throws IOException {
        return SolvedSource.of(SolvedSource.written(folder, extension, text));
    }

    @Test
    void oneQueueInFiveLanguagesHasOneAnswer() throws IOException {
        List<SolvedSource> all = List.of(
                SolvedSource.queue("M/E2/1", "4", "4.5"),
                solve("qbd", """
                        const a 4; const stage = 2 * 4.5
                        transition (up, P) rate a
                        Transition (Same, 2) For not L = 0 and P != 2 Rate stage
                        TRANSITION (DOWN, 1) FOR P = 2 OR P > 7 RATE stage"""),
                solve("sm", """
                        ctmc
                        module source [in] true -> 4 : true; endmodule
                        module server
                          n : int; late : bool;
                          [in] true -> (n' = n + 1);
                          [] n > 0 & !late -> 9 : (late' = true);
                          [] late -> 9 : (n' = n - 1) & (late' = false);
                        endmodule"""),
                solve("m", """
                        function [down, local, up] = queue(k)
                          disp('noise');
                          down = [0 0; 9 0]; local = [0 9; 0 0]; up = 4 * eye(2);
                          if k == 0, down = []; local = -4; up = [4 0]; end
                          if k == 1, down = sparse([0; 9]); end
                        end"""),
                solve("json", """
                        {"time": "continuous", "down": [[0, 0], ["stage", 0]], "local": [[0, "stage"], [0, 0]], "up": [[4, 0], [0, 4]],
                         "boundary": [{"local": 0, "up": [[4, 0]]}, {"down": [[0], ["stage"]]}], "constants": {"stage": "2*4.5"}}"""));
        for (SolvedSource each : all) {
            assertClose(56.0 / 9, each.pi().meanLevel(), 1e-10);
            assertClose(all.getFirst().pi().probability(5), each.pi().probability(5), 1e-10);
            assertClose(all.getFirst().sojourn().quantile(0.9), each.sojourn().quantile(0.9), 1e-9);
        }
        assertEquals(
                List.of("repeating", "repeating", "repeating", "level-dependent", "repeating"),
                all.stream().map(each -> each.source().description().shape()).toList());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            true                         | 1                           | repeating
            true                         | min(L, 7)                   | repeating
            true                         | L * L > 9000 ? 3 : 2        | repeating
            true                         | 1 + max(0, 40 - L) / 3      | repeating
            true                         | floor(L + 0.5) - L + 1      | repeating
            true                         | L                           | level-dependent
            true                         | 1 + 1 / L                   | level-dependent
            true                         | 1 + 1e-300 * L              | level-dependent
            true                         | 2 + mod(L, 2)               | level-dependent
            true                         | L = 70000 ? 0.5 : 1         | repeating
            L < 5                        | L                           | finite
            L < 1e12                     | min(L, 3)                   | finite
            L != 30                      | 1                           | finite
            mod(L, 7) != 6               | 1                           | finite
            """)
    void theShapeIsProvedFromTheExpressions(String room, String service, String shape) throws IOException {
        SolvedSource model = solve(
                "qbd", "TRANSITION (UP, 1) FOR " + room + " RATE 0.5\nTRANSITION (DOWN, 1) FOR L > 0 RATE " + service);
        assertEquals(shape, model.source().description().shape());
        assertClose(0.5 * model.mean(room), model.mean("L > 0 ? (" + service + ") : 0"), 1e-10);
    }

    /** The scan, its proofs and its shortened runs against a plain search of the states. */
    @Property(tries = 150, seed = "1")
    void randomRulesGiveTheSameChainAsBlocksAndStateByState(@ForAll long seed) throws IOException {
        SplittableRandom random = new SplittableRandom(seed);
        Function<List<String>, String> any = choices ->
                choices.get(random.nextInt(choices.size())).replace("#", Integer.toString(1 + random.nextInt(40)));
        String top = any.apply(List.of("1e15", "#", "2500 + #"));
        StringBuilder text = new StringBuilder(
                "TRANSITION (DOWN, P) FOR L > 0 RATE " + any.apply(List.of("9", "9 + min(L, #)", "9 + L / #")) + "\n");
        text.append("TRANSITION (SAME, 1) FOR L = 0 RATE 1\nTRANSITION (UP, P) FOR P = 1")
                .append(top.equals("1e15") ? "" : " AND L < " + top)
                .append(" RATE 3\n");
        for (int rule = random.nextInt(6); rule >= 0; rule--) {
            String transition = any.apply(List.of("UP", "SAME", "DOWN"));
            text.append("TRANSITION (" + transition + ", "
                    + any.apply(List.of("P", "1", "5", "min(P + 1, 4)", "max(1, P - 2)", "1 + mod(P, 3)")) + ") FOR "
                    + any.apply(List.of(
                            "true",
                            "L > #",
                            "L < #",
                            "L = #",
                            "P = 2",
                            "(L >= # OR P = 1)",
                            "2 * L < # * P",
                            "L >= " + (top.equals("1e15") ? "#" : top)))
                    + (transition.equals("DOWN")
                            ? " AND L > 0"
                            : transition.equals("UP") && !top.equals("1e15") ? " AND L < " + top : "")
                    + " RATE " + any.apply(List.of("0.5", "P / 9", "max(0, 1 - L / #)", "1 / (L + 1)")) + "\n");
        }
        Path file = Files.writeString(Files.createTempFile("random", ".qbd"), text + "MEASURE m = P * L^2 + (L > 20)");
        try {
            SolvedSource blocks = SolvedSource.of(ModelSource.read(file));
            SolvedSource states = SolvedSource.of(blocks.source().asSparseChain());
            assertEquals(states.measure("m"), blocks.measure("m"), 1e-9 * states.measure("m"), text::toString);
            assertEquals(
                    states.pi().probability(12),
                    blocks.pi().probability(12),
                    1e-7 * states.pi().probability(12),
                    text::toString);
            assertTrue(
                    top.equals("1e15")
                            || states.pi()
                                    .report()
                                    .states()
                                    .equals(blocks.pi().report().states()),
                    text::toString);
        } finally {
            Files.delete(file);
        }
    }

    @Test
    void phasesThatGrowWithTheLevelAreSolvedStateByState() throws IOException {
        // Two stages of an endless server; P - 1 customers are in the second.
        SolvedSource model = solve(
                "qbd",
                "TRANSITION (UP, P) RATE 3\nTRANSITION (SAME, P + 1) RATE L - (P - 1)\nTRANSITION (DOWN, P - 1) RATE 2 * (P - 1)");
        assertClose(4.5, model.pi().meanLevel(), 1e-10);
        assertClose(2.5, model.mean("P"), 1e-10);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            L > 500              | 1.5274681817498023e-151
            L^2 - 2 * L          | 1
            2 < L AND L < 5      | 0.09375
            mod(L, 2) = 1        | 0.3333333333333333
            1 / (L + 1)          | 0.6931471805599453
            1.5 ^ L              | 2
            L given L > 3        | 5
            8 - 2 - 1 + 8 / 4 / 2 + -2^2 + 2^3^2 | 514
            """)
    void aMeasureIsItsClosedForm(String expression, double expected) throws IOException {
        assertClose(expected, solve("qbd", SERVER).mean(expression), 1e-12);
    }

    @Test
    void aMeasureWithoutAMeanIsRefused() throws IOException {
        SolvedSource server = solve("qbd", SERVER);
        assertThrows(QbdException.class, () -> server.mean("2 ^ L"));
        assertTrue(assertThrows(InvalidInputException.class, () -> server.mean("1 / L"))
                .getMessage()
                .contains("where L = 0"));
        assertThrows(InvalidInputException.class, () -> server.mean("L given P = 2"));
    }

    @Test
    void aMeasureNearTheTopOfABillionLevelsIsExact() throws IOException {
        SolvedSource full =
                solve("qbd", "TRANSITION (UP, 1) FOR L < 1e9 RATE 2\nTRANSITION (DOWN, 1) FOR L > 0 RATE 1");
        assertClose(0.875, full.mean("L > 1e9 - 3"), 1e-12);
    }

    @Test
    void prismSynchronisesRenamesAndRewards() throws IOException {
        SolvedSource model = solve("sm", """
                ctmc
                const double fail1 = 1; const double fail2 = 3; const rate mend = 2;
                formula works = !down1;
                global count : [0..1];
                module one
                  down1 : bool;
                  [] works -> fail1 : (down1' = true);
                  [] !works -> mend : (down1' = false);
                  [tick] works -> 5 : true;
                endmodule
                module two = one [down1 = down2, fail1 = fail2] endmodule
                module flip [] true -> 1 + count : (count' = 1 - count) + 7 : true; endmodule
                label "count" = down1 => down2;
                rewards "ticks" [tick] true : 2; endrewards
                rewards [] count = 0 : 1; true : 10; endrewards""");
        assertClose(0.6, model.measure("down2"), 1e-14);
        assertClose(1.0 / 3, model.measure("count"), 1e-14);
        assertClose(1 - 0.4 / 3, model.measure("count_label"), 1e-14);
        assertClose(2 * 25 * 0.4 * 2 / 3, model.measure("ticks"), 1e-14);
        assertClose(10 + 2.0 / 3 * (8 + 4.0 / 3 + 2.4), model.measure("rewards2"), 1e-14);
        assertClose(model.measure("count_label"), model.mean("\"count\""), 1e-15);
    }

    @Test
    void aChangeOfRatesFarOutIsSeenOrWarnedOf() throws IOException {
        String queues = "ctmc module a x : int; y : int; [] true -> 1 : (x' = x + 1) + 1 : (y' = y + 1);"
                + " [] x > 0 -> 9 : (x' = x - 1); [] y > 0 -> (y < FAR ? 2 : LATE) : (y' = y - 1); endmodule";
        assertThrows(
                NotSolvedException.class,
                () -> solve("sm", queues.replace("FAR", "200").replace("LATE", "0.9")));
        assertEquals(
                List.of(),
                solve("sm", queues.replace("FAR", "200").replace("LATE", "3"))
                        .pi()
                        .report()
                        .warnings());
        assertTrue(solve("sm", queues.replace("FAR", "1e9").replace("LATE", "0.9"))
                .pi()
                .report()
                .warnings()
                .getFirst()
                .contains("reaches 1000000000"));
    }

    @Test
    void anUnboundedVariableWithBatchesAndAnOffsetIsStillALevel() throws IOException {
        SolvedSource model = solve(
                "sm",
                "ctmc module m x : int init 7; [] true -> 1 : (x' = x + 3); [] x > -2 -> 4 : (x' = x - 1); endmodule");
        assertInstanceOf(BatchQbd.class, model.source().model());
        assertClose(6 - 2, model.measure("x"), 1e-12);
        SolvedSource reset =
                solve("sm", "ctmc module m x : int; [] true -> 3 : (x' = x + 1) + 1 : (x' = 0); endmodule");
        assertInstanceOf(SparseChain.class, reset.source().model());
        assertClose(3, reset.measure("x"), 1e-10);
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 1500})
    void anOctaveModelEndsAtItsFirstEmptyUp(int last) throws IOException {
        Path file = Files.write(
                folder.resolve("my queue.m"),
                ("\uFEFFfunction [d, l, u] = anything(k)\r\n global last = 1;\r\n"
                                + " if k > last, error('too far'); end\r\n d = 1; l = 0; u = 2;\r\n if k == last, u = []; end\r\nend")
                        .getBytes(StandardCharsets.UTF_16LE));
        Stationary pi = SolvedSource.of(ModelSource.read(file, Map.of("last", Integer.toString(last))))
                .pi();
        assertClose(0.5 / (1 - Math.pow(0.5, last + 1)), pi.probability(last), 1e-12);
    }

    @Test
    void theExamplesOfOnePaperAgree() {
        assertClose(
                50.40582055725799,
                SolvedSource.of(ModelSource.read(SolvedSource.EXAMPLES.resolve("breakdown.qbd")))
                        .pi()
                        .meanLevel(),
                1e-12);
        // Pollaczek and Khinchine, for a service of mean 19/30 and second moment 13/18.
        assertClose(
                19.0 / 60 + 0.25 * 13 / 18 / (2 * 41.0 / 60),
                SolvedSource.of(ModelSource.read(SolvedSource.EXAMPLES.resolve("coxian-service.qbd")))
                        .pi()
                        .meanLevel(),
                1e-12);
    }
}
