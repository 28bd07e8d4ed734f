package qbd.engine;

import static qbd.engine.Decimals.DIGITS;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import qbd.Level;
import qbd.Matrix;
import qbd.Qbd;

/** The textbook solution of an infinite QBD in 80 digits. The last phase of level 0 must be recurrent. */
final class Reference {
    final Decimals r;
    final Decimals g;
    private final List<Decimals> levels = new ArrayList<>();
    private final Decimals sum;
    private final int first;

    Reference(Qbd model) {
        first = model.boundaryLevels();
        Decimals down = Decimals.of(model.down());
        Decimals up = Decimals.of(model.up());
        Decimals local = local(model.level(first));
        g = passage(down, local, up);
        Decimals censored = local.plus(up.times(g));
        r = up.times(censored.inverse()).negated();
        sum = Decimals.identity(model.phases()).plus(r.negated()).inverse();

        Decimals[] rates = new Decimals[first];
        for (int level = first - 1; level >= 0; level--) {
            rates[level] = Decimals.of(model.level(level).up().orElseThrow())
                    .times(censored.inverse())
                    .negated();
            censored = local(model.level(level))
                    .plus(rates[level].times(
                            Decimals.of(model.level(level + 1L).down().orElseThrow())));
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

    static Decimals passage(Decimals down, Decimals local, Decimals up) {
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

    private Decimals exactLevel(long level) {
        return level < first ? levels.get((int) level) : levels.getLast().timesPower(r, level - first);
    }

    double[] level(long level) {
        return exactLevel(level).row(0);
    }

    double tail(long level) {
        BigDecimal tail = exactLevel(Math.max(level + 1, first)).times(sum).sum();
        for (long k = level + 1; k < first; k++) {
            tail = tail.add(exactLevel(k).sum());
        }
        return tail.doubleValue();
    }

    double mean() {
        return moments()[0].doubleValue();
    }

    double variance() {
        return moments()[1].subtract(moments()[0].pow(2)).doubleValue();
    }

    private BigDecimal[] moments() {
        Decimals mass = levels.getLast().times(sum);
        Decimals once = mass.times(r).times(sum);
        BigDecimal squares =
                once.times(Decimals.identity(r.a.length).plus(r)).times(sum).sum();
        BigDecimal m = BigDecimal.valueOf(first);
        BigDecimal mean = mass.sum().multiply(m).add(once.sum());
        BigDecimal second =
                mass.sum().multiply(m.pow(2)).add(once.sum().multiply(m.add(m))).add(squares);
        for (int k = 0; k < first; k++) {
            mean = mean.add(levels.get(k).sum().multiply(BigDecimal.valueOf(k)));
            second = second.add(levels.get(k).sum().multiply(BigDecimal.valueOf((long) k * k)));
        }
        return new BigDecimal[] {mean, second};
    }
}
