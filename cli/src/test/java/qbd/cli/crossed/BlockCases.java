package qbd.cli.crossed;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import qbd.cli.Run;
import qbd.engine.Decimals;
import qbd.engine.Reference;

/** Each command on a model in blocks. */
record BlockCases(Draw draw, Path folder) {
    private static final List<Integer> NEIGHBOURS = List.of(-1, 0, 1);
    private static final List<String> FOR_MATRICES = List.of(
            "cyclic-reduction",
            "logarithmic-reduction",
            "naoumov",
            "substitution",
            "substitution-r",
            "substitution-u",
            "newton",
            "invariant-subspace",
            "spectral-expansion");

    /** What the manual promises of any result of a method that is no default. */
    private static final double OF_ANY_METHOD = 1e-7;

    /** On both sides of the sizes at which the code changes its way. */
    private int phases(int most) {
        int phases = draw.of(1, 1, 1, 1, 12, 28, 32, 44, 48, 60, 64, 92, 96, 128, 252, 260, 396, 400, 520);
        return phases <= most ? phases : phases(most);
    }

    private SmallModel model(boolean finite, boolean batches) {
        List<Integer> changes = batches
                ? draw.of(
                        List.of(-1, 0, 2),
                        List.of(-1, 0, 1, 3),
                        List.of(-1, 0, 1, 4),
                        List.of(-1, 0, 2, 9),
                        List.of(-2, -1, 0, 1, 2),
                        List.of(-5, -1, 0, 1))
                : NEIGHBOURS;
        double load = finite
                ? draw.of(0.2, 0.7, 0.99, 1.0, 1.3, 3.0)
                : draw.of(0.01, 0.3, 0.6, 0.9, 0.99, 1 - 1e-4, 1 - 1e-7);
        int servers = draw.of(1, 1, 1, 2, 8);
        return SmallModel.draw(draw, changes, load, servers, finite ? servers + draw.of(3, 11, 38, 44, 67, 130) : -1);
    }

    private Path written(Expansion model, boolean withConstant) throws IOException {
        return Files.writeString(folder.resolve("model.json"), model.json(withConstant));
    }

    /** The manual promises 12 digits, and 10 when rates lie far apart. */
    private static double promised(SmallModel model) {
        return switch (model.shape()) {
            case STIFF -> 1e-10;
            // It also allows a digit for each factor of 10 by which two groups of phases near load 1.
            case NEARLY_DECOMPOSABLE -> Math.max(1e-10, model.isFinite() ? 0 : 1e-14 / (1 - model.load()));
            default -> 1e-12;
        };
    }

    private List<Object> backend() {
        return List.of("--backend", draw.of("java", "native"));
    }

    private static List<Object> joined(List<?>... parts) {
        return Arrays.stream(parts).<Object>flatMap(List::stream).toList();
    }

    void solveByDefault() throws IOException {
        boolean batches = draw.oneIn(3);
        SmallModel small = model(draw.oneIn(3), batches);
        int most = small.isFinite() ? 128 : 520;
        Expansion model = Expansion.draw(draw, small, phases(batches ? most / 4 : most));
        ExactLevels exact = ExactLevels.of(small, BigDecimal.ONE);
        checkLevels(Answered.of(solve(model, exact, "auto"), promised(small), model.toString()), exact);
    }

    /** The classic methods must answer a plain model. On a hard one the right answer may be that they cannot. */
    void solveByName() throws IOException {
        boolean batches = draw.oneIn(4);
        SmallModel small = model(draw.oneIn(3), batches);
        List<String> methods = new ArrayList<>(List.of("graded-levels", "low-rank-core"));
        methods.addAll(
                small.isFinite()
                        ? List.of(
                                "level-reduction",
                                "folding",
                                "sparse-lu",
                                "bicgstab",
                                "spectral-expansion",
                                "forward-recursion",
                                "backward-recursion")
                        : FOR_MATRICES);
        if (!small.isFinite()) {
            methods.add(batches && small.jumps().firstKey() == -1 ? "batch-substitution" : "etaqa");
        }
        String method = draw.of(methods.toArray(String[]::new));
        Expansion model = Expansion.draw(
                draw, small, phases(batches || small.load() > 0.95 || method.equals("newton") ? 12 : 64));
        ExactLevels exact = ExactLevels.of(small, BigDecimal.ONE);
        Run run = solve(model, exact, method);
        boolean needsStructure =
                method.endsWith("recursion") || method.equals("low-rank-core") || method.equals("graded-levels");
        boolean declined = run.status() == 4 || (small.isFinite() && run.err().contains("does not apply"));
        if (!declined || (isPlain(small) && !needsStructure)) {
            checkLevels(Answered.of(run, OF_ANY_METHOD, model + "; " + method), exact);
        }
    }

    /** It may decline a hard model, but what it gives has the digits that it claims. */
    void solveByProjection() throws IOException {
        boolean batches = draw.oneIn(5);
        SmallModel small = model(draw.oneIn(3), batches);
        Expansion model = Expansion.draw(draw, small, phases(batches ? 64 : 260));
        ExactLevels exact = ExactLevels.of(small, BigDecimal.ONE);
        Run run = solve(model, exact, "projection");

        if (run.status() != 4 || isPlain(small)) {
            boolean warned = run.err().contains("settled to only");
            checkLevels(Answered.of(run, warned ? 1e-10 : promised(small), model.toString()), exact);
        }
    }

    private static boolean isPlain(SmallModel model) {
        return model.shape() == SmallModel.Shape.FULL
                && model.load() >= 0.3
                && model.load() <= 0.9
                && !model.isFinite();
    }

    private static List<Long> tails(ExactLevels exact) {
        long mean = exact.moment(1).longValue();
        return Stream.of(0L, mean + 1, 4 * mean + 5)
                .filter(level -> exact.tail(level).doubleValue() > 1e-30)
                .toList();
    }

    private Run solve(Expansion model, ExactLevels exact, String method) throws IOException {
        String tails = tails(exact).stream().map(String::valueOf).collect(Collectors.joining(","));
        return Answered.run(joined(
                List.of("solve", written(model, false), "--method", method, "--levels", 3, "--tail", tails),
                backend()));
    }

    private static void checkLevels(Answered answer, ExactLevels exact) {
        answer.has("/meanLevel", exact.moment(1));
        answer.has("/levelVariance", exact.variance());
        for (int level = 0; level <= 3; level++) {
            answer.hasRare("/levelProbabilities/" + level, exact.probability(level));
        }
        answer.hasRare("/tailProbability", exact.tail(3));
        tails(exact).forEach(level -> answer.hasRare("/tails/" + level, exact.tail(level)));
        for (String p : List.of("0.5", "0.9", "0.99", "0.999")) {
            checkQuantile(answer, "/quantiles/" + p, Double.parseDouble(p), exact);
        }
    }

    /** A quantile is right if the tails on its two sides are, to their own accuracy. */
    private static void checkQuantile(Answered answer, String pointer, double p, ExactLevels exact) {
        long level = (long) answer.at(pointer);
        double slack = 1 + answer.promised();
        assertTrue(
                exact.tail(level).doubleValue() <= (1 - p) * slack
                        && (level == 0 || exact.tail(level - 1).doubleValue() * slack >= 1 - p),
                () -> pointer + " is " + level + ", with the tails "
                        + exact.tail(Math.max(0, level - 1)).doubleValue() + " and "
                        + exact.tail(level).doubleValue() + " on its sides; " + answer.what());
    }

    void sweep() throws IOException {
        SmallModel small = model(draw.oneIn(2), draw.oneIn(4));
        Expansion model = Expansion.draw(draw, small, phases(small.hasBatches() ? 12 : 96));
        Answered answer = Answered.of(
                Answered.run(List.of(
                        "sweep",
                        written(model, true),
                        "--vary",
                        "a=1,0.5",
                        "--show",
                        "meanLevel,levelVariance,tail:2,quantile:0.99")),
                promised(small),
                model.toString());
        for (int row = 0; row < 2; row++) {
            ExactLevels exact = ExactLevels.of(small, new BigDecimal(row == 0 ? "1" : "0.5"));
            String at = "/rows/" + row + "/";
            Answered point = answer.withEstimate(answer.at(at + "errorEstimate"));
            point.has(at + "meanLevel", exact.moment(1));
            point.has(at + "levelVariance", exact.variance());
            point.hasRare(at + "tail:2", exact.tail(2));
            checkQuantile(point, at + "quantile:0.99", 0.99, exact);
        }
    }

    /** G and R lump as the chain does: their sums over the parts of a phase are the small model's entries. */
    void matrices() throws IOException {
        SmallModel small = model(false, false);
        String method = draw.oneIn(2) ? "auto" : draw.of(FOR_MATRICES.toArray(String[]::new));
        Expansion model = Expansion.draw(draw, small, phases(method.equals("auto") ? 128 : 12));
        Run run = Answered.run(joined(List.of("matrices", written(model, false), "--method", method), backend()));
        if (run.status() == 4 && !method.equals("auto") && !isPlain(small)) {
            return;
        }
        Answered answer = Answered.of(run, method.equals("auto") ? promised(small) : OF_ANY_METHOD, model.toString());
        Reference exact = ExactLevels.Grouped.of(small, BigDecimal.ONE).groups();
        Map.of("G", exact.g, "R", exact.r).forEach((name, matrix) -> {
            for (int i = 0; i < model.phases(); i++) {
                double[] sums = new double[small.phases()];
                for (int j = 0; j < model.phases(); j++) {
                    sums[j / model.parts()] += answer.at("/" + name + "/" + i + "/" + j);
                }
                int row = i / model.parts();
                for (int j = 0; j < sums.length; j++) {
                    answer.has(
                            name + " in row " + i,
                            sums[j],
                            matrix.a[row][j],
                            matrix.rowSum(row).doubleValue());
                }
            }
        });
    }

    void passage() throws IOException {
        SmallModel small = model(draw.oneIn(2), draw.oneIn(4));
        Expansion model = Expansion.draw(draw, small, phases(small.hasBatches() ? 12 : 64));
        int far = small.isFinite() ? small.last() : draw.of(5, 38, 60);
        int near = draw.between(0, 2);
        boolean falls = small.isFinite() && draw.oneIn(2);
        int from = falls ? far : near;
        int to = falls ? near : far;

        Answered answer = Answered.of(
                Answered.run(joined(List.of("passage", written(model, false), "--from", from, "--to", to), backend())),
                1e-11,
                model + "; from " + from + " to " + to);
        List<BigDecimal> exact = new ExactChain(small, BigDecimal.ONE).passage(from, to);
        for (int phase = 0; phase < model.phases(); phase++) {
            answer.has("/meanPassageTime/" + phase, exact.get(phase / model.parts()));
        }
    }

    void sensitivity() throws IOException {
        SmallModel small = model(draw.oneIn(2), draw.oneIn(4));
        Expansion model = Expansion.draw(draw, small, phases(small.hasBatches() ? 12 : 96));
        // Where phases rarely meet, derivatives lose many digits. They get a warning if fewer than four are left.
        double promised = small.shape() == SmallModel.Shape.NEARLY_DECOMPOSABLE ? 1e-4 : OF_ANY_METHOD;
        Answered answer = Answered.of(
                Answered.run(joined(List.of("sensitivity", written(model, true)), backend())),
                promised,
                model.toString());
        BigDecimal step = new BigDecimal("1e-25");
        ExactLevels more = ExactLevels.of(small, BigDecimal.ONE.add(step));
        ExactLevels less = ExactLevels.of(small, BigDecimal.ONE.subtract(step));
        List<Function<ExactLevels, BigDecimal>> figures = List.of(exact -> exact.moment(1), ExactLevels::variance);
        for (int row = 0; row < figures.size(); row++) {
            BigDecimal upper = figures.get(row).apply(more);
            BigDecimal derivative =
                    upper.subtract(figures.get(row).apply(less)).divide(step.add(step), Decimals.DIGITS);
            double scale = derivative.abs().max(upper).doubleValue();
            String at = "/rows/" + row + "/";
            answer.withEstimate(answer.at(at + "errorEstimate") / scale)
                    .has(at + "derivative", answer.at(at + "derivative"), derivative, scale);
        }
    }

    /** A transient's error is absolute. */
    void transients() throws IOException {
        SmallModel small =
                SmallModel.draw(draw, draw.of(NEIGHBOURS, List.of(-1, 0, 3)), draw.real(0.3, 2), 1, draw.between(3, 9));
        Expansion model = Expansion.draw(draw, small, phases(48));
        ExactChain chain = new ExactChain(small, BigDecimal.ONE);
        double time = draw.of(0.01, 1.0, 40.0) / chain.fastestRate();
        Answered answer = Answered.of(
                Answered.run(List.of(
                        "transient",
                        written(model, false),
                        "--time",
                        time,
                        "--start",
                        "L=0,P=1",
                        "--levels",
                        small.last())),
                1e-11,
                model + "; at " + time);
        ExactLevels exact = new ExactLevels.Listed(chain.at(time));
        answer.has("the mean", answer.at("/meanLevel"), exact.moment(1), small.last());
        answer.has("the variance", answer.at("/levelVariance"), exact.variance(), small.last() * small.last());
        for (int level = 0; level <= small.last(); level++) {
            answer.has(
                    "level " + level,
                    answer.json().path("levelProbabilities").path(level).asDouble(),
                    exact.probability(level),
                    1);
        }
    }

    void properties() throws IOException {
        SmallModel small = SmallModel.draw(
                draw, draw.of(NEIGHBOURS, List.of(-1, 0, 3)), draw.real(0.3, 0.8), 1, draw.of(-1, 9, 50));
        Expansion model = Expansion.draw(draw, small, phases(12));
        ExactChain chain = new ExactChain(small, BigDecimal.ONE);
        Map<String, BigDecimal> exact = new TreeMap<>(
                Map.of("S=? [ L>2 ]", ExactLevels.of(small, BigDecimal.ONE).tail(2)));
        if (small.isFinite()) {
            exact.put("filter(max, P=? [ L>0 U L>6 ], L=1 & P=1)", chain.passesBeforeEmpty(6));
        }
        List<Object> arguments = new ArrayList<>(List.of("check", written(model, false)));
        exact.keySet().forEach(property -> arguments.addAll(List.of("--property", property)));
        Answered answer = Answered.of(Answered.run(arguments), 1e-10, model.toString());
        List<BigDecimal> values = List.copyOf(exact.values());
        for (int k = 0; k < values.size(); k++) {
            String at = "/results/" + k + "/";
            double scale = Math.max(values.get(k).doubleValue(), 1e-3);
            answer.withEstimate(answer.at(at + "error") / scale)
                    .has(at + "value", answer.at(at + "value"), values.get(k), scale);
        }
    }
}
