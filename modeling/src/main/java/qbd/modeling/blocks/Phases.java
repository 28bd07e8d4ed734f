package qbd.modeling.blocks;

import java.util.List;
import java.util.Optional;
import qbd.SparseChain;

/** What the levels and phases of a model stand for in its source. */
public interface Phases {
    /** The level is {@code L}, and the phase, from 1, is {@code P}. */
    Phases PLAIN = (level, phase) -> new double[] {(double) level, phase + 1};

    /** The values of the source's variables in a state. */
    double[] variables(long level, int phase);

    /** The chain on those variables, unless they are just the level and the phase of the blocks. */
    default Optional<SparseChain> chain() {
        return Optional.empty();
    }

    /** These phases, for a model whose transitions are no longer those of {@link #chain}. */
    default Phases withoutChain() {
        return this;
    }

    /** Which of them goes up with the level. */
    default int levelVariable() {
        return 0;
    }

    /** The number by which the source knows a phase, from 0. A level has only the phases that are reached. */
    default int number(long level, int phase) {
        return phase;
    }

    /** Whether any phase has another number than its place in its level. */
    default boolean isRenumbered() {
        return false;
    }

    /** If they are renumbered: the highest number, from 0. */
    default int highestNumber() {
        return 0;
    }

    /** Whether any level has a phase of this number. */
    default boolean isUsed(int number) {
        return true;
    }

    /** What each number stands for, if the source does not number its phases. */
    default List<String> names() {
        return List.of();
    }
}
