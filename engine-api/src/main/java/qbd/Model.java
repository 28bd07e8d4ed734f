package qbd;

import java.util.List;

/** A Markov chain on levels and phases. Models are immutable. Later versions may add kinds of model. */
public sealed interface Model permits Qbd {
    /** Whether the blocks were given as probabilities rather than as rates. */
    boolean isDiscrete();

    /** What was doubtful in the input but let pass, such as rows of rounded decimals. */
    List<String> warnings();
}
