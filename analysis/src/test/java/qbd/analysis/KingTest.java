package qbd.analysis;

import static qbd.analysis.SolvedSource.assertClose;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import qbd.Method;
import qbd.Options;
import qbd.Solver;
import qbd.modeling.ModelSource;

/** The tables of King (1979), chapter 5, with their misprints put right. */
class KingTest {
    private static ModelSource example(String name, Map<String, String> constants) {
        return ModelSource.read(SolvedSource.EXAMPLES.resolve(name + ".sm"), constants);
    }

    private static SolvedSource by(Method method, ModelSource source) {
        return new SolvedSource(
                source,
                Solver.best()
                        .with(Options.defaults().withMethod(method).withTolerance(1e-6))
                        .stationary(source.model()));
    }

    /** Tables 5.1 to 5.5. */
    @ParameterizedTest
    @EnumSource(names = {"TWEEDIE", "STEWART", "BRANDWAJN"})
    void aSingleServer(Method method) {
        for (double load : new double[] {0.3, 0.9}) {
            SolvedSource queue = by(
                    method,
                    example("single-server", Map.of("rho", Double.toString(load)))
                            .asSparseChain());
            assertClose((1 - load) * Math.pow(load, 10), queue.measure("ten"), 1e-6);
            assertClose(load / (1 - load), queue.measure("jobs"), 1e-6);
        }
    }

    /** Tables 5.6 and 5.7, against Cobham's formula. */
    @ParameterizedTest
    @CsvSource({
        "0.5, 0.1",
        "0.5, 0.2",
        "0.5, 0.3",
        "0.5, 0.4",
        "0.5, 0.5",
        "0.25, 0.1",
        "0.75, 0.1",
        "1, 0.1",
        "1.25, 0.1"
    })
    void meansOfThePriorityQueue(double first, double second) {
        double wait = (first / 4 + second) / (1 - first / 2);
        for (Method method : List.of(Method.AUTO, Method.TWEEDIE, Method.STEWART, Method.BRANDWAJN)) {
            SolvedSource queue = by(
                    method,
                    example("priority", Map.of("lambda1", Double.toString(first), "lambda2", Double.toString(second))));
            assertClose(first * (wait + 0.5), queue.measure("urgent"), 1e-6);
            assertClose(second * (wait / (1 - first / 2 - second) + 1), queue.measure("ordinary"), 1e-6);
        }
    }

    /** Tables 5.8 to 5.11. The thesis asked for 0.5%. */
    @ParameterizedTest
    @CsvSource({
        "0.3, 0.3, urgent, 0.7808 0.1704 0.03784 0.008512 0.001931 0.0004407 0.0001009",
        "0.3, 0.3, ordinary, 0.6521 0.2252 0.07858 0.02798 0.01016 0.003750 0.001403",
        "0.5, 0.3, urgent, 0.65 0.2292 0.07951 0.02728 0.009291 0.003145 0.001061",
        "0.5, 0.3, ordinary, 0.6047 0.2342 0.09316 0.03852 0.01646 0.007208 0.003206",
        "0.3, 0.5, urgent, 0.7346 0.1989 0.05032 0.01228 0.002932 0.0006916 0.0001618",
        "0.3, 0.5, ordinary, 0.4138 0.2386 0.1391 0.08232 0.04937 0.02988 0.01819",
        "0.5, 0.5, urgent, 0.5833 0.2569 0.1012 0.03767 0.01354 0.004756 0.001647",
        "0.5, 0.5, ordinary, 0.3333 0.2141 0.1405 0.09460 0.06497 0.04517 0.03164"
    })
    void marginalsOfThePriorityQueue(String first, String second, String variable, String printed) {
        SolvedSource queue = SolvedSource.of(example("priority", Map.of("lambda1", first, "lambda2", second)));
        Map<List<Long>, Double> marginal = Measures.marginal(queue.source(), queue.pi(), List.of(variable));
        String[] expected = printed.split(" ", -1);
        for (int n = 0; n < expected.length; n++) {
            assertClose(Double.parseDouble(expected[n]), marginal.get(List.of((long) n)), 5e-3);
        }
    }

    /** Table 5.12 was cut off too early. The first two rows are the closed form for preemptive priority, the others from 60 digits. */
    @ParameterizedTest
    @CsvSource({
        "1, 0, 17.333333333333333, 2.6666666666666667",
        "1, 1, 0.66666666666666667, 9.3333333333333333",
        "3, 1, 1.41497417190948, 3.10071275762039",
        "10, 5, 0.522564895403617, 1.57148702484481"
    })
    void responseTimesOfSharedProcessors(String n, String k, double first, double second) {
        SolvedSource system = SolvedSource.of(example("shared-processors", Map.of("n", n, "k", k)));
        assertClose(first, system.measure("response1"), 1e-10);
        assertClose(second, system.measure("response2"), 1e-10);
    }

    @Test
    void aConditionalMeanSettlesForItsRareCondition() {
        SolvedSource stations =
                SolvedSource.of(example("three-stations", Map.of("load", "0.1")).withMeasure("it", "n1 given n2 = 20"));
        assertClose(1.0 / 9, stations.measure("it"), 1e-9);
    }
}
