package qbd.analysis.direct;

import java.util.Arrays;
import java.util.function.Predicate;

/** Customers by the time of their next event, earliest first. A binary heap that keeps the times in an array of their own. */
final class Agenda {
    private double[] times = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
    private Customer[] customers = new Customer[2];
    private int size;

    /** One customer in the system. */
    static final class Customer {
        final int kind;
        final double arrived;

        /** When its service last began, and what is then left of it; NaN before the first time. */
        double began = Double.NaN;

        double left;
        int server;
        boolean gone;

        Customer(int kind, double arrived) {
            this.kind = kind;
            this.arrived = arrived;
        }

        boolean hasBegun() {
            return !Double.isNaN(began);
        }
    }

    int size() {
        return size;
    }

    /** Infinite if it is empty. */
    double next() {
        return times[0];
    }

    Customer get(int place) {
        return customers[place];
    }

    void add(double time, Customer customer) {
        if (size + 1 == times.length) {
            times = Arrays.copyOf(times, 2 * times.length);
            Arrays.fill(times, size, times.length, Double.POSITIVE_INFINITY);
            customers = Arrays.copyOf(customers, times.length);
        }
        rise(size++, time, customer);
    }

    private void rise(int from, double time, Customer customer) {
        int at = from;
        for (int parent = (at - 1) >> 1; at > 0 && times[parent] > time; parent = (at - 1) >> 1) {
            times[at] = times[parent];
            customers[at] = customers[parent];
            at = parent;
        }
        times[at] = time;
        customers[at] = customer;
    }

    /** The gap sinks to the bottom, which takes no branch that chance decides, and the last entry rises from there. */
    Customer remove(int place) {
        Customer removed = customers[place];
        double time = times[--size];
        Customer last = customers[size];
        times[size] = Double.POSITIVE_INFINITY;
        if (place < size) {
            int at = place;
            for (int child = 2 * at + 1; child < size; child = 2 * at + 1) {
                child += (int) (Double.doubleToRawLongBits(times[child + 1] - times[child]) >>> 63);
                times[at] = times[child];
                customers[at] = customers[child];
                at = child;
            }
            rise(at, time, last);
        }
        return removed;
    }

    Agenda keeping(Predicate<Customer> wanted) {
        Agenda kept = new Agenda();
        for (int place = 0; place < size; place++) {
            if (wanted.test(customers[place])) {
                kept.add(times[place], customers[place]);
            }
        }
        return kept;
    }
}
