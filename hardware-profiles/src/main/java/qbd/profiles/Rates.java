package qbd.profiles;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;
import qbd.Backend;
import qbd.internal.Speed;

/** The speed of one backend on one number of threads. Immutable. */
public final class Rates {
    final Speed speed;

    Rates(Speed speed) {
        this.speed = speed;
    }

    /** {@return the backend} */
    public Backend backend() {
        return speed.backend();
    }

    /** {@return what it runs on, in words} */
    public String description() {
        return speed.description();
    }

    /** {@return the threads} */
    public int threads() {
        return speed.threads();
    }

    /** {@return how far the repeated timings of a kernel lay apart, as a share of their median} */
    public double spread() {
        return speed.spread();
    }

    /** {@return the multiply-adds a second of the product, at its best size} */
    public double peak() {
        return speed.peak();
    }

    /** {@return the bytes a second that a pass over a large block reads and writes} */
    public double bandwidth() {
        return speed.bandwidth();
    }

    /** {@return for each kernel, the seconds of one call by its size} */
    public Map<String, NavigableMap<Integer, Double>> seconds() {
        Map<String, NavigableMap<Integer, Double>> all = new LinkedHashMap<>();
        speed.times().forEach((kernel, times) -> all.put(kernel.key(), Collections.unmodifiableNavigableMap(times)));
        return all;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Rates rates && speed.equals(rates.speed);
    }

    @Override
    public int hashCode() {
        return speed.hashCode();
    }

    /** {@return its backend and threads, such as {@code native x2}} */
    @Override
    public String toString() {
        return backend() + " x" + threads();
    }
}
