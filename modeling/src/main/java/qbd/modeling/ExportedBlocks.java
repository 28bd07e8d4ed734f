package qbd.modeling;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.LongStream;
import qbd.BatchQbd;
import qbd.LevelDependentQbd;
import qbd.Matrix;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Qbd;
import qbd.internal.Indexed;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.text.Fields;

/** A model's blocks under the names of their files, and the JSON model that names them. Equal blocks share a name. */
final class ExportedBlocks {
    private static final long MAX_LEVELS = 100_000;
    private static final List<String> BY_JUMP = List.of("down", "local", "up");

    private final Model model;
    private final OptionalLong last;
    private final Map<Matrix, String> names = new LinkedHashMap<>();
    private final Map<String, Matrix> blocks = new LinkedHashMap<>();

    /** @param last where the model ends, or is cut off by dropping the transitions up */
    public ExportedBlocks(Model model, OptionalLong last) {
        this.model = model;
        this.last = last;
    }

    public Set<String> names() {
        return blocks.keySet();
    }

    public Matrix named(String name) {
        return Objects.requireNonNull(blocks.get(name));
    }

    public Fields asJson(UnaryOperator<String> reference) {
        Fields json = new Fields().with("time", model.isDiscrete() ? "discrete" : "continuous");
        long end = last.orElse(Long.MAX_VALUE - 1);
        long boundary = Math.min(end + 1, LevelBlocks.firstRepeating(model));
        long top = model instanceof LevelDependentQbd
                ? 0
                : model.lastLevel().orElse(Long.MAX_VALUE) - LevelBlocks.lastRepeating(model);
        if (boundary + top > MAX_LEVELS) {
            throw new NotSolvedException("the model has " + (boundary + top)
                    + " levels of its own, which passes the limit of " + MAX_LEVELS + " for an export");
        }
        LongFunction<Fields> level = each -> blocks(new Fields(), transitions(each), "level" + each + "_", reference);
        if (model instanceof BatchQbd batch) {
            blocks(json, batch.jumps(), "", reference);
            // Levels that only lose what overflows stay unlisted, so that the export still knows of that loss.
            BatchQbd rejecting = plain(batch, BatchQbd.Overflow.REJECT);
            boolean rejects = last.isPresent()
                    && LongStream.range(Math.max(0, end - top + 1), end + 1)
                            .allMatch(each -> rejecting.jumps(each).equals(batch.jumps(each)));
            BatchQbd plain = rejects ? rejecting : plain(batch, BatchQbd.Overflow.TRUNCATE);
            LongFunction<Fields> own = level;
            level = each -> plain.jumps(each).equals(batch.jumps(each)) ? new Fields() : own.apply(each);
            last.ifPresent(_ -> json.with("overflow", rejects ? "reject" : "truncate"));
        } else if (model instanceof Qbd qbd) {
            blocks(json, Map.of(-1, qbd.down(), 0, qbd.local(), 1, qbd.up()), "", reference);
        } else {
            // The format wants repeating blocks, even where no level uses them.
            json.with("down", 0).with("local", model.isDiscrete() ? 1 : 0).with("up", 0);
        }
        json.with("boundary", LongStream.range(0, boundary).mapToObj(level).toList());
        if (last.isPresent()) {
            json.with("lastLevel", end)
                    .with(
                            "top",
                            LongStream.rangeClosed(Math.max(boundary, end - top + 1), end)
                                    .mapToObj(level)
                                    .toList());
        }
        return json;
    }

    private BatchQbd plain(BatchQbd batch, BatchQbd.Overflow overflow) {
        BatchQbd.Builder builder = BatchQbd.continuous().jumps(batch.jumps()).overflow(overflow);
        last.ifPresent(builder::lastLevel);
        return builder.build();
    }

    private Map<Integer, Matrix> transitions(long level) {
        NavigableMap<Integer, Matrix> transitions = new TreeMap<>(LevelBlocks.at(model, level));
        if (model.lastLevel().isEmpty() && last.equals(OptionalLong.of(level))) {
            transitions.remove(1);
            return LevelBlocks.balanced(transitions, false);
        }
        return transitions;
    }

    private Fields blocks(
            Fields into, Map<Integer, Matrix> transitions, String prefix, UnaryOperator<String> reference) {
        boolean jumps = model instanceof BatchQbd;
        Fields target = jumps ? new Fields() : into;
        new TreeMap<>(transitions).forEach((jump, given) -> {
            Matrix block = jump == 0 && model.isDiscrete()
                    ? given.plus(Matrix.diagonal(Indexed.doubles(given.rows(), i -> Math.max(1, -given.get(i, i)))))
                    : given;
            String own = prefix + BY_JUMP.get(Integer.signum(jump) + 1) + (Math.abs(jump) > 1 ? Math.abs(jump) : "");
            // The repeating blocks keep their own names even where they are equal.
            String name = prefix.isEmpty() ? own : names.getOrDefault(block, own);
            names.putIfAbsent(block, name);
            blocks.putIfAbsent(name, block);
            target.with(jumps ? jump.toString() : BY_JUMP.get(jump + 1), reference.apply(name));
        });
        return jumps ? into.with("jumps", target) : into;
    }
}
