package qbd.cli;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import qbd.Matrix;
import qbd.modeling.matrices.MatrixFormat;
import qbd.output.Console;
import qbd.output.Format;

/**
 * The run from which the build makes the JVM's start-up cache: the classes that commands load, already linked.
 */
public final class Training {
    private static final String SMALL = """
            solve ~/breakdown.qbd
            solve ~/tandem.sm
            solve M/M/1 --arrival 1 --service 2 --format json
            solve M/D/2 --arrival 30/h --service 3min --times 20s
            check ~/machine.sm ~/machine.props --set T=1
            solve D/M/1 --arrival 1 --service 2
            solve G/G/2 --arrival @~/calls.csv --service @~/calls.csv --patience 10s
            sweep M/M/c --arrival 1 --service 1 --vary c=1:9 --seek meanWait<0.1
            solve M/E2/2 --arrival 1 --service 1
            plan 100 --profile ~/profiles/epyc.json""";
    /** Large enough for compiled rules, several threads and the iterations. */
    private static final String LARGE_CHAINS = """
            check ~/ring.sm --set places=5 --property S=?[n1=0] --property P=?[(n2<3)U(n1=3)] --format json
            solve ~/ring.sm --method multilevel --format json""";

    private Training() {}

    /** The argument is the folder of the examples. */
    public static void main(String[] args) throws IOException {
        Console silent = new Console(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);
        for (String example : List.of("breakdown", "finite-buffer", "packets")) {
            String model = Path.of(args[0], example + ".json").toString();
            for (Format format : Format.values()) {
                Main.run(silent, "solve", model, "--format", format.toString());
            }
            Main.run(silent, "matrices", model, "--format", "json");
            Main.run(silent, "passage", model, "--from", "1", "--to", "0");
        }
        run(silent, args[0], SMALL);
        for (int n : new int[] {40, 160}) {
            Matrix near = Matrix.of(n, n, (i, j) -> i == j ? 0 : Math.pow(1.0 + Math.abs(i - j), -3));
            Matrix up = Matrix.of(n, n, (i, j) -> near.get(i, j) * (0.48 + (double) i / n));
            solveFromFiles(silent, near, near, up, n < 100 ? "mtx" : "npy");
            solveFromFiles(silent, Matrix.of(n, n, (i, j) -> i == j ? 1.01 : 0), near, Matrix.identity(n), "mtx");
        }
        trainProjection(silent);
        run(silent, args[0], LARGE_CHAINS);
        Main.run(silent, "--version");
        // The way in and out of a real run has classes of its own.
        Main.main(new String[] {"solve", Path.of(args[0], "breakdown.json").toString()});
    }

    /** Each line is a command, in which ~ stands for the folder of the examples. */
    private static void run(Console silent, String examples, String lines) {
        lines.lines()
                .forEach(line -> require(Main.run(
                        silent,
                        Stream.of(line.split(" ", -1))
                                .map(word -> word.replace("~", examples))
                                .toArray(String[]::new))));
    }

    /** With each kind of corrector. */
    private static void trainProjection(Console silent) throws IOException {
        int n = 200;
        Matrix full = Matrix.of(n, n, (i, j) -> i == j ? 0 : (1.5 + Math.sin(i * j + i)) / n);
        Matrix near = Matrix.of(n, n, (i, j) -> i == j ? 0 : Math.pow(Math.abs(i - j), -4));
        Matrix line = Matrix.of(n, n, (i, j) -> Math.abs(i - j) == 1 ? 10 : 0);
        Matrix plane =
                Matrix.of(n, n, (i, j) -> Math.abs(i - j) == 10 || (Math.abs(i - j) == 1 && i / 10 == j / 10) ? 1 : 0);
        Matrix up = Matrix.of(n, n, (i, j) -> i == j ? 0.5 + 0.8 * i / n : 0);
        for (Matrix local : List.of(full, near, line, plane)) {
            String kind = local.get(0, n - 1) > 0 ? "npy" : "mtx";
            solveFromFiles(silent, Matrix.identity(n), local, up, kind, "--method", "projection");
        }
    }

    private static void solveFromFiles(
            Console silent, Matrix down, Matrix local, Matrix up, String kind, String... options) throws IOException {
        Path folder = Files.createTempDirectory("qbd-training");
        Map<String, Matrix> blocks = Map.of("down", down, "local", local, "up", up);
        try {
            StringBuilder text = new StringBuilder("{\"time\": \"continuous\", \"boundary\": [{}]");
            for (Map.Entry<String, Matrix> block : blocks.entrySet()) {
                String name = block.getKey() + "." + kind;
                try (OutputStream out = Files.newOutputStream(folder.resolve(name))) {
                    MatrixFormat.valueOf(kind.toUpperCase(Locale.ROOT)).write(Map.of(name, block.getValue()), out);
                }
                text.append(", \"")
                        .append(block.getKey())
                        .append("\": \"")
                        .append(name)
                        .append('"');
            }
            String model =
                    Files.writeString(folder.resolve("model.json"), text + "}").toString();
            require(Main.run(
                    silent,
                    Stream.concat(
                                    Stream.of("solve", model, "--levels", "10", "--format", "json", "--repeat", "2"),
                                    Stream.of(options))
                            .toArray(String[]::new)));
            for (int run = 0; run < 2 && options.length == 0; run++) {
                require(Main.run(silent, "solve", model, "--repeat", "2"));
                require(Main.run(silent, "matrices", model, "--which", "R", "--format", "json", "--repeat", "3"));
            }
        } finally {
            try (Stream<Path> files = Files.list(folder)) {
                for (Path file : files.toList()) {
                    Files.delete(file);
                }
            }
            Files.delete(folder);
        }
    }

    private static void require(int status) {
        if (status != 0) {
            throw new IllegalStateException("a training run ended with status " + status);
        }
    }
}
