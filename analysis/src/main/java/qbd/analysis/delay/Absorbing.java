package qbd.analysis.delay;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import qbd.NotSolvedException;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.PoissonWeights;
import qbd.internal.Uniformisation;

/**
 * Steps a {@link TaggedChain} until it has ended. Endless stages stay of the form head·Rⁱ·X, so only X is stepped. Once
 * the shape of what is left no longer changes, it shrinks by the same factor with every step, and the rest is a closed
 * form.
 */
final class Absorbing {
    /** The share of the start that may be left at the end, and that which the highest stages may hold when they are dropped. */
    private static final double NEGLIGIBLE = 1e-19;

    private static final double DRAINED = 1e-25;

    /** A change of this size is rounding. */
    private static final double STEADY = 4e-15;

    /** Some seconds' worth of multiply-adds. */
    private static final double MAX_WORK = 4e9;

    private static final int MAX_STEPS = 20_000_000;

    private final List<Stage> stages;
    private final Optional<TaggedChain.Beyond> beyond;
    private final CsrMatrix r;
    private final IdentityHashMap<Stage, double[]> staying = new IdentityHashMap<>();
    private final double rate;
    private final Uniformisation vector;

    /** Where each row starts in the vector: first the stages, and then the rows of X. */
    private final int[] offsets;

    /** The rows that have not drained. */
    private int rows;

    /** The probabilities of the two ways to end in the last step. */
    private double served;

    private double quit;

    private Absorbing(TaggedChain chain, boolean discrete) {
        stages = chain.stages();
        beyond = chain.beyond();
        r = beyond.map(each -> CsrMatrix.ratesOf(each.r())).orElse(new CsrMatrix.Builder(1, 1).build());
        Stream.concat(stages.stream(), beyond.map(TaggedChain.Beyond::stage).stream())
                .forEach(stage -> staying.computeIfAbsent(stage, Stage::exits));
        rate = Uniformisation.rate(
                staying.values().stream().flatMapToDouble(Arrays::stream).max().orElse(1), discrete);
        staying.replaceAll((_, exits) -> Uniformisation.staying(exits, rate));
        List<double[]> starts = Stream.concat(
                        chain.starts().stream(), beyond.stream().flatMap(each -> Arrays.stream(each.entry())))
                .toList();
        rows = starts.size();
        offsets = new int[rows + 1];
        Arrays.setAll(offsets, row -> row == 0 ? 0 : offsets[row - 1] + starts.get(row - 1).length);
        vector = new Uniformisation(
                starts.stream().flatMapToDouble(Arrays::stream).toArray(), this::step);
    }

    static Survival survival(TaggedChain chain, boolean discrete) {
        return new Absorbing(chain, discrete).run(chain.atOnce(), discrete);
    }

    static NotSolvedException tooLong() {
        return new NotSolvedException(
                "the distribution of the delay passes the limit on work: the queue is too long, or its rates too far apart");
    }

    private Survival run(double atOnce, boolean discrete) {
        double work = work();
        if (work * stages.size() > MAX_WORK) {
            throw tooLong();
        }
        DoubleStream.Builder left = DoubleStream.builder();
        DoubleStream.Builder over = DoubleStream.builder().add(atOnce);
        DoubleStream.Builder through = DoubleStream.builder().add(atOnce);
        double gone = atOnce;
        double done = atOnce;
        double first = mass(0, rows);
        double now = first;
        double shrink = Double.NaN;
        double share = Double.NaN;
        boolean steady = false;
        for (double spent = 0; now > Math.max(NEGLIGIBLE * first, PoissonWeights.ALL); spent += work) {
            if (vector.steps() % 32 == 31 && dropDrained(DRAINED * first)) {
                work = work();
            }
            if (spent > MAX_WORK || vector.steps() > MAX_STEPS) {
                throw tooLong();
            }
            vector.advance();
            double after = mass(0, rows);
            steady = isNear((served + quit) / now, shrink)
                    && isNear(served / (served + quit), share)
                    && change(now, after) <= STEADY;
            shrink = (served + quit) / now;
            share = served / (served + quit);
            if (steady) {
                break;
            }
            left.add(now);
            gone += served + quit;
            over.add(gone);
            done += served;
            through.add(done);
            now = after;
        }
        return new Survival(
                left.build().toArray(),
                new Survival.Ending(over.build().toArray(), 1),
                new Survival.Ending(through.build().toArray(), steady ? share : 1),
                steady ? now : 0,
                steady ? shrink : 1,
                rate,
                discrete);
    }

    private static boolean isNear(double value, double before) {
        return Math.abs(value - before) <= STEADY * value;
    }

    private Stage stage(int row) {
        return row < stages.size() ? stages.get(row) : beyond.orElseThrow().stage();
    }

    private double work() {
        return Indexed.sum(rows, row -> stage(row).work())
                + (rows > stages.size() ? r.terms() * stage(rows - 1).stay().rows() : 0);
    }

    /** Nothing enters the highest stage, so once it is empty it needs no more steps. */
    private boolean dropDrained(double least) {
        int kept = rows;
        for (double dropped = mass(kept - 1, kept); kept > 1 && dropped <= least; dropped += mass(kept - 1, kept)) {
            kept--;
        }
        boolean drops = kept < rows && kept <= stages.size();
        rows = drops ? kept : rows;
        return drops;
    }

    private double weight(int row) {
        return row < stages.size() ? 1 : beyond.orElseThrow().sum()[row - stages.size()];
    }

    private double mass(int from, int to) {
        double[] now = vector.current();
        double mass = 0;
        for (int row = from; row < to; row++) {
            double sum = 0;
            for (int i = offsets[row]; i < offsets[row + 1]; i++) {
                sum += now[i];
            }
            mass += weight(row) * sum;
        }
        return mass;
    }

    private double change(double before, double after) {
        double change = 0;
        for (int row = 0; row < rows; row++) {
            for (int i = offsets[row]; i < offsets[row + 1]; i++) {
                change += weight(row) * Math.abs(vector.current()[i] / after - vector.previous()[i] / before);
            }
        }
        return change;
    }

    private void step(double[] now, double[] next) {
        quit = 0;
        for (int row = 0; row < rows; row++) {
            Stage stage = stage(row);
            double[] keep = Objects.requireNonNull(staying.get(stage));
            int at = offsets[row];
            for (int i = 0; i < keep.length; i++) {
                next[at + i] = now[at + i] * keep[i];
                quit += now[at + i] * stage.quit() / rate;
            }
            stage.stay().addLeftProduct(now, at, 1 / rate, next, at);
            if (row > 0 && row < stages.size()) {
                stage.leave().addLeftProduct(now, at, 1 / rate, next, offsets[row - 1]);
            }
        }
        for (int row = stages.size(); row < rows; row++) {
            double[] left = leaving(now, row);
            int phase = row - stages.size();
            add(next, stages.size() - 1, beyond.orElseThrow().head()[phase], left);
            for (int i = 0; i < r.rows(); i++) {
                add(next, stages.size() + i, beyond.orElseThrow().r().get(i, phase), left);
            }
        }
        served = Arrays.stream(leaving(now, 0)).sum();
    }

    private double[] leaving(double[] now, int row) {
        CsrMatrix leave = stage(row).leave();
        return leave.addLeftProduct(now, offsets[row], 1 / rate, new double[leave.columns()], 0);
    }

    private void add(double[] sum, int row, double factor, double[] x) {
        for (int i = 0; i < x.length && factor != 0; i++) {
            sum[offsets[row] + i] += factor * x[i];
        }
    }
}
