package qbd.engine.fluid;

import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.Flowing;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Workspace;

/**
 * The arrivals and services of all classes. Their work is a fluid that falls with time. It rises by a customer's whole service at its
 * arrival, while the arrivals' phase stands still.
 */
public record Traffic(Matrix d0, List<Flowing.Customers> classes) {
    int phases() {
        return d0.rows();
    }

    Matrix arrivals(int index) {
        return classes.get(index).arrivals();
    }

    /** The transitions of the arrivals' phase that bring nobody, or somebody of these classes. */
    Matrix transitions(IntPredicate with) {
        return IntStream.range(0, classes.size())
                .filter(with)
                .mapToObj(this::arrivals)
                .reduce(d0, Matrix::plus);
    }

    /** The rising phases of the first so many classes. Each class has the arrivals' phase times its service's. */
    int rising(int count) {
        return phases()
                * classes.stream()
                        .limit(count)
                        .mapToInt(each -> each.service().exits().length)
                        .sum();
    }

    /** From the arrivals' phase into the rising phases of a class. */
    Matrix entry(int index, Matrix from) {
        return Matrix.kronecker(from, Matrix.of(classes.get(index).service().start()));
    }

    Matrix service(int index) {
        return Matrix.kronecker(
                Matrix.identity(phases()), classes.get(index).service().rates());
    }

    Matrix ends(int index) {
        double[] exits = classes.get(index).service().exits();
        return Matrix.kronecker(Matrix.identity(phases()), Matrix.of(exits.length, 1, (i, _) -> exits[i]));
    }

    /**
     * The rates of the fluid, rising phases first.
     *
     * @param listed the classes that have rising phases
     * @param arriving the first of those, whose arrivals enter them
     * @param falling the transitions among the falling phases
     */
    Dense work(Workspace work, int listed, int arriving, Matrix falling) {
        int p = rising(listed);
        int n = phases();
        Dense all = work.take(p + n, p + n).clear();
        all.block(p, p, n, n).copy(falling);
        for (int index = 0; index < listed; index++) {
            int from = rising(index);
            int size = rising(index + 1) - from;
            all.block(from, from, size, size).copy(service(index));
            all.block(from, p, size, n).copy(ends(index));
            if (index < arriving) {
                all.block(p, from, n, size).copy(entry(index, arrivals(index)));
            }
        }
        return all;
    }
}
