package qbd.modeling.changes;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import qbd.Model;
import qbd.internal.Indexed;
import qbd.internal.Perturbation;
import qbd.internal.StateTable;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.Phases;

/** {@link Changes} on the levels and phases of a model, or on the states of its sparse chain. */
public final class PlacedChanges implements Perturbation {
    private static final int MAX_KEPT = 1_024;

    private final Model model;
    private final Phases phases;
    private final Changes changes;
    private final int parameters;
    private final LongSupplier outOfReach;
    private final Map<Long, StateTable> phasesByLevel = new ConcurrentHashMap<>();

    /** @param outOfReach a level from which on changes no longer matter */
    public PlacedChanges(Model model, Phases phases, Changes changes, int parameters, LongSupplier outOfReach) {
        this.model = model;
        this.phases = phases;
        this.changes = changes;
        this.parameters = parameters;
        this.outOfReach = outOfReach;
    }

    @Override
    public int parameters() {
        return parameters;
    }

    @Override
    public long steadyFrom() {
        long first = LevelBlocks.firstRepeating(model);
        double after = Indexed.max(
                model.phases(first),
                phase -> changes.steadyAfter(phases.variables(first, phase), phases.levelVariable()));
        return after == 0 ? first : Math.min((long) ((double) first + after), outOfReach.getAsLong());
    }

    @Override
    public void from(long level, int phase, BlockSink sink) {
        double[] state = phases.variables(level, phase);
        int rising = phases.levelVariable();
        long last = model.lastLevel().orElse(Long.MAX_VALUE);
        changes.from(state, (parameter, change, isNew, target) -> {
            long wanted = level + (long) (target[rising] - state[rising]);
            // An arrival at the last level is lost, and keeps its change of phase.
            long to = isNew ? wanted : Math.min(wanted, last);
            sink.to(
                    parameter,
                    change,
                    isNew,
                    to,
                    to < 0 || to > last ? -1 : phasesOf(to).find(withoutLevel(target)));
        });
    }

    private StateTable phasesOf(long level) {
        if (phasesByLevel.size() > MAX_KEPT) {
            phasesByLevel.clear();
        }
        return phasesByLevel.computeIfAbsent(level, _ -> {
            StateTable table = new StateTable(phases.variables(level, 0).length);
            IntStream.range(0, model.phases(level))
                    .forEach(phase -> table.add(withoutLevel(phases.variables(level, phase))));
            return table;
        });
    }

    private int[] withoutLevel(double[] state) {
        int[] phase = Indexed.ints(state);
        phase[phases.levelVariable()] = 0;
        return phase;
    }

    @Override
    public void from(int[] state, StateSink sink) {
        changes.from(
                Indexed.doubles(state),
                (parameter, change, isNew, target) -> sink.to(parameter, change, isNew, Indexed.ints(target)));
    }
}
