package qbd.engine.projection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.engine.phases.DecayRate;
import qbd.engine.phases.Jump;
import qbd.internal.CsrMatrix;
import qbd.internal.DenseStorage;
import qbd.internal.Indexed;
import qbd.internal.Kernel;
import qbd.internal.KroneckerSum;
import qbd.internal.OtherDiagonal;
import qbd.internal.Storage;
import qbd.internal.Work;
import qbd.linalg.factor.KroneckerSolver;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.rows.Operator;

/**
 * For phases that are made of independent {@link Component}s, so that each block is a Kronecker sum. That is found from
 * the entries, in whatever form they were given. The first component changes fastest.
 */
final class KroneckerCorrector implements Corrector {
    private static final int LARGEST = 64;
    private static final int SAMPLES = 8;

    /** What rounding may have made of a sum of rates. */
    private static final double SAME = 32 * Vectors.EPSILON;

    /** The share of the fastest rate that each phase leaks, so that no blend is singular. */
    private static final double SHIFT = 1e-15;

    private static final double SCHUR_WORK = 30;

    /** The time of its solves beside that of sparse factors, which read an index for each entry. */
    private static final double IN_CACHE = 0.3;

    private final List<Component> components;
    private final List<double[]> shares;
    private final boolean oneClass;
    private final double shift;
    private final int size;

    private KroneckerCorrector(Workspace work, List<Component> components, Blocks blocks) {
        this.components = components;
        size = blocks.size();
        List<Optional<double[]>> found =
                components.stream().map(each -> each.stationary(work)).toList();
        oneClass = found.stream().allMatch(Optional::isPresent);
        shares = Indexed.list(
                found.size(),
                k -> found.get(k).orElse(Vectors.ones(components.get(k).size())));
        shift = SHIFT * Math.abs(blocks.local().get(0, 0)) / components.size();
    }

    static Optional<KroneckerCorrector> of(Workspace work, Blocks blocks) {
        List<Storage> stored = new ArrayList<>();
        for (Jump jump : blocks.jumps()) {
            Storage block = jump.block().storage();
            if (block instanceof DenseStorage full && full.sparse().isEmpty()) {
                return Optional.empty();
            }
            stored.add(block instanceof DenseStorage full ? full.sparse().orElseThrow() : block);
        }
        int n = blocks.size();
        List<Component> components = new ArrayList<>();
        for (int stride = 1; stride < n; stride *= components.getLast().size()) {
            int below = stride;
            OptionalInt size = IntStream.rangeClosed(2, LARGEST)
                    .filter(each -> n / below % each == 0 && (below > 1 || each < n))
                    .filter(each -> IntStream.range(0, 3).allMatch(k -> splits(stored.get(k), below * each, k == 1)))
                    .findFirst();
            if (size.isEmpty()) {
                return Optional.empty();
            }
            components.add(new Component(
                    part(stored.get(0), stride, size.getAsInt()),
                    part(stored.get(1), stride, size.getAsInt()),
                    part(stored.get(2), stride, size.getAsInt())));
        }
        if (components.isEmpty()) {
            return Optional.empty();
        }
        List<Function<Component, double[][]>> parts = List.of(Component::down, Component::local, Component::up);
        boolean[] same = new boolean[parts.size()];
        work.share(
                "structure",
                same.length,
                (_, k, _) -> same[k] = isSum(stored.get(k), components, parts.get(k), k == 1));
        return same[0] && same[1] && same[2]
                ? Optional.of(new KroneckerCorrector(work, components, blocks))
                : Optional.empty();
    }

    /** Whether some rows are those of A ⊗ I + I ⊗ B, with B of this size. */
    private static boolean splits(Storage block, int inner, boolean local) {
        for (int sample = 1; sample <= SAMPLES; sample++) {
            int row = (int) ((block.rows() - 1) * (sample == 1 ? 1 : sample * Corrections.GOLDEN % 1));
            int low = row % inner;
            int high = row - low;
            Map<Integer, Double> miss = new HashMap<>(Map.of(row, block.get(0, 0)));
            double[] total = {Math.abs(block.get(0, 0))};
            block.row(row, (column, rate) -> {
                miss.merge(column, rate, Double::sum);
                total[0] += Math.abs(rate);
            });
            block.row(low, (column, rate) -> miss.merge(column + high, column < inner ? -rate : 0, Double::sum));
            block.row(high, (column, rate) -> miss.merge(column + low, column % inner == 0 ? -rate : 0, Double::sum));
            miss.remove(local ? row : -1);
            if (miss.values().stream().anyMatch(each -> !(Math.abs(each) <= SAME * total[0]))) {
                return false;
            }
        }
        return true;
    }

    /** From the phases in which all other components are 0. The first takes the diagonal of phase 0. */
    private static double[][] part(Storage block, int stride, int size) {
        double[][] part = new double[size][size];
        for (int i = 0; i < size; i++) {
            double[] row = part[i];
            block.row(i * stride, (column, rate) -> {
                if (column % stride == 0 && column / stride < size) {
                    row[column / stride] += rate;
                }
            });
            row[i] -= stride > 1 ? block.get(0, 0) : 0;
        }
        return part;
    }

    /** Holds the product with random weights against that of the sum. A local block's diagonal follows from the rest. */
    private static boolean isSum(
            Storage block, List<Component> components, Function<Component, double[][]> part, boolean local) {
        int n = block.rows();
        Storage given = block instanceof OtherDiagonal other && local ? other.rest() : block;
        List<KroneckerSum.Product> products = new ArrayList<>();
        int stride = 1;
        for (Component component : components) {
            CsrMatrix own = Matrix.of(part.apply(component)).storage().toCsr();
            products.add(new KroneckerSum.Product(
                    KroneckerSum.identity(n / stride / own.rows()),
                    KroneckerSum.of(own, KroneckerSum.identity(stride))));
            stride *= own.rows();
        }
        Storage sum = new KroneckerSum(products);
        double[] weights = new double[n];
        Vectors.fillWithNoise(weights, 2);
        Vectors.addTo(weights, 2, Vectors.ones(n));
        double[] wanted = Operator.times(weights, given);
        double[] found = Operator.times(weights, sum);
        double[] sizes = Vectors.largest(wanted, found);
        if (local) {
            double[] own = Operator.diagonalOf(given);
            double[] theirs = Operator.diagonalOf(sum);
            Vectors.addProducts(found, weights, Vectors.plus(own, -1, theirs));
            Vectors.addProducts(sizes, weights, Vectors.largest(own, theirs));
        }
        double[] miss = Vectors.plus(wanted, -1, found);
        return IntStream.range(0, n).allMatch(j -> Math.abs(miss[j]) <= SAME * sizes[j]);
    }

    @Override
    public Inverse inverse(Blend blend) {
        return new KroneckerSolver(
                Indexed.list(shares.size(), k -> components.get(k).factor(blend, shares.get(k), shift)))::solveRow;
    }

    @Override
    public double[] stationary(Workspace work) {
        if (!oneClass) {
            throw ProjectionSolver.notFor("its phases fall into closed classes that do not communicate");
        }
        double[] theta = {1};
        for (double[] own : shares) {
            double[] inner = theta;
            theta = Indexed.doubles(inner.length * own.length, i -> own[i / inner.length] * inner[i % inner.length]);
        }
        return theta;
    }

    @Override
    public boolean isIrreducible() {
        return shares.stream().flatMapToDouble(Arrays::stream).allMatch(share -> share > 0);
    }

    /** There the components' own growths cancel. */
    @Override
    public OptionalDouble decayRate() {
        return !isIrreducible()
                ? OptionalDouble.empty()
                : OptionalDouble.of(DecayRate.search(
                        z -> components.stream()
                                        .mapToDouble(each -> each.growth(z))
                                        .sum()
                                < 0,
                        0));
    }

    @Override
    public boolean isExact() {
        return true;
    }

    @Override
    public double factoring() {
        return SCHUR_WORK
                * components.stream()
                        .mapToDouble(each -> Math.pow(each.size(), 3))
                        .sum();
    }

    @Override
    public double solving() {
        return 2.5 * size * components.stream().mapToInt(Component::size).sum();
    }

    @Override
    public Work work(double inverses, double uses, int phases) {
        Work all = Corrector.super.work(0, IN_CACHE * uses, phases);
        for (Component component : components) {
            all = all.and(inverses, Kernel.SCHUR, component.size());
        }
        return all;
    }

    @Override
    public boolean isCheap() {
        return factoring() <= solving();
    }

    @Override
    public double bytes() {
        return 48.0 * LARGEST * LARGEST * components.size();
    }

    @Override
    public String description() {
        return components.size() + " independent components";
    }
}
