package qbd;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import qbd.internal.Flowing;
import qbd.internal.Law;
import qbd.internal.Lists;
import qbd.internal.RowSums;
import qbd.internal.Text;

/** One server, and classes of customers that one Markovian process brings, each with its own phase-type service. Immutable. */
public final class ClassQueue {
    final Matrix d0;
    final List<Flowing.Customers> classes;
    final Order order;

    /** Who is served next. Within a class it is always the one who came first. */
    public enum Order {
        /** Whoever came first, of any class. */
        FIRST_COME,
        /** The earliest class that waits, once the service in progress has ended. */
        PRIORITY,
        /** The earliest class at once. A service that is interrupted goes on later from where it was. */
        PREEMPTIVE;

        @Override
        public String toString() {
            return Text.key(this);
        }
    }

    private ClassQueue(Matrix d0, List<Flowing.Customers> classes, Order order) {
        this.d0 = d0;
        this.classes = classes;
        this.order = order;
    }

    /**
     * {@return a queue without classes so far} The matrix is D0, the transitions of the arrivals' phase that bring nobody. For Poisson arrivals it is
     * one zero. A diagonal of zeros is filled in.
     *
     * @throws InvalidInputException unless it is a square matrix of rates
     */
    public static ClassQueue of(Order order, Matrix withoutArrival) {
        return new ClassQueue(
                Flowing.rates("D0", withoutArrival, withoutArrival.rows(), withoutArrival.rows(), true),
                List.of(),
                Objects.requireNonNull(order));
    }

    /**
     * {@return this queue with one more class, of lower priority than the others}
     *
     * @param arrivals the transitions of the arrivals' phase that bring one of its customers
     * @param start the probabilities of the phases in which a service starts
     * @param service the generator of those phases, whose rows lack the rate at which it ends
     * @throws InvalidInputException if the sizes differ, or these are no rates and probabilities
     */
    public ClassQueue withClass(Matrix arrivals, double[] start, Matrix service) {
        String name = "class " + (classes.size() + 1);
        Flowing.rates("the arrivals of " + name, arrivals, d0.rows(), d0.rows(), false);
        Flowing.rates("the start of " + name, Matrix.of(start), 1, service.rows(), false);
        Flowing.rates("the service of " + name, service, start.length, start.length, true);
        double sum = Arrays.stream(start).sum();
        if (!(Math.abs(sum - 1) <= 1e-8)) {
            throw new InvalidInputException(
                    "the start of " + name + " adds up to " + Text.number(sum, 9) + ", not to 1");
        }
        Law.PhaseType time = new Law.PhaseType(
                Arrays.stream(start).map(p -> p / sum).toArray(),
                Flowing.offDiagonal(service),
                Flowing.exits("the service of " + name, service, new double[start.length], false));
        return new ClassQueue(d0, Lists.concat(classes, List.of(new Flowing.Customers(arrivals, time))), order);
    }

    /** The transitions without an arrival, once all classes are known. */
    Matrix checkedD0() {
        Matrix all = classes.stream()
                .map(Flowing.Customers::arrivals)
                .reduce(Matrix::plus)
                .orElseThrow(() -> new InvalidInputException("the queue needs at least one class"));
        Flowing.exits("D0 with the arrivals", d0, RowSums.sum(all), true);
        return Flowing.offDiagonal(d0);
    }
}
