package qbd.modeling.expressions;

import java.util.List;
import java.util.Optional;

/**
 * Expressions that are evaluated in many states. They are interpreted at first, and turned into bytecode once they have been
 * used enough to repay that. Several threads may use one.
 */
public final class Program {
    /** About the calls that take as long as compiling. */
    private static final int COMPILED_AFTER = 100_000;

    private final Expression[] expressions;
    private final int conditions;

    /** Threads may race for these, which can only delay the compilation or repeat it. */
    private int calls;

    private Optional<Code> code = Optional.empty();

    /** What {@link Bytecode} makes. */
    interface Code {
        double at(int index, double[] state);

        long holding(int word, double[] state);
    }

    /** The first so many are conditions that are tested together. They must not be able to fail. */
    public Program(List<Expression> expressions, int conditions) {
        this.expressions = expressions.toArray(Expression[]::new);
        this.conditions = conditions;
    }

    public static Program of(Expression expression) {
        return new Program(List.of(expression), 0);
    }

    public double at(int index, double[] state) {
        Optional<Code> compiled = code;
        if (compiled.isPresent()) {
            try {
                return compiled.get().at(index, state);
            } catch (ArithmeticException _) {
                // The interpreter knows the place of the fault.
                return expressions[index].at(state);
            }
        }
        count(1);
        return expressions[index].at(state);
    }

    /** A bit for each of 64 conditions, from the one whose index is 64 times the word. */
    public long holding(int word, double[] state) {
        Optional<Code> compiled = code;
        if (compiled.isPresent()) {
            return compiled.get().holding(word, state);
        }
        long bits = 0;
        int end = Math.min(conditions, (word + 1) * Long.SIZE);
        for (int index = word * Long.SIZE; index < end; index++) {
            bits |= expressions[index].holds(state) ? 1L << index : 0;
        }
        count(end - word * Long.SIZE);
        return bits;
    }

    private void count(int more) {
        calls += calls < 0 ? 0 : more;
        if (calls > COMPILED_AFTER) {
            calls = -1;
            compile();
        }
    }

    /** Expressions that pass the limits of a class stay interpreted. */
    void compile() {
        code = Bytecode.of(List.of(expressions), conditions);
    }
}
