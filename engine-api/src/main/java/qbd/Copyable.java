package qbd;

import java.util.function.Consumer;

/** The settings of an immutable object, which are changed only on a copy that nobody else has seen. */
abstract class Copyable<T extends Copyable<T>> implements Cloneable {
    @SuppressWarnings("unchecked") // A clone has the class of its original.
    final T changed(Consumer<T> change) {
        try {
            T copy = (T) clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new IllegalStateException(e);
        }
    }
}
