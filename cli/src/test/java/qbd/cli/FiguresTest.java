package qbd.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Figures beside the mean, on inputs that are hard for them. Values without a formula are from 50-digit solutions. */
class FiguresTest {
    private static final Path INPUTS = Run.ROOT.resolve("cli/src/test/resources/qbd/cli/figures");

    /** Words are apart by spaces, and an underscore is a space within one. */
    private static Run run(String line) {
        return Run.inProcess(Arrays.stream((line + " --format json").split(" "))
                .map(word -> word.matches("[\\w-]+\\.(json|csv|sm|pm)")
                        ? INPUTS.resolve(word).toString()
                        : word.replace('_', ' '))
                .toArray(String[]::new));
    }

    private static JsonNode json(Run run) throws IOException {
        assertEquals(0, run.status(), run.err());
        return new ObjectMapper().readTree(run.out());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve wrong-quantiles.json | /quantiles/0.9 | 5 | 0
            solve wrong-quantiles.json | /quantiles/0.999 | 13 | 0
            solve batch-variance.json --method low-rank-core | /levelVariance | 4.75 | 1e-12
            solve batch-crash.json | /levelVariance | 4.75 | 1e-12
            matrices weakly-coupled.json | /R/2/3 | 0.0001400587264952427 | 1e-10
            fluid fluid-stiff.csv --in 0,1,0 --out 0.00099899112 | /level/mean | 98780677.2247823 | 1e-8
            fluid fluid-cycle.csv --in 0,0.30000000000000004,0.5 --out 0.3 | /level/mean | 0.4666666666666667 | 1e-10
            solve M/M/1/50 --arrival 2 --service 1 --times 1 | /measures/serviceLevel:1 | 1.9702300488503e-15 | 1e-9
            solve M/M/1/3 --arrival 1 --service 1 --method sparse-lu | /measures/meanWait | 1 | 1e-12
            solve M/M/1 --class a:0.5:1 --class b:0.4999999990686774:1 --order priority | /classes/1/meanWait | 2147483646 | 1e-5
            check open-queue.sm --property P>=1_[_F_n=0_] | /results/0/value | 1 | 0
            check open-queue.sm --property P>0_[_G_n>0_] | /results/0/value | 0 | 0
            check open-queue.sm --property P>0_[_F<=1_n=500_] | /results/0/value | 1 | 0
            check ready.pm --property filter(state,P=?[X_s=2]/P=?[F_s=2],s=1) | /results/0/value | 1 | 1e-12
            check ready.pm --property P=?_[_F_s=READY_{s=1}_] | /results/0/value | 0.5 | 1e-12
            check ready.pm --property P=?_[_!(F_s=2)_] | /results/0/value | 0.75 | 1e-12
            check mixed-parallel.sm --property P=?_[_X_a=1&b=0&c=0_] | /results/0/value | 0.5 | 1e-12
            sweep M/M/c --arrival 100/30min --service 5min --patience 3min --vary c=1:100 --seek serviceLevel:20s>99% --seek abandonment<3% | /value | 26 | 0
            """)
    void isRight(String line, String pointer, double expected, double tolerance) throws IOException {
        JsonNode value = json(run(line)).at(pointer);
        assertFalse(value.isMissingNode());
        assertEquals(expected, value.asDouble(), tolerance * expected);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solve nearly-critical.json --method substitution-u | 4 | substitution-u
            transient M/D/1 --arrival 0.5 --service 1 --time 1 | 2 | no Markov chain
            transient M/D/1 --arrival 0.5 --service 1 --time 1 --method sparse-lu | 2 | qbd:
            simulate M/D/1 --arrival 0.5 --service 1 --time 10 | 2 | no Markov chain
            passage M/D/1 --arrival 0.5 --service 1 --from 0 --to 2 --method sparse-lu | 2 | constant times
            check M/D/1 --arrival 0.5 --service 1 --property P=?[F<=1_L>2] --method sparse-lu | 2 | constant times
            transient M/M/1 --arrival 0.5 --service 1 --time 1 --method newton | 2 | newton
            check ready.pm --property P=?[F_s=2] --method newton | 2 | newton
            solve M/M/1 --class a:0.2:1 --class b:0.2:1 --method sparse-lu | 2 | does not apply
            solve M/D/5000 --arrival 4990 --service 1 --max-memory 100M | 4 | memory
            check negative-stay.pm --property P=?_[_X_x=3_] | 2 | negative
            check ready.pm --property P=?_[_F_mod(s,0)=0_] | 2 | mod
            check ready.pm --property filter(max,P=?[F_s=2],s>7) | 2 | holds in 0 states
            """)
    void isRefused(String line, int status, String says) {
        Run run = run(line);
        assertEquals(status, run.status(), run.err());
        assertTrue(run.err().contains(says) && !run.err().contains("\tat "), run.err());
    }

    @Test
    void aRefusedPropertyLeavesTheOthersTheirAnswers() throws IOException {
        Run run = run("check open-queue.sm --property filter(max,P=?[X_n=0]) --property S=?[n=0]");
        assertNotEquals(0, run.status());
        JsonNode results = new ObjectMapper().readTree(run.out()).get("results");
        assertTrue(results.get(0).get("refused").asText().contains("every state"));
        assertEquals(0.5, results.get(1).get("value").asDouble(), 1e-12);
    }

    @Test
    void whatIsLeftOutIsSaid() {
        assertTrue(run("solve blocking-line.sm --set B=3,lambda=0.3 --sojourn")
                .err()
                .contains("that in n1 alone"));
        assertTrue(run("solve M/M/1 --arrival 1 --service 2 --service 3").err().contains("--service 2 is replaced"));
        String profile = " --profile " + Run.ROOT.resolve("examples/profiles/epyc");
        assertTrue(run("plan 100" + profile + ".json" + profile + "-bench.json")
                .clean()
                .contains("epyc-bench.json"));
    }

    @Test
    void aSweepWithoutOneValidPointFails() {
        Run run = run("sweep blocking-line.sm --vary lambda=-2,-1");
        assertEquals(2, run.status(), run.err());
    }
}
