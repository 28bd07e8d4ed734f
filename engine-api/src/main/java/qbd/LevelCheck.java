package qbd;

import java.util.Optional;
import java.util.function.LongToIntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import qbd.BlockCheck.Named;

/**
 * The blocks of one level of a QBD as they were given.
 *
 * @param down absent at level 0
 * @param up absent at a last level that loses no transitions
 */
record LevelCheck(long level, Optional<Named> down, Named local, Optional<Named> up, boolean isLast) {
    /** Checks the shapes, given the number of phases of each neighbour. */
    void shapes(LongToIntFunction phases) {
        down.ifPresent(block -> shape(block, level - 1, phases));
        up.ifPresent(block -> shape(block, isLast ? level : level + 1, phases));
    }

    private void shape(Named block, long to, LongToIntFunction phases) {
        BlockCheck.shape(block, level, BlockCheck.phases(local), to, phases.applyAsInt(to));
    }

    /** Checks the entries. The result builds the level in generator form, which takes a copy of its local block. */
    Supplier<Level> entries(BlockCheck check, String hint) {
        double[] diagonal = check.diagonal(
                "level " + level,
                local,
                Stream.concat(down.stream(), up.stream()).toList(),
                hint);
        Matrix below = down.map(Named::block).orElse(null);
        if (isLast && up.isPresent()) {
            Level folded = new Level(
                    below,
                    local.block()
                            .plus(up.get().block())
                            .balancedWith(down.stream().map(Named::block).toList()),
                    null);
            return () -> folded;
        }
        return () -> new Level(
                below,
                local.block().withDiagonal(diagonal),
                up.map(Named::block).orElse(null));
    }
}
