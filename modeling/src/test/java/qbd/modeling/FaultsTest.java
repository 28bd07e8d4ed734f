package qbd.modeling;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import qbd.QbdException;
import qbd.Solver;

/** Wrong models are refused at their place, with the likely mend. */
class FaultsTest {
    private static final String QBD =
            "CONST lambda = 0.5\nTRANSITION (UP, 1) RATE lambda\nTRANSITION (DOWN, 1) FOR L > 0 RATE 1\n";
    private static final String PRISM =
            "ctmc\nconst int n = 3;\nmodule a\n x : [0..n];\n [go] x < n -> 2 : (x' = x + 1);\n [] x > 0 -> 1 : (x' = x - 1);\nendmodule\n";
    private static final String OCTAVE = "function [d, l, u] = f(k)\n d = 2;\n l = 0;\n u = 1;\nend\n";

    @TempDir
    Path folder;

    private void assertRefused(String extension, String text, Map<String, String> settings, String says)
            throws IOException {
        Path file = Files.writeString(folder.resolve("m." + extension), text);
        String message = assertThrows(
                        QbdException.class,
                        () -> Solver.best()
                                .stationary(ModelSource.read(file, settings).model()))
                .getMessage();
        assertTrue(message.contains(says), message);
    }

    @Test
    void aFaultShowsItsLine() throws IOException {
        assertRefused("qbd", QBD.replace("RATE lambda", "RATE lamda"), Map.of(), """
                m.qbd:2:25: unknown name "lamda"; did you mean "lambda"?
                  TRANSITION (UP, 1) RATE lamda
                                          ^""");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            0.5             | 0,5                 | :1:17: a comma separates arguments here; write 0.5
            0.5             | lambda              | defined by itself
            0.5             | L                   | constants only
            0.5             | 1/0                 | not a finite number
            0.5             | -1                  | :2:25: the rate is -1 where L = 0, P = 1
            0.5             | sqr(2)              | did you mean "sqrt"
            CONST lambda    | CONST rate          | it is a keyword
            CONST lambda    | CONST L             | taken by a variable
            CONST           | CONTS               | did you mean "CONST"
            L > 0           | 0 < L < 5           | two comparisons
            L > 0           | L                   | expected a condition
            L > 0           | l > 0               | did you mean "L"
            L > 0           | true                | takes L to -1
            (UP, 1)         | (UP, 0)             | takes P to 0
            (UP, 1)         | (UP, 1.5)           | takes P to 1.5
            (UP, 1)         | (SAME, P + 1)       | takes P to 1000001
            (UP, 1)         | (LEFT, 1)           | expected UP or DOWN or SAME
            RATE 1          | RATE                | :3:32: the text ends too soon
            RATE 1          | RATE 1 $            | did not expect "$"
            """)
    void inTheQbdLanguage(String right, String wrong, String says) throws IOException {
        assertRefused("qbd", QBD.replace(right, wrong), Map.of(), says);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ctmc            | mdp                 | a model with choices
            ctmc            | dtmc                | add up to 2
            ctmc            | ``                  | ctmc or dtmc is missing
            n = 3           | n                   | --set n=VALUE
            n = 3           | n = 2.5             | declare it as double
            [0..n]          | [0..n] init 4       | outside its range
            x < n           | x <= n              | :5:27: where x = 3, this takes x to 4
            x + 1);         | x + 1)              | :6:2: did not expect "["
            (x' = x - 1)    | (y' = 1)            | unknown variable "y"
            (x' = x - 1)    | (x' = true)         | expected a number
            (x' = x - 1)    | (x' = 0) & (x' = 1) | changed twice
            endmodule       | endmodul            | did you mean "endmodule"
            endmodule       | endmodule module b [] true -> (x' = 0); endmodule | belongs to the module a
            endmodule       | endmodule module b = a [n = n] endmodule          | "x" is taken
            endmodule       | endmodule module b = c [x = y] endmodule          | no module "c"
            endmodule       | endmodule rewards [og] true : 1; endrewards       | unknown action "og"
            endmodule       | endmodule system b endsystem                      | no module or system b
            endmodule       | endmodule init x = 9 endinit                      | no state meets
            """)
    void inThePrismLanguage(String right, String wrong, String says) throws IOException {
        assertRefused("sm", PRISM.replace(right, wrong), Map.of(), says);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            l = 0;   | l = (0;                          | Octave cannot parse
            l = 0;   | l = nothing;                     | m.m:3:
            l = 0;   | l = 0; if k == 3, error('no'); end | at level 3, Octave says: no
            l = 0;   | l = 'a';                         | matrix of real numbers
            l = 0;   | l = eye(2);                      | must be 2 x
            l = 0;   | exit(1);                         | Octave ended
            function [d, l, u] = f(k) | if true         | must start with a function
            """)
    void inOctave(String right, String wrong, String says) throws IOException {
        assertRefused("m", OCTAVE.replace(right, wrong), Map.of(), says);
    }

    @Test
    void aSettingMustBeOfAConstantAndHold() throws IOException {
        assertRefused("qbd", QBD, Map.of("lamda", "1"), "no constant \"lamda\" to set; did you mean \"lambda\"");
        assertRefused("qbd", QBD, Map.of("lambda", "1/"), "--set lambda:1:2:");
        assertRefused("m", OCTAVE, Map.of("a", "1"), "this model has none");
        assertRefused("m", OCTAVE.replace("d = 2", "global a; a = 2; d = a"), Map.of("a", "3"), "overwrites a");
    }

    @Test
    void limitsAreRefusedWithoutExhaustingTheStack() throws IOException {
        for (String deep : List.of(
                "(".repeat(50_000) + "1",
                "-".repeat(50_000) + "1",
                "2^".repeat(50_000) + "1",
                "true ? 1 : ".repeat(50_000) + "1",
                "L+".repeat(50_000) + "1")) {
            assertRefused("qbd", QBD.replace("RATE 1", "RATE " + deep), Map.of(), "passes the limit");
        }
        assertRefused("qbd", QBD + " ".repeat(16_000_000), Map.of(), "limit of 16 MB");
        assertRefused(
                "sm",
                PRISM + "formula f0 = x;"
                        + IntStream.range(0, 60)
                                .mapToObj(i -> "formula f" + (i + 1) + " = f" + i + " + f" + i + ";")
                                .collect(Collectors.joining())
                        + "rewards true : f60; endrewards",
                Map.of(),
                "passes the limit");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            M/M       | 1                    | expected arrivals/service/servers
            M/M/1+G   | 1                    | customers who give up are written
            E/M/1     | 1                    | no distribution "E"
            M/M/0     | 1                    | whole number from 1
            M/M/3/2   | 1                    | at least the 3 servers
            M/M/1     | 0                    | must be positive
            M/M/1     | 0,5                  | write 0.5
            M/M/1     | ''                   | it is missing; M takes one rate
            H2/M/1    | [0.5,0.6];[1,2]      | add up to 1.1
            H3/M/1    | [0.5,0.5];[1,2]      | expected 3 numbers
            PH/M/1    | [1,0];[-1,2;0,-1]    | row 1 of the matrix adds up to 1
            PH/M/1    | [1,0];[-1,1;1,-1]    | never ends
            PH/M/1    | [1,0];[[-1,1],[0,-1]] | do not nest
            MAP/M/1   | [-1,1;0,-1];[1,0;0,1] | make its diagonal entry -2
            MMPP/M/1  | [0,1;1,0];[1,-1]     | is negative
            M/E9/40   | 1                    | 377348994 states
            """)
    void inKendallsNotation(String notation, String arrival, String says) {
        String message = assertThrows(
                        QbdException.class,
                        () -> ModelSource.queue(notation, arrival, "1").model())
                .getMessage();
        assertTrue(message.contains(says), message);
    }
}
