package qbd.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.SparseChain;

/** Models for tests. */
public final class Models {
    private Models() {}

    /** The kinds of random block. */
    public enum Shape {
        DENSE,
        /** Mostly zeros, so that up and down are singular. */
        SPARSE,
        /** The phase changes only with the level, around a cycle. */
        PERIODIC,
        /** The first phases are left for good in the repeating levels, and entered again from level 0. */
        REDUCIBLE,
        /** Rates over twelve orders of magnitude. */
        STIFF,
        /** Two groups of phases that rarely meet. */
        SLOW_SWITCHING
    }

    public static Matrix row(double... entries) {
        return Matrix.of(entries);
    }

    public static Matrix square(double... entries) {
        int n = (int) Math.round(Math.sqrt(entries.length));
        return Matrix.of(n, n, (i, j) -> entries[i * n + j]);
    }

    public static Matrix scaled(Matrix a, double factor) {
        return Matrix.of(a.rows(), a.columns(), (i, j) -> factor * a.get(i, j));
    }

    public static Matrix offDiagonal(Matrix a) {
        return Matrix.of(a.rows(), a.columns(), (i, j) -> i == j ? 0 : a.get(i, j));
    }

    public static Qbd.Builder of(Matrix down, Matrix local, Matrix up) {
        return Qbd.continuous().down(down).local(local).up(up);
    }

    public static Qbd.Builder singleServer(double arrival, double service) {
        return of(row(service), row(0), row(arrival));
    }

    /** M/Ek/1 with mean service time 1. */
    public static Qbd.Builder erlang(int stages, double arrival) {
        return of(
                        Matrix.of(stages, stages, (i, j) -> i == stages - 1 && j == 0 ? stages : 0),
                        Matrix.of(stages, stages, (i, j) -> j == i + 1 ? stages : 0),
                        Matrix.of(stages, stages, (i, j) -> i == j ? arrival : 0))
                .boundary(
                        Level.empty().withLocal(row(0)).withUp(Matrix.of(1, stages, (_, j) -> j == 0 ? arrival : 0)),
                        Level.empty().withDown(Matrix.of(stages, 1, (i, _) -> i == stages - 1 ? stages : 0)));
    }

    /** Tran and Do (2000), section 5.2. */
    public static Qbd.Builder breakdown(int processors, double arrival) {
        int n = processors + 1;
        double[][] local = new double[n][n];
        for (int i = 0; i < processors; i++) {
            local[i][i + 1] += 0.1 * (processors - i);
            local[i][processors] += 0.1;
            local[i + 1][i] += 0.05 * (i + 1);
            local[i + 1][0] += 0.05;
        }
        IntFunction<Matrix> served = jobs -> Matrix.of(n, n, (i, j) -> i == j ? Math.min(i, jobs) : 0);
        return of(served.apply(processors), Matrix.of(local), Matrix.of(n, n, (i, j) -> i == j ? arrival : 0))
                .boundary(IntStream.range(0, processors)
                        .mapToObj(jobs ->
                                jobs == 0 ? Level.empty() : Level.empty().withDown(served.apply(jobs)))
                        .toList());
    }

    public static Matrix random(SplittableRandom random, int rows, int columns) {
        return Matrix.of(rows, columns, (_, _) -> random.nextDouble(0.01, 1));
    }

    /** Dense blocks whose rows up sum to exactly the load times those down, so that the level is an M/M/1 queue. */
    public static Qbd disguisedSingleServer(int n, double load) {
        SplittableRandom random = new SplittableRandom(n);
        double[] weights = random.ints(n, 1, 100).asDoubleStream().toArray();
        return of(
                        Matrix.of(n, n, (i, j) -> weights[(i + j) % n]),
                        offDiagonal(random(random, n, n)),
                        Matrix.of(n, n, (i, j) -> load * weights[(3 * i + n - j) % n]))
                .build();
    }

    /** Random repeating blocks at this load, over a random boundary whose levels differ in size. */
    public static Qbd.Builder random(long seed, Shape shape, int n, double load) {
        SplittableRandom random = new SplittableRandom(seed);
        Matrix down = block(random, shape, n, -1);
        Matrix local = offDiagonal(block(random, shape, n, 0));
        Matrix up = block(random, shape, n, 1);
        for (int round = 0; round < 200 && Math.abs(load(down, local, up) / load - 1) > 4e-16; round++) {
            up = scaled(up, load / load(down, local, up));
            if (Arrays.stream(up.toArray()).flatMapToDouble(Arrays::stream).anyMatch(rate -> rate > 1e6)) {
                // No rate up gives these blocks this load.
                return random(random.nextLong(), shape, n, load);
            }
        }
        List<Level> boundary = new ArrayList<>();
        int[] sizes = IntStream.concat(random.ints(random.nextInt(3), 1, 5), IntStream.of(n, n))
                .toArray();
        for (int k = 0; k < sizes.length - 1; k++) {
            Level level = Level.empty()
                    .withLocal(offDiagonal(random(random, sizes[k], sizes[k])))
                    .withUp(random(random, sizes[k], sizes[k + 1]));
            boundary.add(k == 0 ? level : level.withDown(random(random, sizes[k], sizes[k - 1])));
        }
        return of(down, local, up).boundary(boundary);
    }

    private static Matrix block(SplittableRandom random, Shape shape, int n, int jump) {
        double rare = Math.pow(10, -random.nextInt(4, 13));
        return Matrix.of(n, n, (i, j) -> {
            double rate = random.nextDouble(0.1, 1);
            boolean cycle = j == (i + 1) % n;
            return switch (shape) {
                case DENSE -> rate;
                case SPARSE -> (jump == 0 ? cycle : i == n - 1 && j == 0) || random.nextInt(5) == 0 ? rate : 0;
                case PERIODIC -> jump != 0 && cycle ? rate : 0;
                case REDUCIBLE -> i >= n / 2 && j < n / 2 ? 0 : rate;
                case STIFF ->
                    rate * (jump == 0 ? Math.pow(10, random.nextInt(-6, 7)) : Math.pow(10, -random.nextInt(4)));
                case SLOW_SWITCHING -> (i < n / 2) == (j < n / 2) ? rate : jump == 0 ? rare * rate : 0;
            };
        });
    }

    private static double load(Matrix down, Matrix local, Matrix up) {
        Decimals falls = Decimals.of(down);
        Decimals rises = Decimals.of(up);
        Decimals theta = Reference.local(
                        Level.empty().withDown(down).withLocal(local).withUp(up))
                .plus(falls)
                .plus(rises)
                .nullVector();
        return theta.times(rises)
                .sum()
                .divide(theta.times(falls).sum(), Decimals.DIGITS)
                .doubleValue();
    }

    /** The same model as a chain on the level and the phase. */
    public static SparseChain asChain(Qbd model) {
        SparseChain.Moves transitions = (state, sink) -> {
            Level level = model.level(state[0]);
            List<Optional<Matrix>> blocks = List.of(level.down(), level.local(), level.up());
            for (int jump = -1; jump <= 1; jump++) {
                Matrix block = blocks.get(jump + 1).orElse(null);
                for (int j = 0; block != null && j < block.columns(); j++) {
                    sink.to(Math.max(0, block.get(state[1], j)), state[0] + jump, j);
                }
            }
        };
        int[] start = {0, 0};
        return (model.lastLevel().isPresent()
                        ? SparseChain.finite(start, transitions)
                        : SparseChain.infinite(start, transitions))
                .withLevel(0);
    }
}
