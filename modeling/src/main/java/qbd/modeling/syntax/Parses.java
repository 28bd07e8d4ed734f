package qbd.modeling.syntax;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import qbd.modeling.text.Source;

/** The trees of the last few texts that were parsed, so that a model with other constants needs only to be bound again. */
public final class Parses {
    private static final int MAX_KEPT = 32;
    private static final int MAX_LENGTH = 1_000_000;

    private final Map<String, Object> trees = new LinkedHashMap<>(MAX_KEPT, 1, true);

    /** The tree is only read after this, so threads may share it. */
    public synchronized <T> T of(Source source, Class<T> kind, Supplier<T> parse) {
        String text = source.text();
        Object known = trees.get(text);
        if (kind.isInstance(known)) {
            return kind.cast(known);
        }
        T tree = parse.get();
        if (text.length() <= MAX_LENGTH && trees.put(text, tree) == null && trees.size() > MAX_KEPT) {
            trees.remove(trees.keySet().iterator().next());
        }
        return tree;
    }
}
