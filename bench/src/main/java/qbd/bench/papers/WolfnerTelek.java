package qbd.bench.papers;

import java.util.List;
import qbd.Method;
import qbd.Model;
import qbd.analysis.Comparison;
import qbd.analysis.MethodOutcome;
import qbd.bench.Families;

/** Wolfner and Telek's Figures 1 to 3: the time to find R, by their method (SS) and by Naoumov's (LR). */
record WolfnerTelek(Lab lab) {
    private static final String TIME = "time to find R (ms)";
    private static final double TOLERANCE = 1e-10;

    List<Figure> figures() {
        Figure bySources = new Figure("Wolfner and Telek, Fig. 1", "sources", TIME, false);
        int[] sources = {2, 4, 6, 8, 10, 12, 15};
        double[][] printedUtilisation = {
            {3.7, 7.5, 11.4, 15.3, 19.3, 23.5, 29.8}, {6.3, 12.7, 19.2, 25.9, 32.8, 39.9, 51.0}
        };
        for (int i = 0; i < sources.length; i++) {
            for (int k = 0; k < printedUtilisation.length; k++) {
                Model model = Families.packets(sources[i], 32, printedUtilisation[k][i] / 100);
                measure(bySources, k == 0 ? "light" : "heavier", sources[i], model, TOLERANCE);
            }
        }
        Figure byLoad = new Figure("Wolfner and Telek, Fig. 2", "utilisation", TIME, false);
        for (double load : new double[] {0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 0.99}) {
            measure(byLoad, "4 x 32", load, Families.packets(4, 32, load), TOLERANCE);
            measure(byLoad, "10 x 32", load, Families.packets(10, 32, load), TOLERANCE);
            measure(byLoad, "2 x 192", load, Families.packets(2, 192, load), TOLERANCE);
        }
        Figure byDigits = new Figure("Wolfner and Telek, Fig. 3", "digits of the tolerance", TIME, false);
        for (int digits = 4; digits <= 14; digits += 2) {
            measure(byDigits, "7.8%", digits, Families.packets(10, 32, 0.078), Math.pow(10, -digits));
            measure(byDigits, "72.2%", digits, Families.packets(10, 32, 0.722), Math.pow(10, -digits));
        }
        return List.of(bySources, byLoad, byDigits);
    }

    private void measure(Figure figure, String scenario, double x, Model model, double tolerance) {
        Comparison comparison = lab.compare(model, tolerance);
        for (Method method : List.of(Method.BATCH_SUBSTITUTION, Method.NAOUMOV)) {
            figure.add(
                    (method == Method.NAOUMOV ? "LR " : "SS ") + scenario,
                    x,
                    comparison.byOwnRule(method) instanceof MethodOutcome.Solved solved
                            ? 1e3 * solved.firstPhase()
                            : Double.NaN,
                    "");
        }
    }
}
