package qbd.engine.survey;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import qbd.Matrix;
import qbd.Qbd;
import qbd.engine.graded.GradedSolver;
import qbd.engine.iterations.Iteration;
import qbd.engine.iterations.Route;
import qbd.engine.iterations.Shift;
import qbd.engine.iterations.SpectralExpansion;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.Drift;
import qbd.engine.phases.PhaseProcess;
import qbd.engine.projection.RoundKernels;
import qbd.internal.Kernel;
import qbd.linalg.factor.Gth;
import qbd.linalg.factor.Lu;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Multiplier;

/** Times the kernels on blocks like those of a solve. */
public final class KernelTimer {
    private final Workspace work;
    private final int n;
    private final double seconds;
    private final double[] exits;

    /** For blocks of size n. A kernel is called again and again until it has had this long. */
    public KernelTimer(Workspace work, int n, double seconds) {
        this.work = work;
        this.n = n;
        this.seconds = seconds;
        exits = Vectors.scaled(Vectors.ones(n), n);
    }

    private Dense noise(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        return work.take(n, n).update((_, column) -> Arrays.setAll(column, _ -> random.nextDouble()));
    }

    /** The time of one call. That of a kernel which overwrites its input includes copying it. */
    public double time(Kernel kernel) {
        try (Multiplier multiplier = new Multiplier(work)) {
            return work.thenFree(() -> mean(
                    kernel.compareTo(Kernel.SCHUR) >= 0
                            ? new RoundKernels(work, multiplier, n).call(kernel)
                            : once(call(kernel))));
        }
    }

    private static DoubleSupplier once(Runnable call) {
        return () -> {
            call.run();
            return 1;
        };
    }

    private Runnable call(Kernel kernel) {
        Dense generator = noise(0).asGenerator(exits);
        Dense target = work.copy(generator);
        return switch (kernel) {
            case PRODUCT -> () -> work.multiply(1, generator, generator, target);
            case LU -> () -> Lu.pivoted(work, target.copy(generator));
            case GTH -> () -> Gth.of(work, target.copy(generator), exits);
            case SOLVE_LEFT, SOLVE_RIGHT -> {
                Lu lu = Lu.pivoted(work, work.copy(generator));
                yield kernel == Kernel.SOLVE_LEFT
                        ? () -> lu.solveLeft(target.copy(generator))
                        : () -> lu.solveRight(target.copy(generator));
            }
            case SPARSE -> GradedSolver.sample(work, n);
            case PASS -> () -> target.add(1, generator);
            case QZ -> qz(blocks(n / 2));
            case DRIFT -> {
                List<PhaseProcess.Factors> factors = new ArrayList<>();
                PhaseProcess phases = new PhaseProcess(work, blocks(n).jumps(), factors::add);
                yield () -> Drift.of(
                        work,
                        phases.jumps(),
                        phases.classes().getFirst(),
                        factors.stream().findFirst());
            }
            default -> throw new IllegalArgumentException(kernel + " is no single operation");
        };
    }

    /** Full blocks at load 0.8. */
    private Blocks blocks(int size) {
        Matrix down = noise(1).block(0, 0, size, size).toMatrix();
        Matrix local = noise(2).block(0, 0, size, size).toMatrix();
        return Blocks.of(Qbd.continuous()
                .down(down)
                .local(Matrix.of(size, size, (i, j) -> i == j ? 0 : local.get(i, j)))
                .up(Matrix.of(size, size, (i, j) -> 0.8 * down.get(i, size - 1 - j)))
                .build());
    }

    /** QZ takes as long as its pencil makes it, so it gets that of a QBD. */
    private Runnable qz(Blocks blocks) {
        PhaseProcess phases = new PhaseProcess(work, blocks.jumps());
        Route route = new Route(SpectralExpansion.SCHEME, Shift.kindFor(phases), false, false, "");
        return () -> {
            Iteration iteration = route.start(work, blocks, phases);
            iteration.step();
            iteration.free();
        };
    }

    private double mean(DoubleSupplier call) {
        long start = System.nanoTime();
        double calls = 0;
        for (long runs = 1, done = 0; ; runs *= 2) {
            for (; done < runs; done++) {
                calls += call.getAsDouble();
            }
            double elapsed = (System.nanoTime() - start) / 1e9;
            if (elapsed >= seconds) {
                return elapsed / calls;
            }
        }
    }
}
