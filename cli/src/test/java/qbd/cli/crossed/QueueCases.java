package qbd.cli.crossed;

import static java.math.BigDecimal.ONE;
import static java.math.BigDecimal.ZERO;
import static qbd.engine.Decimals.DIGITS;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.engine.Decimals;
import qbd.engine.Reference;

/** Queues and fluids, against the textbook formulas in 80 digits. */
record QueueCases(Draw draw, Path folder) {
    private double load() {
        return SmallModel.rounded(draw.of(0.01, 0.4, 0.8, 0.99, 1 - 1e-4, 1 - 1e-7) * draw.real(1 - 1e-8, 1));
    }

    private static BigDecimal of(double x) {
        return new BigDecimal(x);
    }

    /** Erlang's delay formula, and its relatives with a limit on places and with patience. */
    void manyServers() {
        int servers = draw.of(1, 2, 7, 40, 300);
        int places = draw.oneIn(2) ? -1 : servers + draw.of(0, 5, 90);
        double patience = places > servers && draw.oneIn(2) ? 0.25 : 0;
        double arrival = servers * (places < 0 ? load() : draw.of(0.5, 1.0, 1.5));
        String method = places < 0 ? "auto" : draw.of("auto", "sparse-lu", "level-reduction");
        List<Object> arguments = new ArrayList<>(List.of(
                "solve",
                "M/M/" + servers + (places < 0 ? "" : "/" + places),
                "--arrival",
                arrival,
                "--service",
                1,
                "--method",
                method,
                "--times",
                0,
                "--levels",
                0));
        if (patience > 0) {
            arguments.addAll(List.of("--patience", patience));
        }
        Answered answer = Answered.of(Answered.run(arguments), 1e-12, arguments.toString());
        BigDecimal weight = ONE;
        BigDecimal free = ZERO;
        BigDecimal total = ZERO;
        BigDecimal waiting = ZERO;
        for (int level = 0; level <= Math.max(servers, places); level++) {
            weight = level == 0
                    ? ONE
                    : weight.multiply(of(arrival))
                            .divide(of(Math.min(level, servers) + patience * Math.max(0, level - servers)), DIGITS);
            free = level < servers ? free.add(weight) : free;
            total = total.add(weight);
            waiting = waiting.add(weight.multiply(of(Math.max(0, level - servers))));
        }
        BigDecimal admitted = total.subtract(weight);
        if (places < 0) {
            BigDecimal odds = of(arrival).divide(of(servers).subtract(of(arrival)), DIGITS);
            total = total.add(weight.multiply(odds));
            waiting = weight.multiply(odds).multiply(odds.add(ONE));
            admitted = total;
        }
        answer.hasRare("/measures/meanQueueLength", waiting.divide(total, DIGITS));
        answer.hasRare("/measures/meanWait", waiting.divide(admitted.multiply(of(arrival)), DIGITS));
        answer.hasRare("/measures/serviceLevel:0", free.divide(total, DIGITS));
    }

    /** Pollaczek and Khinchine's formula, for Erlang, hyperexponential and constant services with a mean of 1. */
    void oneServer() {
        double load = load();
        int stages = draw.of(2, 8, 32, 64);
        List<Object> service = draw.of(
                List.<Object>of("E" + stages, 1, 1 + 1.0 / stages),
                List.<Object>of("H2", "[0.875,0.125];[3.5,0.25]", 0),
                List.<Object>of("D", 1, 1));
        boolean hyper = service.getFirst().equals("H2");
        BigDecimal mean = hyper ? of(0.75) : ONE;
        BigDecimal second = hyper
                ? ONE.divide(of(7), DIGITS).add(of(4))
                : new BigDecimal(service.getLast().toString());
        List<Object> arguments = List.of(
                "solve",
                "M/" + service.getFirst() + "/1",
                "--arrival",
                load,
                "--service",
                service.get(1),
                "--times",
                0,
                "--levels",
                0);
        Answered answer = Answered.of(Answered.run(arguments), 1e-12 + 1e-15 / (1 - load), arguments.toString());
        BigDecimal idle = ONE.subtract(of(load).multiply(mean));
        answer.has("/measures/meanWait", of(load).multiply(second).divide(idle.add(idle), DIGITS));
        answer.has("/measures/serviceLevel:0", idle);
    }

    /** Cobham's formula. */
    void priorities() {
        double load = load();
        int count = draw.between(2, 4);
        List<Object> arguments = new ArrayList<>(List.of("solve", "M/M/1", "--order", "priority"));
        List<BigDecimal> idle = new ArrayList<>(List.of(ONE));
        BigDecimal residual = ZERO;
        for (int k = 0; k < count; k++) {
            double rate = Math.scalb(1.0, draw.between(-3, 3));
            double share = SmallModel.rounded(load / count);
            arguments.addAll(List.of("--class", "c" + k + ":" + share * rate + ":" + rate));
            idle.add(idle.getLast().subtract(of(share)));
            residual = residual.add(of(share / rate));
        }
        Answered answer = Answered.of(Answered.run(arguments), 1e-12 + 1e-14 / (1 - load), arguments.toString());
        for (int k = 0; k < count; k++) {
            answer.has(
                    "/classes/" + k + "/meanWait", residual.divide(idle.get(k).multiply(idle.get(k + 1)), DIGITS));
            answer.has("/classes/" + k + "/serviceLevel:0", idle.getLast());
        }
    }

    /** Ψ from a QBD (Ramaswami, 1999), and then the density c·e^(Kx). The first phases fill at rate 1, and the others drain. */
    void fluid() throws IOException {
        int n = draw.between(2, 5);
        int rising = draw.between(1, n - 1);
        SmallModel.Shape shape = draw.of(
                SmallModel.Shape.FULL,
                SmallModel.Shape.SPARSE,
                SmallModel.Shape.STIFF,
                SmallModel.Shape.NEARLY_DECOMPOSABLE);
        double[][] rates = SmallModel.block(draw, shape, n, 0);
        Decimals off = Decimals.of(Matrix.of(rates));
        Decimals generator = off.map((i, j) -> i.equals(j) ? off.rowSum(i).negate() : off.a[i][j]);
        Decimals theta = generator.nullVector();
        BigDecimal filling = part(theta, 0, 1, 0, rising).sum();
        double load = load();
        double drain = filling.doubleValue() / theta.sum().subtract(filling).doubleValue() / load;

        Expansion model = Expansion.draw(
                draw,
                new SmallModel(shape, load, new TreeMap<>(Map.of(0, rates)), rates, 1, -1),
                draw.of(1, 1, 12, 64));
        double[][] large = new double[model.phases()][model.phases()];
        model.forEach(rates, 0, (i, j, rate) -> large[i][j] += rate);
        IntStream.range(0, large.length)
                .forEach(i -> large[i][i] = -Arrays.stream(large[i]).sum());
        Path file = Files.write(
                folder.resolve("fluid.csv"),
                Arrays.stream(large).map(QueueCases::commas).toList());
        IntFunction<Boolean> fills = phase -> phase < rising * model.parts();
        double[] in = IntStream.range(0, large.length)
                .mapToDouble(i -> fills.apply(i) ? 1 : 0)
                .toArray();
        double[] out = Arrays.stream(in).map(flow -> flow > 0 ? 0 : drain).toArray();
        Answered answer = Answered.of(
                Answered.run(List.of("fluid", file, "--in", commas(in), "--out", commas(out))),
                1e-10 + 1e-14 / (1 - load),
                model.toString());

        Decimals t =
                generator.map((i, j) -> i < rising ? generator.a[i][j] : generator.a[i][j].divide(of(drain), DIGITS));
        BigDecimal fastest =
                IntStream.range(0, n).mapToObj(i -> t.a[i][i].negate()).reduce(ZERO, BigDecimal::max);
        Decimals p = Decimals.identity(n).plus(t.times(ONE.divide(fastest, DIGITS)));
        Decimals halved = p.map((i, j) -> i < rising ? p.a[i][j].multiply(of(0.5)) : p.a[i][j]);
        Decimals g = Reference.passage(
                halved.map((i, j) -> j < rising ? ZERO : halved.a[i][j]),
                halved.map((i, j) -> j < rising ? halved.a[i][j] : ZERO)
                        .plus(Decimals.identity(n).negated()),
                p.map((i, j) -> i.equals(j) && i < rising ? of(0.5) : ZERO));
        Decimals psi = part(g, 0, rising, rising, n);
        Decimals starts = part(t, rising, n, 0, rising);
        Decimals sojourn =
                part(t, 0, rising, 0, rising).plus(psi.times(starts)).inverse().negated();
        // Each rising phase's density comes with that of the falling ones, which is 1 / drain times as large.
        Decimals empty = part(t, rising, n, rising, n).plus(starts.times(psi)).nullVector();
        Decimals mass = empty.times(starts).times(sojourn).times(of(drain).add(ONE));
        BigDecimal total = empty.sum().add(mass.sum());
        BigDecimal mean = mass.times(sojourn).sum().divide(total, DIGITS);
        answer.has("/emptyProbability", empty.sum().divide(total, DIGITS));
        answer.has("/level/mean", mean);
        answer.has(
                "/level/variance",
                mass.times(sojourn)
                        .times(sojourn)
                        .sum()
                        .multiply(of(2))
                        .divide(total, DIGITS)
                        .subtract(mean.pow(2)));
    }

    private static String commas(double[] numbers) {
        return Arrays.stream(numbers).mapToObj(Double::toString).collect(Collectors.joining(","));
    }

    private static Decimals part(Decimals matrix, int fromRow, int toRow, int fromColumn, int toColumn) {
        return new Decimals(toRow - fromRow, toColumn - fromColumn)
                .map((i, j) -> matrix.a[fromRow + i][fromColumn + j]);
    }
}
