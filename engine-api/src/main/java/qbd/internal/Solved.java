package qbd.internal;

import java.util.function.Function;
import java.util.function.UnaryOperator;

/** A result with its diagnostics. */
public record Solved<T>(T value, Diagnostics diagnostics) {
    public <U> Solved<U> map(Function<? super T, ? extends U> change) {
        return new Solved<>(change.apply(value), diagnostics);
    }

    public Solved<T> with(UnaryOperator<Diagnostics> change) {
        return new Solved<>(value, change.apply(diagnostics));
    }
}
