package qbd.internal;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Immutable lists from others. */
public final class Lists {
    private Lists() {}

    public static <T> List<T> concat(Collection<? extends T> first, Collection<? extends T> then) {
        return Stream.<T>concat(first.stream(), then.stream()).toList();
    }
}
