package qbd.engine.phases;

import java.util.BitSet;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;
import qbd.internal.Entrywise;
import qbd.internal.Indexed;

/** The repeating blocks of a QBD, in generator form. */
public record Blocks(Matrix down, Matrix local, Matrix up) {
    /** A unit of time that changes every rounding error. */
    public static final double OTHER_UNIT = Math.PI / 3;

    public static Blocks of(Qbd model) {
        return new Blocks(model.down(), model.local(), model.up());
    }

    public static Blocks of(Level level) {
        return new Blocks(
                level.down().orElseThrow(),
                level.local().orElseThrow(),
                level.up().orElseThrow());
    }

    public int size() {
        return local.rows();
    }

    public List<Jump> jumps() {
        return List.of(new Jump(-1, down), new Jump(0, local), new Jump(1, up));
    }

    public Level asLevel() {
        return Level.empty().withDown(down).withLocal(local).withUp(up);
    }

    /** With all other phases made to fall straight down. */
    public Blocks fallingOutside(BitSet kept) {
        BiFunction<Matrix, Integer, Matrix> replace =
                (block, diagonal) -> Entrywise.map(block, (i, _, rate) -> kept.get(i) ? rate : 0)
                        .plus(Matrix.diagonal(Indexed.doubles(size(), i -> kept.get(i) ? 0 : diagonal)));
        return new Blocks(replace.apply(down, 1), replace.apply(local, -1), replace.apply(up, 0));
    }

    /** The same chain upside down. */
    public Blocks reversed() {
        return new Blocks(up, local, down);
    }

    /** The same chain in another unit of time. */
    public Blocks scaled(double factor) {
        UnaryOperator<Matrix> scale = a -> Entrywise.scaled(a, factor);
        return new Blocks(scale.apply(down), scale.apply(local), scale.apply(up));
    }
}
