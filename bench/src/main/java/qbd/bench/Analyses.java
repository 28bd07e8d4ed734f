package qbd.bench;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.Options;
import qbd.Solver;
import qbd.analysis.Sensitivity;
import qbd.analysis.Simulation;
import qbd.modeling.ModelSource;

/** What ten parameters cost beside one, and the events that a core simulates in a second. */
public final class Analyses {
    private static final List<String> TEN =
            IntStream.range(0, 10).mapToObj(i -> "r" + i).toList();
    private static final int ROUNDS = 7;

    private Analyses() {}

    public static void main(String[] args) {
        for (int phases : new int[] {16, 128, 512}) {
            gradients(phases + " phases, infinite", rules(phases, ""));
        }
        gradients("64 phases, 200 levels", rules(64, "FOR L < 200"));
        gradients(
                "sparse, 40,000 states",
                ModelSource.parse("m.sm", """
                ctmc %s module m x : [0..199]; y : [0..199];
                [] x < 199 -> r0 + r1 + r2 : (x' = x + 1);
                [] x > 0 & y < 199 -> r3 + r4 + r5 : (x' = x - 1) & (y' = y + 1);
                [] y > 0 -> r6 + r7 + r8 * r9 : (y' = y - 1); endmodule""".formatted(constants("const double %s = %s;")), Map.of()));

        ModelSource queue = ModelSource.queue("M/M/1", "0.8", "1");
        double best = 0;
        for (int round = 0; round < ROUNDS; round++) {
            Simulation run = Simulation.of(
                    queue,
                    Simulation.Plan.of(2e7, round),
                    Solver.best().with(Options.defaults().withThreads(1)));
            best = Math.max(best, (double) run.events() / run.seconds());
        }
        System.out.printf(Locale.ROOT, "M/M/1 on one core: %.1f million events a second%n", best / 1e6);
    }

    private static String constants(String form) {
        return IntStream.range(0, 10)
                .mapToObj(i -> form.formatted(TEN.get(i), 1 + i / 20.0))
                .collect(Collectors.joining(" "));
    }

    /** Every constant is in a transition of every state. */
    private static ModelSource rules(int phases, String guard) {
        return ModelSource.parse("m.qbd", """
                %s TRANSITION (UP, P) %s RATE r0 + r1 * P / %d
                TRANSITION (DOWN, P) FOR L > 0 RATE r2 + r3 / P + r4
                TRANSITION (SAME, mod(P, %3$d) + 1) RATE r5 * r6
                TRANSITION (SAME, mod(7 * P, %3$d) + 1) RATE r7 + r8 / r9""".formatted(constants("CONST %s = %s"), guard, phases), Map.of());
    }

    private static void gradients(String name, ModelSource source) {
        double[] best = {Double.MAX_VALUE, Double.MAX_VALUE, Double.MAX_VALUE};
        List<Runnable> jobs = List.of(
                () -> Solver.best().stationary(source.model()),
                () -> Sensitivity.of(source, List.of("meanLevel"), TEN.subList(0, 1), Options.defaults()),
                () -> Sensitivity.of(source, List.of("meanLevel"), TEN, Options.defaults()));
        long begun = System.nanoTime();
        for (int round = 0; round < ROUNDS || System.nanoTime() - begun < 3e9; round++) {
            for (int i = 0; i < best.length; i++) {
                best[i] = Math.min(best[i], 1e3 * Ratios.seconds(jobs.get(i)));
            }
        }
        System.out.printf(
                Locale.ROOT,
                "%-24s solve %7.2f ms, one parameter %7.2f ms, ten %7.2f ms: %.2f times%n",
                name,
                best[0],
                best[1],
                best[2],
                best[2] / best[1]);
    }
}
