package qbd.linalg.sparse;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import qbd.Matrix;
import qbd.NotSolvedException;
import qbd.internal.Interruption;
import qbd.linalg.kernels.FullKernels;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;
import qbd.linalg.sparse.Dissection.Node;

/**
 * The multifrontal LU of −A, without pivoting, for all but the last vertices of a {@link Dissection}. Subtrees go to the threads of the
 * solve. Vectors are by vertex. The factors lie on the heap, and outlive the workspace unless they are {@link Keep#LEAST}.
 */
public final class SparseLu {
    /** With more entries, {@link Keep#LEAST} forgets subtrees. */
    private static final double MAX_KEPT = 32e6;

    /** Those of up to this share of the vertices. */
    private static final int FORGOTTEN_SHARE = 250;

    /** No less than what underflow can take from a sum. */
    private static final double LOST = 1e-280;

    private final Links links;
    private final Dissection tree;
    private final Keep keep;
    private final @Nullable Factors[] factors;
    private final List<Node> subtrees = new ArrayList<>();
    private final List<Node> crown = new ArrayList<>();
    private final double[][] rest;

    /** What is kept. */
    public enum Keep {
        BOTH_FACTORS,
        /** Enough for {@link #spread}, which works out the small subtrees of a large matrix again. */
        LEAST
    }

    /** A pivot is too small for a double. */
    public static final class Singular extends RuntimeException {
        private static final long serialVersionUID = 1;
        public final int vertex;

        public Singular(int vertex) {
            super(null, null, false, false);
            this.vertex = vertex;
        }
    }

    public SparseLu(Workspace work, Links links, Dissection tree, Keep keep) {
        this.links = links;
        this.tree = tree;
        this.keep = keep;
        if (tree.largestFront() > 30_000) {
            throw new NotSolvedException("a front of " + tree.largestFront() + " unknowns passes the limit of size");
        }
        work.requireHeap(bytes(tree, keep), "the factors of " + links.size() + " unknowns");
        factors = new Factors[tree.nodes()];
        divide(tree.root(), Math.max(2_000, (int)
                (0.55 * tree.size() / work.kernels().lanes())));
        double[][] left = new double[tree.nodes()][];
        inParallel(work, "eliminating", (own, node, product) -> {
            own.prepare(node);
            eliminate(own, node, product, forgotten());
            left[node.index()] = own.pop(node);
        });
        Elimination own = new Elimination(links, tree, work.kernels());
        try {
            finish(own, tree.root().children().getFirst(), left, work);
            takeChildren(own, tree.root(), left);
            own.gather(tree.root());
        } finally {
            own.front.free();
        }
        int last = tree.root().size();
        rest = new double[last][];
        Arrays.setAll(rest, i -> Arrays.copyOf(own.front.rows[i], last + 1));
    }

    /** The memory of the factors, the fronts and the vectors of a solve. */
    public static double bytes(Dissection tree, Keep keep) {
        double kept =
                keep == Keep.BOTH_FACTORS ? 1.8 * tree.entries() : keptEntries(tree.root(), forgotten(tree, keep));
        return 8 * (kept + 4.0 * tree.largestFront() * tree.largestFront()) + 48.0 * tree.size();
    }

    private static int forgotten(Dissection tree, Keep keep) {
        return keep == Keep.LEAST && tree.entries() > MAX_KEPT ? tree.size() / FORGOTTEN_SHARE : 0;
    }

    private int forgotten() {
        return forgotten(tree, keep);
    }

    private static double keptEntries(Node node, int forgotten) {
        double entries = 0;
        if (node.to() - node.first() > forgotten) {
            entries = (double) node.size() * node.front();
            for (Node child : node.children()) {
                entries += keptEntries(child, forgotten);
            }
        }
        return entries;
    }

    /** Few and large subtrees, since threads gain less from sharing one front. */
    private void divide(Node node, int most) {
        if (node.index() != tree.root().index() && node.to() - node.first() <= most) {
            subtrees.add(node);
        } else {
            node.children().forEach(child -> divide(child, most));
            crown.add(node);
        }
    }

    private interface Job {
        void run(Elimination own, Node subtree, FullKernels.Product product);
    }

    private void inParallel(Workspace work, String stage, Job job) {
        @Nullable Elimination[] lanes = new Elimination[work.kernels().lanes()];
        try {
            work.share(stage, subtrees.size(), (lane, part, product) -> {
                Elimination own = lanes[lane] != null ? lanes[lane] : new Elimination(links, tree, work.kernels());
                lanes[lane] = own;
                job.run(own, subtrees.get(part), product);
            });
        } finally {
            Arrays.stream(lanes).filter(Objects::nonNull).forEach(own -> own.front.free());
        }
    }

    private void eliminate(Elimination own, Node node, FullKernels.Product product, int forgotten) {
        for (Node child : node.children()) {
            eliminate(own, child, product, forgotten);
        }
        own.eliminate(node, product);
        if (node.to() - node.first() > forgotten) {
            factors[node.index()] = Factors.of(node, own.front, keep == Keep.BOTH_FACTORS);
        }
    }

    /** Above the subtrees the threads share each product. */
    private void finish(Elimination own, Node node, double[] @Nullable [] left, Workspace work) {
        if (left[node.index()] != null) {
            return;
        }
        node.children().forEach(child -> finish(own, child, left, work));
        takeChildren(own, node, left);
        Interruption.check();
        own.eliminate(node, (a, b, c) -> work.kernels().multiply(1, a, b, c, true));
        factors[node.index()] = Factors.of(node, own.front, keep == Keep.BOTH_FACTORS);
        left[node.index()] = own.pop(node);
    }

    private static void takeChildren(Elimination own, Node node, double[] @Nullable [] left) {
        for (Node child : node.children()) {
            own.push(Objects.requireNonNull(left[child.index()]));
            left[child.index()] = null;
        }
    }

    /** The entries among the last vertices once all others are eliminated, with zeros on the diagonal. */
    public Matrix rest() {
        return Matrix.of(rest.length, rest.length, (i, j) -> i == j ? 0 : rest[i][j]);
    }

    /** Their leaks then. */
    public double[] restLeaks() {
        return Arrays.stream(rest).mapToDouble(row -> row[rest.length]).toArray();
    }

    /** Whether all pivots are positive. If no entry is negative, that makes −A an M-matrix. */
    public boolean hasPositivePivots() {
        for (Factors each : factors) {
            for (int k = 0; each != null && k < each.pivots(); k++) {
                if (!(each.pivot(k) > 0)) {
                    return false;
                }
            }
        }
        return true;
    }

    /**
     * A solution of xA = 0.
     *
     * @param doubt the most that underflow can have taken from its sum, if no entry is negative
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Spread(double[] values, double doubt) {
        /** Refuses values that may have overflowed, and names the vertex that should have been among the last. */
        public Spread inRange() {
            if (!(Vectors.max(values) < 1e100)) {
                throw new Singular(Vectors.indexOfMax(Arrays.stream(values)
                        .map(x -> Math.abs(x) < Double.MAX_VALUE ? Math.abs(x) : 0)
                        .toArray()));
            }
            return this;
        }
    }

    /** Solves in all but the last columns, given the last entries of x. */
    public Spread spread(Workspace work, double[] last) {
        double[] x = new double[tree.size()];
        double[] doubt = new double[keep == Keep.LEAST ? x.length : 0];
        System.arraycopy(last, 0, x, tree.root().from(), last.length);
        double[] scratch = new double[tree.largestFront()];
        crown.reversed().forEach(node -> spread(node, x, doubt, scratch));
        inParallel(
                work,
                "substituting",
                (own, node, product) -> spread(own, node, product, x, doubt, new double[scratch.length]));
        return new Spread(byVertex(x), Arrays.stream(doubt).sum());
    }

    private void spread(
            Elimination own, Node node, FullKernels.Product product, double[] x, double[] doubt, double[] scratch) {
        boolean again = factors[node.index()] == null;
        if (again) {
            own.prepare(node);
            eliminate(own, node, product, -1);
            own.pop(node);
        }
        spread(node, x, doubt, scratch);
        for (Node child : node.children()) {
            spread(own, child, product, x, doubt, scratch);
        }
        if (again) {
            visitUp(node, each -> factors[each.index()] = null);
        }
    }

    private void spread(Node node, double[] x, double[] doubt, double[] scratch) {
        Factors own = factors[node.index()];
        apply(node, x, scratch, Factors::passBack, false);
        if (own != null && doubt.length > 0) {
            for (int k = 0; k < node.size(); k++) {
                doubt[node.from() + k] = LOST / own.pivot(k);
            }
            apply(node, doubt, scratch, Factors::passBack, false);
        }
    }

    private void apply(
            Node node, double[] x, double[] scratch, BiConsumer<Factors, double[]> step, boolean changesBorder) {
        Factors own = factors[node.index()];
        if (own == null) {
            return;
        }
        int s = node.size();
        int[] border = node.border();
        System.arraycopy(x, node.from(), scratch, 0, s);
        for (int k = 0; k < border.length; k++) {
            scratch[s + k] = x[border[k]];
        }
        step.accept(own, scratch);
        System.arraycopy(scratch, 0, x, node.from(), s);
        for (int k = 0; changesBorder && k < border.length; k++) {
            x[border[k]] = scratch[s + k];
        }
    }

    /** The x with x(−A) = b in all but the last columns, and zeros for the last vertices. */
    public double[] solveRow(double[] b) {
        return solve(b, Factors::passOn, Factors::passBack, 0);
    }

    /** The y with −Ay = c in all but the last rows, and this value for the last vertices. */
    public double[] solveColumn(double[] c, double last) {
        return solve(c, Factors::collect, Factors::settle, last);
    }

    private double[] solve(
            double[] given, BiConsumer<Factors, double[]> up, BiConsumer<Factors, double[]> down, double last) {
        double[] x = new double[given.length];
        for (int p = 0; p < x.length; p++) {
            x[p] = given[tree.order[p]];
        }
        double[] scratch = new double[tree.largestFront()];
        visitUp(tree.root(), node -> apply(node, x, scratch, up, true));
        Arrays.fill(x, tree.root().from(), x.length, last);
        visitDown(tree.root(), node -> apply(node, x, scratch, down, false));
        return byVertex(x);
    }

    private double[] byVertex(double[] byPlace) {
        double[] x = new double[byPlace.length];
        for (int p = 0; p < x.length; p++) {
            x[tree.order[p]] = byPlace[p];
        }
        return x;
    }

    private static void visitUp(Node node, Consumer<Node> visit) {
        for (Node child : node.children()) {
            visitUp(child, visit);
        }
        visit.accept(node);
    }

    private static void visitDown(Node node, Consumer<Node> visit) {
        visit.accept(node);
        for (Node child : node.children()) {
            visitDown(child, visit);
        }
    }

    /** The diagonal of the inverse of −A without its last vertices, which get zeros. */
    public double[] inverseDiagonal() {
        return byVertex(InverseDiagonal.of(tree, node -> Objects.requireNonNull(factors[node.index()])));
    }
}
