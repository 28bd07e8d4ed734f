package qbd.bench;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import qbd.Backend;
import qbd.internal.CsrMatrix;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.Dissection;
import qbd.linalg.sparse.Links;
import qbd.linalg.sparse.SparseLu;

/** The sparse factorisation beside UMFPACK, which Octave's backslash calls. Each orders, factors and solves the same system. */
final class Factoring {
    private Factoring() {}

    static void run() throws IOException, InterruptedException {
        compare("a strip, as graded levels give", 64, 8_192, true);
        compare("a square", 600, 600, false);
    }

    private static void compare(String name, int width, int height, boolean diagonals)
            throws IOException, InterruptedException {
        int n = width * height;
        SplittableRandom random = new SplittableRandom(1);
        CsrMatrix.Builder transitions = new CsrMatrix.Builder(n, n);
        for (int i = 0; i < n; i++) {
            for (int step = 0; step < 9; step++) {
                int x = i % width + step % 3 - 1;
                int y = i / width + step / 3 - 1;
                if (step != 4 && (diagonals || step % 2 == 1) && x >= 0 && x < width && y >= 0 && y < height) {
                    transitions.add(i, y * width + x, random.nextDouble());
                }
            }
        }
        CsrMatrix rates = transitions.build();
        double[] leaks = Vectors.scaled(Vectors.ones(n), 1e-3);
        List<int[]> coordinates = List.of(
                IntStream.range(0, n).map(i -> i % width).toArray(),
                IntStream.range(0, n).map(i -> i / width).toArray());
        double best = Double.POSITIVE_INFINITY;
        double sum = 0;
        for (int run = 0; run < 3; run++) {
            long start = System.nanoTime();
            sum = Ratios.inWorkspace(Backend.NATIVE, Runtime.getRuntime().availableProcessors(), work -> {
                Links links = Links.of(rates, leaks);
                Dissection order = new Dissection(work, links, coordinates, new BitSet(), Double.MAX_VALUE);
                return Vectors.sum(new SparseLu(work, links, order, SparseLu.Keep.BOTH_FACTORS).solveRow(leaks));
            });
            best = Math.min(best, (System.nanoTime() - start) / 1e9);
        }
        System.out.printf(
                Locale.ROOT,
                "%s, %d unknowns: qbd %.2f s, sum %.6f; UMFPACK %s%n",
                name,
                n,
                best,
                sum,
                inOctave(rates));
    }

    private static String inOctave(CsrMatrix rates) throws IOException, InterruptedException {
        ByteBuffer triplets = ByteBuffer.allocate(24 * rates.values().length).order(ByteOrder.nativeOrder());
        rates.forEach((i, j, rate) -> triplets.putDouble(i + 1).putDouble(j + 1).putDouble(rate));
        Path file = Files.write(Files.createTempFile("qbd-factoring", ".bin"), triplets.array());
        String script = """
            t = fread(fopen('%s'), [3, Inf], 'double'); Q = sparse(t(1, :), t(2, :), t(3, :)); n = rows(Q);
            A = (spdiags(sum(Q, 2) + 1e-3, 0, n, n) - Q)'; best = Inf;
            for run = 1:2, tic; x = A \\ (1e-3 * ones(n, 1)); best = min(best, toc); end
            printf('%%.2f s, sum %%.6f', best, sum(x))""".formatted(file);
        Process octave = new ProcessBuilder("octave-cli", "--quiet", "--norc", "--eval", script).start();
        String printed = new String(octave.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        octave.waitFor();
        Files.delete(file);
        return printed;
    }
}
