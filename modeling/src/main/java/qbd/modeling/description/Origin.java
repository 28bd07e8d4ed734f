package qbd.modeling.description;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import qbd.modeling.changes.BlockChanges;
import qbd.modeling.changes.Changes;

/**
 * What stands behind a model that was read.
 *
 * @param derivatives gives the derivatives of its rates by some of its constants
 * @param release ends a process that serves its levels, after which the model is of no more use
 * @param assumptions what a reader had to guess
 */
public record Origin(
        List<Path> files,
        Function<List<String>, Changes> derivatives,
        Runnable release,
        List<String> assumptions,
        QueueInput input,
        ChainInput chain) {
    /** Of something that is not differentiated. */
    public static final Origin NONE = of(_ -> new BlockChanges(List.of()));

    public Origin(List<Path> files, Function<List<String>, Changes> derivatives, Runnable release) {
        this(files, derivatives, release, List.of(), QueueInput.NONE, ChainInput.NONE);
    }

    public static Origin of(Function<List<String>, Changes> derivatives) {
        return new Origin(List.of(), derivatives, () -> {});
    }

    public Origin from(List<Path> sources) {
        return new Origin(List.copyOf(sources), derivatives, release, assumptions, input, chain);
    }

    public Origin assuming(List<String> guesses) {
        return new Origin(files, derivatives, release, guesses, input, chain);
    }

    public Origin with(QueueInput other) {
        return new Origin(files, derivatives, release, assumptions, other, chain);
    }

    public Origin with(ChainInput other) {
        return new Origin(files, derivatives, release, assumptions, input, other);
    }
}
