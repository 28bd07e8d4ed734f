package qbd.engine;

import static qbd.engine.Decimals.DIGITS;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;

/** The textbook solution of an infinite QBD in 80 digits. The last phase of level 0 must be recurrent. */
public final class Reference {
    public final Decimals r;
    public final Decimals g;
    private final List<Decimals> levels = new ArrayList<>();
    private final Decimals sum;
    private final int first;

    /** The blocks out of a level, with the diagonal. Level 0's down is not read. */
    public record Blocks(Decimals down, Decimals local, Decimals up) {
        static Blocks of(Level level) {
            Decimals local = Reference.local(level);
            return new Blocks(
                    level.down().map(Decimals::of).orElse(local),
                    local,
                    Decimals.of(level.up().orElseThrow()));
        }
    }

    Reference(Qbd model) {
        this(IntStream.rangeClosed(0, model.boundaryLevels())
                .mapToObj(level -> Blocks.of(model.level(level)))
                .toList());
    }

    /** The last level of the list repeats. */
    public Reference(List<Blocks> blocks) {
        first = blocks.size() - 1;
        Decimals down = blocks.getLast().down();
        Decimals up = blocks.getLast().up();
        Decimals local = blocks.getLast().local();
        g = passage(down, local, up);
        Decimals censored = local.plus(up.times(g));
        r = up.times(censored.inverse()).negated();
        sum = Decimals.identity(r.a.length).plus(r.negated()).inverse();

        Decimals[] rates = new Decimals[first];
        for (int level = first - 1; level >= 0; level--) {
            rates[level] = blocks.get(level).up().times(censored.inverse()).negated();
            censored = blocks.get(level)
                    .local()
                    .plus(rates[level].times(blocks.get(level + 1).down()));
        }
        levels.add(censored.nullVector());
        BigDecimal total = BigDecimal.ZERO;
        for (Decimals rate : rates) {
            total = total.add(levels.getLast().sum());
            levels.add(levels.getLast().times(rate));
        }
        BigDecimal scale =
                BigDecimal.ONE.divide(total.add(levels.getLast().times(sum).sum()), DIGITS);
        levels.replaceAll(level -> level.times(scale));
    }

    /** The local block with its exact diagonal. */
    static Decimals local(Level level) {
        Decimals local = Decimals.of(level.local().orElseThrow());
        for (int i = 0; i < local.a.length; i++) {
            local.a[i][i] = BigDecimal.ZERO;
            BigDecimal out = local.rowSum(i);
            for (Matrix block :
                    Stream.concat(level.down().stream(), level.up().stream()).toList()) {
                out = out.add(Decimals.of(block).rowSum(i));
            }
            local.a[i][i] = out.negate();
        }
        return local;
    }

    public static Decimals passage(Decimals down, Decimals local, Decimals up) {
        Decimals rise = local.inverse().times(up).negated();
        Decimals fall = local.inverse().times(down).negated();
        Decimals g = fall;
        Decimals risen = rise;
        for (int step = 0;
                step < 100 && risen.times(fall.plus(rise)).sum().abs().doubleValue() > 0;
                step++) {
            Decimals stay = Decimals.identity(g.a.length)
                    .plus(rise.times(fall).plus(fall.times(rise)).negated())
                    .inverse();
            rise = stay.times(rise.times(rise));
            fall = stay.times(fall.times(fall));
            g = g.plus(risen.times(fall));
            risen = risen.times(rise);
        }
        return g;
    }

    public Decimals exactLevel(long level) {
        return level < first ? levels.get((int) level) : levels.getLast().timesPower(r, level - first);
    }

    double[] level(long level) {
        return exactLevel(level).row(0);
    }

    double tail(long level) {
        return exactTail(level).doubleValue();
    }

    public BigDecimal exactTail(long level) {
        BigDecimal tail = exactLevel(Math.max(level + 1, first)).times(sum).sum();
        for (long k = level + 1; k < first; k++) {
            tail = tail.add(exactLevel(k).sum());
        }
        return tail;
    }

    double mean() {
        return moments()[0].doubleValue();
    }

    double variance() {
        return moments()[1].subtract(moments()[0].pow(2)).doubleValue();
    }

    private BigDecimal[] moments() {
        List<Decimals> sums = powerSums();
        return new BigDecimal[] {sums.get(1).sum(), sums.get(2).sum()};
    }

    /** The sums over the levels k of 1, k and k² times their phases, padded to the widest level. */
    public List<Decimals> powerSums() {
        Decimals mass = levels.getLast().times(sum);
        Decimals once = mass.times(r).times(sum);
        Decimals squares = once.times(Decimals.identity(r.a.length).plus(r)).times(sum);
        BigDecimal m = BigDecimal.valueOf(first);
        List<Decimals> sums = new ArrayList<>(List.of(
                mass,
                mass.times(m).plus(once),
                mass.times(m.pow(2)).plus(once.times(m.add(m))).plus(squares)));
        for (int k = 0; k < first; k++) {
            for (int power = 0; power <= 2; power++) {
                sums.set(
                        power,
                        padded(sums.get(power))
                                .plus(padded(levels.get(k))
                                        .times(BigDecimal.valueOf(k).pow(power))));
            }
        }
        return sums;
    }

    private Decimals padded(Decimals row) {
        int widest = levels.stream().mapToInt(level -> level.a[0].length).max().orElseThrow();
        return new Decimals(1, widest).map((_, j) -> j < row.a[0].length ? row.a[0][j] : BigDecimal.ZERO);
    }
}
