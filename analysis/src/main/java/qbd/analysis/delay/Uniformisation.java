package qbd.analysis.delay;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import qbd.NotSolvedException;
import qbd.internal.CsrMatrix;

/**
 * Steps a {@link Journey} at one uniform rate. Endless stages stay of the form head·Rⁱ·X, so only X is stepped. Once the shape of
 * what is left no longer changes, it shrinks by the same factor with every step, and the rest is a closed form.
 */
public final class Uniformisation {
    private static final double NEGLIGIBLE = 1e-19;
    private static final double DRAINED = 1e-25;
    private static final double STEADY = 4e-15;
    private static final int MOST_STEPS = 20_000_000;

    private List<Stage> stages;
    private Optional<Journey.Beyond> beyond;
    private final CsrMatrix r;
    private final IdentityHashMap<Stage, double[]> staying = new IdentityHashMap<>();
    private final double rate;
    private final double atOnce;

    /** The stages, and then the rows of X. */
    private double[][] state;

    private double[][] next;

    private Uniformisation(Journey journey, boolean discrete) {
        stages = journey.stages();
        atOnce = journey.atOnce();
        beyond = journey.beyond();
        r = beyond.map(each -> CsrMatrix.ratesOf(each.r())).orElse(new CsrMatrix.Builder(1, 1).build());
        Stream.concat(stages.stream(), beyond.map(Journey.Beyond::stage).stream())
                .forEach(stage -> staying.computeIfAbsent(stage, Stage::exits));
        // A rate above the fastest keeps the shape from swinging for ever.
        rate = discrete
                ? 1
                : 1.0625
                        * staying.values().stream()
                                .flatMapToDouble(Arrays::stream)
                                .max()
                                .orElse(1);
        staying.values().forEach(exits -> Arrays.setAll(exits, i -> Math.max(0, 1 - exits[i] / rate)));
        state = Stream.concat(journey.starts().stream(), beyond.stream().flatMap(each -> Arrays.stream(each.entry())))
                .map(double[]::clone)
                .toArray(double[][]::new);
        next = Arrays.stream(state).map(double[]::clone).toArray(double[][]::new);
    }

    /** Gives up after so many multiply-adds. */
    public static Survival run(Journey journey, boolean discrete, double mostWork) {
        return new Uniformisation(journey, discrete).run(discrete, mostWork);
    }

    public static NotSolvedException tooLong() {
        return new NotSolvedException(
                "the distribution of the delay passes the limit on work: the queue is too long, or its rates too far apart");
    }

    private Survival run(boolean discrete, double mostWork) {
        double work = work();
        double spent = 0;
        if (work * stages.size() > mostWork) {
            throw tooLong();
        }
        DoubleStream.Builder left = DoubleStream.builder();
        DoubleStream.Builder over = DoubleStream.builder().add(atOnce);
        DoubleStream.Builder through = DoubleStream.builder().add(atOnce);
        double gone = atOnce;
        double done = atOnce;
        double servedShare = Double.NaN;
        double first = mass(state);
        double now = first;
        double shrink = Double.NaN;
        for (int steps = 0; now > NEGLIGIBLE * first && now > 1e-300; steps++) {
            if (steps % 32 == 31 && dropDrained(DRAINED * first)) {
                work = work();
            }
            spent += work;
            if (spent > mostWork || steps > MOST_STEPS) {
                throw tooLong();
            }
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException();
            }
            Ends ends = step();
            double ended = (ends.served() + ends.quit()) / now;
            double share = ends.served() / (ends.served() + ends.quit());
            double after = mass(next);
            if (ended > 0
                    && Math.abs(ended - shrink) <= STEADY * ended
                    && Math.abs(share - servedShare) <= STEADY * share
                    && change(now, after) <= STEADY) {
                return new Survival(
                        left.build().toArray(),
                        new Survival.Ending(over.build().toArray(), 1),
                        new Survival.Ending(through.build().toArray(), share),
                        now,
                        ended,
                        rate,
                        discrete);
            }
            left.add(now);
            gone += ended * now;
            over.add(gone);
            done += ends.served();
            through.add(done);
            servedShare = share;
            shrink = ended;
            now = after;
            double[][] old = state;
            state = next;
            next = old;
        }
        return new Survival(
                left.build().toArray(),
                new Survival.Ending(over.build().toArray(), 1),
                new Survival.Ending(through.build().toArray(), 1),
                0,
                1,
                rate,
                discrete);
    }

    private double work() {
        return stages.stream().mapToDouble(Stage::work).sum()
                + beyond.map(each -> each.head().length * each.stage().work()
                                + r.terms() * each.stage().stay().rows())
                        .orElse(0.0);
    }

    /** Nothing enters the highest stage, so once it is empty it needs no more steps. */
    private boolean dropDrained(double least) {
        int rows = state.length;
        for (double dropped = 0; rows > 1; rows--) {
            dropped += weight(rows - 1) * Arrays.stream(state[rows - 1]).sum();
            if (dropped > least) {
                break;
            }
        }
        if (rows == state.length || rows > stages.size()) {
            return false;
        }
        stages = stages.subList(0, rows);
        beyond = Optional.empty();
        state = Arrays.copyOf(state, rows);
        next = Arrays.copyOf(next, rows);
        return true;
    }

    private double weight(int row) {
        return row < stages.size() ? 1 : beyond.orElseThrow().sum()[row - stages.size()];
    }

    private double mass(double[][] rows) {
        double mass = 0;
        for (int row = 0; row < rows.length; row++) {
            double sum = 0;
            for (double each : rows[row]) {
                sum += each;
            }
            mass += weight(row) * sum;
        }
        return mass;
    }

    private double change(double before, double after) {
        double change = 0;
        for (int row = 0; row < state.length; row++) {
            for (int i = 0; i < state[row].length; i++) {
                change += weight(row) * Math.abs(next[row][i] / after - state[row][i] / before);
            }
        }
        return change;
    }

    /** The probabilities of the two ways to end in one step. */
    private record Ends(double served, double quit) {}

    /** Fills the next state. */
    private Ends step() {
        int count = stages.size();
        double quitted = 0;
        for (int row = 0; row < state.length; row++) {
            Stage stage = row < count ? stages.get(row) : beyond.orElseThrow().stage();
            double[] keep = Objects.requireNonNull(staying.get(stage));
            for (int i = 0; i < keep.length; i++) {
                next[row][i] = state[row][i] * keep[i];
                quitted += state[row][i] * stage.quit();
            }
            stage.stay().addLeftProduct(state[row], 1 / rate, next[row]);
            if (row > 0 && row < count) {
                stage.leave().addLeftProduct(state[row], 1 / rate, next[row - 1]);
            }
        }
        beyond.ifPresent(this::stepBeyond);
        return new Ends(
                Arrays.stream(stages.getFirst().leave().leftMultiply(state[0], 1 / rate))
                        .sum(),
                quitted / rate);
    }

    private void stepBeyond(Journey.Beyond endless) {
        int count = stages.size();
        for (int j = 0; j < endless.head().length; j++) {
            double[] left = endless.stage().leave().leftMultiply(state[count + j], 1 / rate);
            add(next[count - 1], endless.head()[j], left);
            for (int i = 0; i < endless.head().length; i++) {
                add(next[count + i], endless.r().get(i, j), left);
            }
        }
    }

    private static void add(double[] sum, double factor, double[] x) {
        for (int i = 0; i < x.length && factor != 0; i++) {
            sum[i] += factor * x[i];
        }
    }
}
