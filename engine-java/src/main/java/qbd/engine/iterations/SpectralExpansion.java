package qbd.engine.iterations;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import qbd.Eigenvalue;
import qbd.Method;
import qbd.NotSolvedException;
import qbd.internal.Kernel;
import qbd.internal.Work;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Pencil;
import qbd.linalg.kernels.Workspace;

/**
 * Spectral expansion (Chakka, 1995) by QZ, in one step. The modes are used through their Schur basis and never as
 * single eigenvectors, so zero, infinite, complex and defective eigenvalues need no care.
 */
public final class SpectralExpansion implements Iteration {
    public static final Scheme SCHEME = Scheme.of(
                    Method.SPECTRAL_EXPANSION,
                    SpectralExpansion::new,
                    Scheme.Convergence.DIRECT,
                    Work.of(1, Kernel.QZ).onBlocksOf(2),
                    Work.of(1, Kernel.LU).and(1, Kernel.SOLVE_RIGHT).and(1, Kernel.PRODUCT))
            .with(Scheme.Held.PENCIL, Scheme.Needs.NOTHING);

    private final Workspace work;
    private final Companion companion;
    private final Pencil pencil;
    private final int n;

    public SpectralExpansion(Workspace work, Shift blocks) {
        this.work = work;
        companion = Companion.of(work, blocks);
        n = companion.phases();
        pencil = new Pencil(companion.a(), companion.b(), work.take(2 * n, 2 * n), work.take(2 * n, 3));
    }

    @Override
    public double step() {
        work.count(Kernel.QZ, pencil.a(), 2.0 * n);
        if (!Double.isFinite(pencil.a().norm() + pencil.b().norm())
                || !work.kernels().qz(pencil)) {
            return Double.NaN;
        }
        Dense values = pencil.values();
        boolean[] inner = new boolean[2 * n];
        IntStream.range(0, 2 * n)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        i -> Math.hypot(values.get(i, 0), values.get(i, 1)) / Math.abs(values.get(i, 2))))
                .limit(n)
                .forEach(i -> inner[i] = true);
        if (work.kernels().reorder(pencil, inner) != n) {
            throw new NotSolvedException("spectral-expansion lost its accuracy: the eigenvalues of G and of R are too"
                    + " close to be told apart. Try the default method");
        }
        return 0;
    }

    @Override
    public Dense censored() {
        return companion.censored(pencil.z().columnRange(0, n));
    }

    /** R's eigenvalues are the reciprocals of the outer roots. */
    @Override
    public List<Eigenvalue> eigenvalues() {
        List<Eigenvalue> all = new ArrayList<>();
        for (int i = n; i < 2 * n; i++) {
            double real = pencil.values().get(i, 0);
            double imaginary = pencil.values().get(i, 1);
            double factor = pencil.values().get(i, 2) / (real * real + imaginary * imaginary);
            all.add(new Eigenvalue(factor * real + 0, 0 - factor * imaginary));
        }
        all.sort(Comparator.comparingDouble(Eigenvalue::modulus)
                .thenComparingDouble(Eigenvalue::imaginary)
                .reversed());
        if (companion.blocks().movesR()) {
            all.removeLast();
            all.addFirst(new Eigenvalue(1, 0));
        }
        return List.copyOf(all);
    }

    @Override
    public boolean doubles() {
        return true;
    }

    @Override
    public void free() {
        work.free(pencil.a(), pencil.b(), pencil.z(), pencil.values());
    }
}
