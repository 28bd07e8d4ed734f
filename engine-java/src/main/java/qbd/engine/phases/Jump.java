package qbd.engine.phases;

import java.util.List;
import qbd.BatchQbd;
import qbd.Matrix;

/** The repeating transitions that change the level by this much. The block of no change is in generator form. */
public record Jump(int levels, Matrix block) {
    /** The repeating transitions of a model. */
    public static List<Jump> all(BatchQbd model) {
        return model.jumps().entrySet().stream()
                .map(transition -> new Jump(transition.getKey(), transition.getValue()))
                .toList();
    }
}
