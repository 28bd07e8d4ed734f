package qbd.linalg.sparse;

import java.util.Arrays;
import java.util.function.Function;
import qbd.internal.Interruption;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.sparse.Dissection.Node;

/** The diagonal of an inverse from sparse factors (Erisman and Tinney, as in King, 1979, section 3.1), without subtraction. */
final class InverseDiagonal {
    private InverseDiagonal() {}

    /** By place. */
    static double[] of(Dissection tree, Function<Node, Factors> factors) {
        double[] diagonal = new double[tree.size()];
        descend(tree.root(), new double[tree.root().size()][tree.root().size()], factors, diagonal);
        return diagonal;
    }

    /** Takes the inverse on a node's whole front. */
    private static void descend(Node node, double[][] inverse, Function<Node, Factors> factors, double[] diagonal) {
        Interruption.check();
        for (Node child : node.children()) {
            int s = child.size();
            int[] map = Arrays.stream(child.border())
                    .map(p -> p < node.to() ? p - node.from() : node.size() + Arrays.binarySearch(node.border(), p))
                    .toArray();
            double[][] own = new double[child.front()][child.front()];
            for (int i = 0; i < map.length; i++) {
                for (int j = 0; j < map.length; j++) {
                    own[s + i][s + j] = inverse[map[i]][map[j]];
                }
            }
            for (int k = s - 1; k >= 0; k--) {
                addPivot(own, k, factors.apply(child));
                diagonal[child.from() + k] = own[k][k];
            }
            descend(child, own, factors, diagonal);
        }
    }

    /** Finds row and column k from the later ones. */
    private static void addPivot(double[][] inverse, int k, Factors factors) {
        int size = inverse.length;
        double[] multipliers = new double[size];
        for (int i = k + 1; i < size; i++) {
            multipliers[i] = factors.lower()[i * factors.pivots() + k];
        }
        inverse[k][k] = 1 / factors.pivot(k);
        for (int i = k + 1; i < size; i++) {
            inverse[i][k] = Vectors.dot(inverse[i], k + 1, multipliers, k + 1, size - k - 1);
            Vectors.addTo(inverse[k], factors.above(k, i) / factors.pivot(k), inverse[i], k, size);
        }
    }
}
