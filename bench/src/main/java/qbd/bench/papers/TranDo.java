package qbd.bench.papers;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import qbd.Method;
import qbd.Model;
import qbd.analysis.Comparison;
import qbd.analysis.MethodOutcome;
import qbd.bench.Families;
import qbd.internal.Text;

/** Tran and Do (2000), Tables 1 to 7. What they print is in brackets. */
record TranDo(Lab lab) {
    private static final List<Method> ITERATIVE =
            List.of(Method.SUBSTITUTION_R, Method.NAOUMOV, Method.LOGARITHMIC_REDUCTION);

    /** Each row has its parameters, the seconds of SE, and then the iterations and seconds of MG, NA and LA. */
    private static final String TABLE_1 = """
            6 0.03 629 0.27 9 0.03 8 0.03
            6.6 0.03 6633 3.00 12 0.03 11 0.03
            6.66 0.04 66461 29.73 16 0.03 15 0.03
            6.666 0.04 664736 274.89 19 0.03 18 0.04
            6.6666 0.04 6721786 2808.67 22 0.03 22 0.04
            6.66666 0.04 - - - - - -
            6.666666 0.04 - - - - - -
            6.6666666 - - - - - - -""";

    /** The rate, and the iterations and relative difference of LA and of NA. */
    private static final String TABLE_2 = """
            6.66666 29 0.0069 28 0.0077
            6.66664 30 0.0015 29 0.0012
            6.66665 31 0.0383 30 0.0449
            6.666652 31 0.0209 30 0.0217
            6.666654 31 0.0154 30 0.0246
            6.666656 31 0.0343 30 0.0497
            6.666658 32 0.2473 31 0.2736
            6.66666 33 0.3933 32 0.4013""";

    private static final String TABLE_3 = """
            3 0.07 42 0.06 5 0.05 4 0.05
            5 0.07 188 0.22 7 0.06 6 0.06
            6 0.06 455 0.35 9 0.06 8 0.06
            6.6 0.07 1230 0.56 10 0.06 9 0.06
            6.66 0.07 1353 0.73 10 0.06 9 0.06
            6.666 0.06 1357 0.78 10 0.06 9 0.06
            6.6666 0.07 1358 0.87 10 0.06 9 0.06""";

    private static final String TABLE_4 = """
            3 1e-6 0.07 107 0.13 7 0.06 6 0.06
            3 1e-9 0.07 172 0.13 7 0.06 6 0.05
            3 1e-12 0.07 236 0.28 8 0.06 7 0.06
            6 1e-6 0.06 1119 0.68 10 0.06 9 0.06
            6 1e-9 0.07 1784 0.95 11 0.06 10 0.07
            6 1e-12 0.07 2428 1.32 11 0.06 10 0.06
            6.666 1e-6 0.07 43377 24.78 15 0.07 14 0.07
            6.666 1e-9 0.07 510683 278.35 19 0.07 18 0.06
            6.666 1e-12 0.07 1176710 635.94 20 0.07 19 0.07""";

    private static final String TABLE_5 = """
            5 0.01 410 0.06 8 0.01 7 0.01
            10 0.04 629 0.38 9 0.02 8 0.03
            15 0.22 848 0.88 9 0.2 8 0.2
            20 1.05 1067 2.92 10 1.03 9 1.05
            25 4.8 1285 8.42 10 4.75 9 4.79
            30 15.77 1504 22.3 10 15.68 9 15.68
            35 42.78 1722 53.98 10 42.55 9 42.58
            40 97.03 1941 114.61 11 96.77 10 96.81
            45 202.38 2159 229.61 11 201.86 10 201.9
            50 377.31 2377 420.58 11 376.9 10 377.08""";

    private static final String TABLE_6 = """
            5 0.02 13 0.01 3 0.01 2 0.01
            10 0.06 455 0.35 9 0.06 8 0.06
            15 0.37 112 0.44 7 0.34 6 0.34
            20 1.37 42 1.35 5 1.3 4 1.3
            25 5.61 26 5.44 4 5.41 3 5.41
            30 17.88 19 17.55 4 17.58 3 17.69
            35 47.46 15 47.07 4 47.07 3 47.08
            40 107.08 12 106.56 4 106.43 3 106.34
            45 217.29 11 216.64 3 216.77 2 216.62
            50 405.62 10 404.67 3 404.7 2 404.73""";

    void print() {
        // The first runs would otherwise time the JIT.
        for (int run = 0; run < 3; run++) {
            Comparison warm = lab.compare(finite(10, 6, 1));
            warm.methods().forEach(method -> warm.toBias(method, 1e-3));
        }
        toBias(
                "Table 1: infinite, by load",
                List.of("σ"),
                TABLE_1,
                x -> Families.breakdown(10, x[0], 1).build());
        onTheVerge();
        toBias("Table 3: finite, by load", List.of("σ"), TABLE_3, x -> finite(10, x[0], 1));
        toBias("Table 4: finite, by bias", List.of("σ", "ξ"), TABLE_4, x -> finite(10, x[0], 1));
        toBias(
                "Table 5: infinite, by size",
                List.of("N"),
                TABLE_5,
                x -> Families.breakdown((int) x[0], 0.6 * x[0], 1).build());
        toBias("Table 6: finite, by size", List.of("N"), TABLE_6, x -> finite((int) x[0], 0.6 * x[0], 10 / x[0]));
        memory();
    }

    private static Model finite(int processors, double arrivals, double service) {
        return Families.breakdown(processors, arrivals, service).lastLevel(100).build();
    }

    private static List<List<String>> rows(String table) {
        return table.lines().map(line -> List.of(line.split(" ", -1))).toList();
    }

    private static String cell(MethodOutcome outcome, Function<MethodOutcome.Solved, String> figure) {
        return switch (outcome) {
            case MethodOutcome.Solved solved -> figure.apply(solved) + (solved.withinBias() ? "" : "†");
            case MethodOutcome.Unsolved unsolved -> unsolved.outOfTime() ? "out of time" : "refused";
        };
    }

    private static String time(MethodOutcome.Solved solved) {
        return solved.seconds() < 1
                ? Text.number(1e3 * solved.seconds(), 2) + " ms"
                : Text.number(solved.seconds(), 2) + " s";
    }

    private static String seconds(String printed) {
        return printed.equals("-") ? " (-)" : " (" + printed + " s)";
    }

    private void toBias(String title, List<String> parameters, String printed, Function<double[], Model> model) {
        Lab.table(
                title,
                Stream.concat(
                                parameters.stream(),
                                Stream.of("SE", "MG steps", "MG", "NA steps", "NA", "LA steps", "LA"))
                        .toArray(String[]::new));
        for (List<String> row : rows(printed)) {
            List<String> cells = new ArrayList<>(row.subList(0, parameters.size()));
            double[] x = cells.stream().mapToDouble(Double::parseDouble).toArray();
            double bias = x.length > 1 ? x[1] : 1e-3;
            Comparison comparison = lab.compare(model.apply(x));
            cells.add(cell(comparison.toBias(Method.SPECTRAL_EXPANSION, bias), TranDo::time)
                    + seconds(row.get(cells.size())));
            for (Method method : ITERATIVE) {
                MethodOutcome outcome = comparison.toBias(method, bias);
                cells.add(cell(outcome, solved -> Integer.toString(solved.iterations())) + " (" + row.get(cells.size())
                        + ")");
                cells.add((outcome instanceof MethodOutcome.Solved solved ? time(solved) : "-")
                        + seconds(row.get(cells.size())));
            }
            Lab.row(cells);
        }
    }

    /** The rates as printed are out of order, and too low for their iterations. Both fit once sixes are put back. */
    private void onTheVerge() {
        Lab.table(
                "Table 2: on the verge of stability",
                "σ",
                "LA steps",
                "LA bias",
                "NA steps",
                "NA bias",
                "Shifted NA bias");
        for (List<String> row : rows(TABLE_2)) {
            double printed = Double.parseDouble(row.getFirst());
            String rate =
                    (row.get(1).equals("29") ? "6.6" : "6.66") + row.getFirst().substring(2);
            Model model = Families.breakdown(10, Double.parseDouble(rate), 1).build();
            List<String> cells = new ArrayList<>(List.of(rate + " (" + printed + ")"));
            Comparison comparison = lab.compare(model, 1e-12);
            for (Method method : List.of(Method.LOGARITHMIC_REDUCTION, Method.NAOUMOV)) {
                // A bias out of reach leaves the stopping to the method, and its mean as R gives it.
                MethodOutcome outcome = comparison.toBias(method, Double.MIN_NORMAL);
                cells.add(cell(outcome, solved -> Integer.toString(solved.iterations()))
                                .replace("†", "") + " (" + row.get(cells.size()) + ")");
                cells.add((outcome instanceof MethodOutcome.Solved solved ? Text.number(solved.relativeBias(), 2) : "-")
                        + " (" + row.get(cells.size()) + ")");
            }
            Lab shifted = new Lab(lab.options().withShift(true), lab.profile());
            cells.add(cell(
                    shifted.compare(model).byOwnRule(Method.NAOUMOV), solved -> Text.number(solved.relativeBias(), 1)));
            Lab.row(cells);
        }
    }

    private void memory() {
        int n = 40;
        Lab.table("Table 7: memory, in blocks", "Method", "Infinite", "Finite");
        List<Comparison> shapes = List.of(
                lab.compare(Families.dense(n, 0.5).build()),
                lab.compare(Families.dense(n, 0.5).lastLevel(20).build()));
        for (Method method : Stream.concat(Stream.of(Method.SPECTRAL_EXPANSION), ITERATIVE.stream())
                .toList()) {
            List<String> cells = new ArrayList<>(List.of(method.toString()));
            for (Comparison shape : shapes) {
                MethodOutcome outcome = shape.toBias(method, 1e-3);
                double printed = outcome.predicted().printedBytes().orElseThrow();
                cells.add(cell(outcome, solved -> Text.number((double) solved.bytes() / (8.0 * n * n), 2)) + " ("
                        + Text.number(printed / (8 * n * n), 2) + ")");
            }
            Lab.row(cells);
        }
    }
}
