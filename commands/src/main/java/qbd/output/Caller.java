package qbd.output;

import java.nio.file.Path;
import java.util.function.Consumer;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** What runs a command in place of a shell, and changes where its model comes from or its work is done. */
public interface Caller {
    Caller SHELL = new Caller() {};

    /** The model to read, given what the arguments name. */
    default Recipe model(Recipe named) {
        return named;
    }

    /** The text of a file that goes with the model, such as a schedule. */
    default Source attachment(Path file) {
        return TextFiles.source(file);
    }

    default Recipe perturbation(Recipe named) {
        return named;
    }

    /** Gives the rows of a sweep in order, from this one on. */
    default void sweep(Sweep sweep, long from, Consumer<SweepRow> rows) {
        sweep.run(from, rows);
    }
}
