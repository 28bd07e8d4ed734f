package qbd.engine.derivatives;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongPredicate;
import qbd.Level;
import qbd.Matrix;
import qbd.engine.levels.Levels;
import qbd.engine.levels.PinnedChain;
import qbd.engine.levels.Sweep;
import qbd.internal.Interruption;
import qbd.internal.Memory;
import qbd.internal.Perturbation;
import qbd.internal.Text;
import qbd.linalg.factor.Gth;
import qbd.linalg.kernels.Dense;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.kernels.Workspace;

/** A {@link Window} that is censored towards its anchor from both ends, without subtraction. */
final class PinnedLevels implements PinnedChain {
    private static final double WORST_RESIDUAL = 1e-9;

    private final Window window;
    private final LongPredicate arrived;
    private final int count;
    private final int anchor;
    private final int middle;
    private final int pinned;
    /** For each group, the time in each of its states until the chain moves towards the anchor. */
    private final Matrix[] stays;

    private final Level top;
    private final double[] fromAnchor;
    private final boolean cutBelow;
    private final boolean cutAbove;

    /** With endless levels the window's last group is only numbered, and the one before it stands for all from there on. */
    PinnedLevels(Workspace work, Window window, int anchor, LongPredicate arrived, Optional<EndlessLevels> endless) {
        this.window = window;
        this.anchor = anchor;
        this.arrived = arrived;
        count = window.groups() - (endless.isPresent() ? 1 : 0);
        middle = (int) (window.groupOf(window.level(anchor)) - window.lowestGroup());
        pinned = anchor - window.first(middle);
        top = endless.map(EndlessLevels::asOneLevel).orElse(window.blocks(count - 1));
        long lowest = window.lowestGroup();
        cutBelow = lowest > 0 && !arrived.test(window.start(lowest) - 1);
        cutAbove = top.up().isPresent() && !arrived.test(window.start(lowest + count));
        int last = endless.map(each -> (int) Math.max(middle + 1, each.firstRepeating()))
                .orElse(count - 1);
        int n = top.local().orElseThrow().rows();
        Memory.requireHeap(8.0 * n * n * last, "the derivatives on " + last + " levels of " + n + " phases");
        stays = new Matrix[count];
        Dense local = work.copy(level(middle).local().orElseThrow());
        double[] exits = censor(work, new Sweep(work, this::level), 0, 1, local);
        Vectors.addTo(
                exits,
                1,
                censor(work, new Sweep(work, Levels.reversed(k -> k == last ? top : level(k), last)), last, -1, local));
        Arrays.fill(stays, last + 1, count, stays[last]);
        fromAnchor = new double[exits.length];
        for (int i = 0; i < exits.length; i++) {
            fromAnchor[i] = i == pinned ? 0 : local.get(pinned, i);
            exits[i] = i == pinned ? 1 : exits[i] + local.get(i, pinned);
            local.set(i, pinned, 0);
            local.set(pinned, i, 0);
        }
        stays[middle] = stay(work, Gth.of(work, local, exits));
    }

    private Level level(long index) {
        return index == count - 1 ? top : window.blocks(index);
    }

    /** Adds the returns from one side to the anchor's block, and gives the rates of not returning. */
    private double[] censor(Workspace work, Sweep sweep, int from, int step, Dense local) {
        List<Dense> descents = new ArrayList<>();
        for (int index = from; index != middle; index += step) {
            int here = index;
            descents.add(sweep.advance(gth -> stays[here] = stay(work, gth)));
            if (descents.size() > 1) {
                work.free(descents.removeFirst());
            }
            work.step("levels, for the derivatives", sweep.height(), Math.abs(from - middle));
        }
        sweep.addReturns(local);
        return sweep.lost().clone();
    }

    private static Matrix stay(Workspace work, Gth gth) {
        if (!gth.closed().isEmpty()) {
            throw PinnedChain.trapped();
        }
        int n = gth.addedExits().length;
        return work.release(gth.lu().solveLeft(work.take(n, n).identity()).negate());
    }

    @Override
    public int size() {
        return window.first(count);
    }

    @Override
    public int anchor() {
        return anchor;
    }

    /** The flow out of a group to a neighbour, times a vector on that neighbour. */
    private double[] towards(int index, int step, double[] there) {
        return Vectors.times((step < 0 ? level(index).down() : level(index).up()).orElseThrow(), there);
    }

    private double[] part(double[] all, int index) {
        return Arrays.copyOfRange(all, window.first(index), window.first(index + 1));
    }

    @Override
    public double[] accumulated(double[] rates) {
        double[][] x = new double[count][];
        Arrays.setAll(x, index -> part(rates, index));
        for (int step : new int[] {1, -1}) {
            for (int k = step > 0 ? 0 : count - 1; k != middle; k += step) {
                x[k] = Vectors.times(stays[k], x[k]);
                Vectors.addTo(x[k + step], 1, towards(k + step, -step, x[k]));
            }
        }
        double own = x[middle][pinned];
        x[middle][pinned] = 0;
        x[middle] = Vectors.times(stays[middle], x[middle]);
        for (int step : new int[] {1, -1}) {
            for (int k = middle + step; k >= 0 && k < count; k += step) {
                Vectors.addTo(x[k], 1, Vectors.times(stays[k], towards(k, -step, x[k - step])));
            }
        }
        check(rates, x);
        x[middle][pinned] = own + Vectors.dot(fromAnchor, x[middle]);
        double[] all = new double[size()];
        for (int k = 0; k < count; k++) {
            System.arraycopy(x[k], 0, all, window.first(k), x[k].length);
        }
        return all;
    }

    private void check(double[] rates, double[][] x) {
        Interruption.check();
        double miss = 0;
        double scale = Double.MIN_NORMAL;
        for (int k = 0; k < count; k++) {
            Matrix local = level(k).local().orElseThrow();
            double[] net = Vectors.plus(part(rates, k), 1, Vectors.times(local, x[k]));
            for (int step : new int[] {1, -1}) {
                if (k + step >= 0 && k + step < count) {
                    Vectors.addTo(net, 1, towards(k, step, x[k + step]));
                }
            }
            for (int i = 0; i < net.length; i++) {
                miss = Math.max(miss, k == middle && i == pinned ? 0 : Math.abs(net[i] / local.get(i, i)));
                scale = Math.max(scale, Math.abs(x[k][i]));
            }
        }
        if (!(miss <= WORST_RESIDUAL * scale && Double.isFinite(scale))) {
            throw PinnedChain.lost("Poisson's equation is missed by " + Text.number(miss / scale, 2));
        }
    }

    /** The rates out of those ends of the window that are cuts, or of those that are not. */
    private double[] leaving(boolean atCuts) {
        double[] rates = new double[size()];
        level(0).down().filter(_ -> cutBelow == atCuts).ifPresent(down -> add(rates, 0, Vectors.rowSums(down)));
        top.up().filter(_ -> cutAbove == atCuts).ifPresent(up -> add(rates, count - 1, Vectors.rowSums(up)));
        return rates;
    }

    private void add(double[] all, int index, double[] part) {
        for (int i = 0; i < part.length; i++) {
            all[window.first(index) + i] += part[i];
        }
    }

    @Override
    public double[] arriving() {
        return leaving(false);
    }

    @Override
    public double[] returning() {
        double[] rates = leaving(true);
        double[] unit = new double[fromAnchor.length];
        unit[pinned] = 1;
        for (int k = Math.max(0, middle - 1); k <= Math.min(count - 1, middle + 1); k++) {
            add(
                    rates,
                    k,
                    k == middle ? Vectors.times(level(k).local().orElseThrow(), unit) : towards(k, middle - k, unit));
        }
        rates[anchor] = 0;
        return rates;
    }

    @Override
    public boolean isAtCut(int state) {
        return (cutBelow && state < window.first(1)) || (cutAbove && state >= window.first(count - 1));
    }

    @Override
    public void derivatives(int state, Perturbation derivatives, Sink sink) {
        long from = window.level(state);
        long group = window.groupOf(from);
        derivatives.from(from, window.phase(state), (parameter, derivative, isNew, level, phase) -> {
            boolean far = isNew && Math.abs(window.groupOf(level) - group) > 1;
            int number = window.number(level, phase);
            sink.to(
                    parameter,
                    derivative,
                    phase < 0 || far ? UNKNOWN : arrived.test(level) ? ARRIVED : number >= 0 ? number : CUT);
        });
    }

    @Override
    public double error() {
        return Vectors.EPSILON * (8 + Math.sqrt(size()));
    }
}
