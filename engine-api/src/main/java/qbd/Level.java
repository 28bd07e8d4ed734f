package qbd;

import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The blocks of one level: the transitions out of it, with a row for each of its phases. Immutable. Where it is given to a
 * {@link Qbd.Builder}, a block that is left out is the repeating one.
 */
public final class Level {
    private static final Level EMPTY = new Level(null, null, null);

    private final @Nullable Matrix down;
    private final @Nullable Matrix local;
    private final @Nullable Matrix up;

    Level(@Nullable Matrix down, @Nullable Matrix local, @Nullable Matrix up) {
        this.down = down;
        this.local = local;
        this.up = up;
    }

    /** {@return a level with no block of its own} */
    public static Level empty() {
        return EMPTY;
    }

    /** {@return this level with its own transitions to the level below} */
    public Level withDown(Matrix block) {
        return new Level(Objects.requireNonNull(block), local, up);
    }

    /** {@return this level with its own transitions within it} */
    public Level withLocal(Matrix block) {
        return new Level(down, Objects.requireNonNull(block), up);
    }

    /** {@return this level with its own transitions to the level above} */
    public Level withUp(Matrix block) {
        return new Level(down, local, Objects.requireNonNull(block));
    }

    /** {@return the transitions to the level below} */
    public Optional<Matrix> down() {
        return Optional.ofNullable(down);
    }

    /** {@return the transitions within the level} */
    public Optional<Matrix> local() {
        return Optional.ofNullable(local);
    }

    /** {@return the transitions to the level above} */
    public Optional<Matrix> up() {
        return Optional.ofNullable(up);
    }
}
