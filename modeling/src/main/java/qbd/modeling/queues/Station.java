package qbd.modeling.queues;

import java.util.List;
import java.util.Optional;
import qbd.ClassQueue;

/**
 * A queue as it was written, with its true times in place of fits. {@link Long#MAX_VALUE} stands for no limit.
 *
 * @param classes in order of priority; one without a name if the queue has none
 */
public record Station(
        List<Station.Traffic> classes, ClassQueue.Order order, long servers, long capacity, long population) {
    /**
     * One class of customers.
     *
     * @param queue the same alone, as the exact methods take it
     */
    public record Traffic(String name, TimeLaw gaps, TimeLaw service, Optional<TimeLaw> patience, Queue queue) {
        public Traffic named(String other) {
            return new Traffic(other, gaps, service, patience, queue);
        }

        /** The servers that it would keep busy. */
        public double work() {
            return service.mean() / gaps.mean();
        }
    }

    public boolean hasClasses() {
        return !classes.getFirst().name.isEmpty();
    }

    public boolean isImpatient() {
        return classes.getFirst().patience.isPresent();
    }

    /** Whether nothing but the servers keeps the queue from growing. */
    public boolean canOverload() {
        return servers < Long.MAX_VALUE && capacity == Long.MAX_VALUE && !isImpatient();
    }

    public double work() {
        return classes.stream().mapToDouble(Traffic::work).sum();
    }
}
