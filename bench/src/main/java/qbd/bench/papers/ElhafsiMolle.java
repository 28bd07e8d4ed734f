package qbd.bench.papers;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Solver;
import qbd.bench.Families;
import qbd.internal.Engine;

/** Elhafsi and Molle's (2007) Figures 2 to 4. */
record ElhafsiMolle(Lab lab) {
    private static final int STATES = 3000;

    /** The paper does not say how many iterations it allows Hajek's method. */
    private static final int HAJEK_STEPS = 100;

    List<Figure> figures() {
        Figure bySize = new Figure("Elhafsi and Molle, Fig. 2", "block size, at 6 levels", "time (ms)", true);
        for (int phases = 2; phases <= 512; phases *= 2) {
            measure(bySize, phases, Families.sharedQueue(phases, 5));
        }
        Figure byLevels = new Figure("Elhafsi and Molle, Fig. 3", "last level, at block size 2", "time (ms)", true);
        for (int last = 4; last <= 512; last *= 2) {
            measure(byLevels, last, Families.sharedQueue(2, last));
        }
        Figure formulas = new Figure(
                "Elhafsi and Molle, Fig. 4", "block size, at 3000 states", "operations, by their Table 1", true);
        for (int size : new int[] {2, 5, 10, 30, 100, 300, 1000}) {
            operations(STATES, size, HAJEK_STEPS).forEach((name, count) -> formulas.add(name, size, count, ""));
        }
        return List.of(bySize, byLevels, formulas);
    }

    /** Their Table 1, for s states in blocks of r. In its units a sum of blocks costs r, a product r² and an inverse r³. */
    private static Map<String, Double> operations(double s, double r, double steps) {
        Map<String, Double> table = new LinkedHashMap<>();
        table.put("Le Boudec", s * (3 * r + r * r + 3) + 5 * r * r + r * r * r + 3 * r);
        table.put("Gun", 3 * s * r + 3 * r * r * r + 32 * r * r + 8 * r);
        table.put("Vittoria", 7 * s * r + 4 * s + 17 * r * r - 10 * r + r * r * r);
        table.put("Hajek", (8 + steps) * r * r * r + (17 + 2 * steps) * r * r + (6 * s + 5 + steps) * r + s);
        table.put("Li", s * r * r + 4 * s * r + s + r * r * r + 3 * r * r + r);
        table.put("general", s * r * r + 4 * s * r + s + r * r * r + 3 * r * r);
        table.put("case 1", 3 * s * (r + 1) + 3 * r * r);
        table.put("case 2", 2 * s * (2 * r + 1) + r * r * r + 6 * r * r + r);
        return table;
    }

    /** A recursion does all its work before its check refuses it, so it is timed either way, and marked. */
    private void measure(Figure figure, int x, Model model) {
        List<Method> methods = List.of(Method.LEVEL_REDUCTION, Method.FORWARD_RECURSION, Method.BACKWARD_RECURSION);
        for (int i = 0; i < methods.size(); i++) {
            double best = Double.POSITIVE_INFINITY;
            boolean refused = false;
            for (long end = System.nanoTime() + 400_000_000; System.nanoTime() < end; ) {
                Engine engine = Solver.best()
                        .with(lab.options().withMethod(methods.get(i)))
                        .engineFor(model);
                try {
                    engine.stationary(model);
                } catch (NotSolvedException _) {
                    refused = true;
                }
                best = Math.min(best, engine.usage().stages().getOrDefault("levels", Double.NaN));
            }
            figure.add(i == 0 ? "general" : "case " + i, x, 1e3 * best, refused ? "†" : "");
        }
    }
}
