package qbd.modeling.json;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import qbd.Matrix;
import qbd.internal.Entrywise;
import qbd.modeling.blocks.LevelBlocks;

/** The blocks that one object of a JSON model gives: the model itself, or an entry of its boundary or top. */
final class JsonLevel {
    static final List<String> KEYS = List.of("down", "local", "up", "jumps");

    /** By the change of level. */
    private final Map<Integer, Matrix> blocks = new TreeMap<>();

    private boolean hasJumps;
    private boolean hasNamed;

    void read(JsonSource source, String prefix, String key) throws IOException {
        hasJumps |= key.equals("jumps");
        hasNamed |= !key.equals("jumps");
        if (hasJumps && hasNamed) {
            throw source.fault(
                    prefix + "jumps replaces down, local and up; give them as the jumps \"-1\", \"0\" and \"1\"");
        }
        if (hasNamed) {
            blocks.put(KEYS.indexOf(key) - 1, source.matrix(prefix + key));
            return;
        }
        source.object(prefix + key, List.of(), jump -> {
            if (!jump.strip().matches("[+-]?[0-9]{1,9}")) {
                throw source.fault("unknown key \"" + jump + "\" in " + prefix
                        + "jumps; a jump is a whole number of levels, such as \"-1\"");
            }
            int levels = Integer.parseInt(jump.strip());
            if (blocks.containsKey(levels)) {
                throw source.fault(prefix + "jumps has the jump " + levels + " twice");
            }
            blocks.put(levels, source.matrix(prefix + "jumps[" + levels + "]"));
        });
        if (blocks.isEmpty()) {
            throw source.fault(prefix + "jumps is empty");
        }
    }

    /** The positive entries of each block after a change, without the diagonal. */
    JsonLevel positivePart(UnaryOperator<Matrix> change, int sign) {
        JsonLevel part = new JsonLevel();
        part.hasJumps = hasJumps;
        part.hasNamed = hasNamed;
        blocks.forEach((jump, block) -> {
            Matrix changed = change.apply(block);
            part.blocks.put(
                    jump, Entrywise.map(changed, (i, j, rate) -> jump == 0 && i == j ? 0 : Math.max(0, sign * rate)));
        });
        return part;
    }

    /** The first row, from 1, that has a diagonal entry and does not sum to 0 with it. */
    OptionalInt unbalancedRow() {
        Matrix given = blocks.get(0);
        if (given == null) {
            return OptionalInt.empty();
        }
        Matrix wanted =
                Objects.requireNonNull(LevelBlocks.balanced(blocks, false).get(0));
        return IntStream.range(0, given.rows())
                .filter(i -> given.get(i, i) != 0
                        && Math.abs(given.get(i, i) - wanted.get(i, i)) > 1e-3 * Math.abs(given.get(i, i)))
                .map(i -> i + 1)
                .findFirst();
    }

    boolean hasJumps() {
        return hasJumps;
    }

    boolean has(int jump) {
        return blocks.containsKey(jump);
    }

    Map<Integer, Matrix> blocks() {
        return blocks;
    }

    /**
     * All the transitions of this level in a model with jumps. Named blocks replace only their own jump.
     *
     * @param absent the jumps that a model of named blocks leaves out at this level
     */
    Map<Integer, Matrix> asJumps(JsonLevel repeating, List<Integer> absent) {
        Map<Integer, Matrix> transitions = new TreeMap<>();
        if (!hasJumps) {
            transitions.putAll(repeating.blocks);
            transitions.keySet().removeAll(repeating.hasJumps ? List.of() : absent);
        }
        transitions.putAll(blocks);
        return transitions;
    }
}
