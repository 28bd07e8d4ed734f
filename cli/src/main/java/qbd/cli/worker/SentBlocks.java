package qbd.cli.worker;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Model;
import qbd.internal.Entrywise;
import qbd.internal.Indexed;
import qbd.modeling.blocks.LevelBlocks;

/** A model as the blocks of a request, by the rules of a JSON model. */
final class SentBlocks {
    private static final List<String> NAMED = List.of("down", "local", "up");
    private static final Pattern OF_A_LEVEL = Pattern.compile("(\\d{1,6}):.*");
    /** SMCSolver lets so much below 0 pass, and scripts that subtract from 1 rely on it. */
    private static final double ROUNDING = 1e-14;

    private static final double BALANCED = 1e-8;

    private final boolean jumps;
    private final boolean lenient;
    private final boolean discrete;
    private final Map<Integer, Matrix> repeating;
    private final List<Map<Integer, Matrix>> boundary;
    private final List<Map<Integer, Matrix>> top;
    private final OptionalLong last;
    private final BatchQbd.Overflow overflow;

    SentBlocks(Message request) {
        jumps = !request.after("jump:").isEmpty();
        repeating = level(request, "", jumps);
        boundary = levels(request, "boundary");
        top = levels(request, "top");
        last = request.whole("last-level").map(OptionalLong::of).orElse(OptionalLong.empty());
        overflow = request.choice("overflow", BatchQbd.Overflow.values()).orElse(BatchQbd.Overflow.TRUNCATE);
        String time = request.choice("time", new String[] {"continuous", "discrete", "auto"})
                .orElse("continuous");
        lenient = time.equals("auto");
        discrete = lenient ? looksDiscrete() : time.equals("discrete");
    }

    /** By the change of level. An empty block counts as none. */
    static Map<Integer, Matrix> level(Message request, String prefix, boolean jumps) {
        Map<Integer, Matrix> blocks = new TreeMap<>();
        for (String name : jumps ? request.after(prefix + "jump:") : NAMED) {
            if (!jumps || name.matches("-?\\d{1,7}")) {
                request.block(prefix + (jumps ? "jump:" : "") + name)
                        .ifPresent(
                                block -> blocks.put(jumps ? Integer.parseInt(name) : NAMED.indexOf(name) - 1, block));
            }
        }
        return blocks;
    }

    private List<Map<Integer, Matrix>> levels(Message request, String name) {
        String prefix = name + ":";
        int count = request.whole(name + "-levels")
                .map(given -> (int) Math.min(given, 1_000_000))
                .orElseGet(() -> request.after(prefix).stream()
                        .map(OF_A_LEVEL::matcher)
                        .filter(Matcher::matches)
                        .mapToInt(key -> Integer.parseInt(key.group(1)) + 1)
                        .max()
                        .orElse(0));
        return Indexed.list(count, index -> level(request, prefix + index + ":", jumps));
    }

    private boolean looksDiscrete() {
        Matrix local = repeating.get(0);
        return (local == null
                        || IntStream.range(0, Math.min(local.rows(), local.columns()))
                                .allMatch(i -> local.get(i, i) >= -ROUNDING))
                && rowSum(repeating.values(), 0) > ROUNDING;
    }

    private static double rowSum(Collection<Matrix> blocks, int row) {
        return blocks.stream()
                .mapToDouble(block -> Indexed.sum(block.columns(), j -> block.get(row, j)))
                .sum();
    }

    Model model() {
        try {
            return build(UnaryOperator.identity());
        } catch (InvalidInputException e) {
            if (!lenient) {
                throw e;
            }
            return build(SentBlocks::clipped);
        }
    }

    /**
     * A model with the same G, R and U in its first phases. Rows that lose probability, as those of a transform do, lose it to one
     * more phase, which only falls.
     */
    Model forMatrices() {
        try {
            Model model = model();
            return model.warnings().isEmpty() ? model : killed().orElse(model);
        } catch (InvalidInputException e) {
            return killed().orElseThrow(() -> e);
        }
    }

    int phases() {
        return repeating.values().iterator().next().rows();
    }

    private Optional<Model> killed() {
        Matrix local = repeating.get(0);
        if (!lenient
                || local == null
                || repeating.values().stream()
                        .anyMatch(block -> block.rows() != local.rows() || block.columns() != local.rows())) {
            return Optional.empty();
        }
        int n = local.rows();
        double[] lost = Indexed.doubles(n, i -> (discrete ? 1 : 0) - rowSum(repeating.values(), i));
        if (IntStream.range(0, n).anyMatch(i -> !(lost[i] >= -BALANCED * (discrete ? 1 : -local.get(i, i))))) {
            return Optional.empty();
        }
        return Optional.of(build(blocks -> {
            Map<Integer, Matrix> wider = new TreeMap<>();
            clipped(blocks).forEach((jump, block) -> wider.put(jump, withSink(block, jump, lost)));
            return wider;
        }));
    }

    private Matrix withSink(Matrix block, int jump, double[] lost) {
        int n = lost.length;
        double[] last = jump == 0 ? Arrays.copyOf(lost, n + 1) : new double[n + 1];
        Arrays.setAll(last, i -> Math.max(0, last[i]));
        last[n] = (jump == -1 ? 1 : 0) - (jump == 0 && !discrete ? 1 : 0);
        Matrix.Entries others = (i, j) -> i < n ? block.get(i, j) : 0;
        return Matrix.of(n + 1, n + 1, (i, j) -> j < n ? others.at(i, j) : last[i]);
    }

    private static Map<Integer, Matrix> clipped(Map<Integer, Matrix> blocks) {
        Map<Integer, Matrix> clipped = new TreeMap<>();
        blocks.forEach((jump, block) -> clipped.put(
                jump,
                Entrywise.map(
                        block, (i, j, rate) -> rate < 0 && rate >= -ROUNDING && (jump != 0 || i != j) ? 0 : rate)));
        return clipped;
    }

    private Model build(UnaryOperator<Map<Integer, Matrix>> mend) {
        return LevelBlocks.model(
                discrete,
                jumps,
                mend.apply(repeating),
                boundary.stream().map(mend).toList(),
                top.stream().map(mend).toList(),
                last,
                overflow);
    }
}
