package qbd.internal;

import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** A sum of Kronecker products of one shape. Any other matrix counts as its product with a single 1. */
public record KroneckerSum(List<Product> products) implements Storage {
    public record Product(Storage outer, Storage inner) {}

    public static KroneckerSum of(Storage outer, Storage inner) {
        return new KroneckerSum(List.of(new Product(listed(outer), listed(inner))));
    }

    /** A factor's rows are read many times over. */
    private static Storage listed(Storage factor) {
        return factor instanceof DenseStorage dense && dense.sparse().isPresent()
                ? dense.sparse().get()
                : factor;
    }

    public static List<Product> productsOf(Storage any) {
        return any instanceof KroneckerSum sum ? sum.products : of(identity(1), any).products;
    }

    public static Storage identity(int size) {
        Memory.requireHeap(8.0 * size, "an identity of " + size + " rows");
        return new BandedStorage(size, new int[1], new double[][] {
            DoubleStream.generate(() -> 1).limit(size).toArray()
        });
    }

    @Override
    public int rows() {
        return products.getFirst().outer.rows() * products.getFirst().inner.rows();
    }

    @Override
    public int columns() {
        return products.getFirst().outer.columns() * products.getFirst().inner.columns();
    }

    @Override
    public double get(int row, int column) {
        double sum = 0;
        for (Product each : products) {
            int height = each.inner.rows();
            int width = each.inner.columns();
            sum += each.outer.get(row / height, column / width) * each.inner.get(row % height, column % width);
        }
        return sum;
    }

    @Override
    public void row(int row, Terms terms) {
        for (Product each : products) {
            int height = each.inner.rows();
            int width = each.inner.columns();
            each.outer.row(
                    row / height,
                    (block, factor) -> each.inner.row(
                            row % height, (column, value) -> terms.add(block * width + column, factor * value)));
        }
    }

    @Override
    public double terms() {
        return products.stream()
                .mapToDouble(each -> each.outer.terms() * each.inner.terms())
                .sum();
    }

    @Override
    public Storage transposed() {
        return new KroneckerSum(products.stream()
                .map(each -> new Product(each.outer.transposed(), each.inner.transposed()))
                .toList());
    }

    /** (AB) ⊗ (CD) is (A ⊗ C)(B ⊗ D). */
    @Override
    public Optional<LowRankStorage> factors() {
        Product only = products.getFirst();
        if (products.size() > 1
                || (only.outer.factors().isEmpty() && only.inner.factors().isEmpty())) {
            return Optional.empty();
        }
        LowRankStorage outer = asProduct(only.outer);
        LowRankStorage inner = asProduct(only.inner);
        return Optional.of(new LowRankStorage(of(outer.left(), inner.left()), of(outer.right(), inner.right())));
    }

    private static LowRankStorage asProduct(Storage factor) {
        return factor.factors().orElseGet(() -> new LowRankStorage(factor, identity(factor.columns())));
    }
}
