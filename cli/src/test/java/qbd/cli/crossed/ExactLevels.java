package qbd.cli.crossed;

import static qbd.engine.Decimals.DIGITS;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.engine.Decimals;
import qbd.engine.Reference;

/** The exact stationary distribution of a small model's level. */
interface ExactLevels {
    BigDecimal probability(long level);

    BigDecimal tail(long level);

    /** For an order of 1 or 2. */
    BigDecimal moment(int order);

    default BigDecimal variance() {
        return moment(2).subtract(moment(1).pow(2));
    }

    /** With the rates up multiplied by a factor. */
    static ExactLevels of(SmallModel model, BigDecimal arrivals) {
        return model.isFinite()
                ? new Listed(new ExactChain(model, arrivals).stationary())
                : Grouped.of(model, arrivals);
    }

    record Listed(List<BigDecimal> levels) implements ExactLevels {
        @Override
        public BigDecimal probability(long level) {
            return level < levels.size() ? levels.get((int) level) : BigDecimal.ZERO;
        }

        @Override
        public BigDecimal tail(long level) {
            return levels.stream().skip(level + 1).reduce(BigDecimal.ZERO, BigDecimal::add);
        }

        @Override
        public BigDecimal moment(int order) {
            return IntStream.range(0, levels.size())
                    .mapToObj(k -> levels.get(k).multiply(BigDecimal.valueOf(k).pow(order)))
                    .reduce(BigDecimal.ZERO, BigDecimal::add);
        }
    }

    /** A QBD on groups of levels. A group lists its highest level first, since the reference needs a recurrent last state. */
    record Grouped(Reference groups, int size, int phases) implements ExactLevels {
        static Grouped of(SmallModel model, BigDecimal arrivals) {
            int size = Math.max(-model.jumps().firstKey(), model.jumps().lastKey());
            int phases = model.phases();
            List<Reference.Blocks> levels = new ArrayList<>();
            for (int group = 0; group <= Math.ceilDiv(model.servers(), size); group++) {
                List<Decimals> blocks = Stream.generate(() -> new Decimals(size * phases, size * phases))
                        .limit(3)
                        .toList();
                for (int i = 0; i < size * phases; i++) {
                    for (SmallModel.Transition transition :
                            model.transitions(group * size + size - 1 - i / phases, i % phases, arrivals)) {
                        BigDecimal[] row = blocks.get(transition.level() / size - group + 1).a[i];
                        int j = (size - 1 - transition.level() % size) * phases + transition.phase();
                        row[j] = row[j].add(transition.rate());
                        blocks.get(1).a[i][i] = blocks.get(1).a[i][i].subtract(transition.rate());
                    }
                }
                levels.add(new Reference.Blocks(blocks.get(0), blocks.get(1), blocks.get(2)));
            }
            return new Grouped(new Reference(levels), size, phases);
        }

        private BigDecimal weighted(Decimals group, IntUnaryOperator ofOffset) {
            return group.map((_, j) -> group.a[0][j].multiply(
                            BigDecimal.valueOf(ofOffset.applyAsInt(size - 1 - j / phases)), DIGITS))
                    .sum();
        }

        @Override
        public BigDecimal probability(long level) {
            return weighted(groups.exactLevel(level / size), offset -> offset == level % size ? 1 : 0);
        }

        @Override
        public BigDecimal tail(long level) {
            return groups.exactTail(level / size)
                    .add(weighted(groups.exactLevel(level / size), offset -> offset > level % size ? 1 : 0));
        }

        @Override
        public BigDecimal moment(int order) {
            List<Decimals> sums = groups.powerSums();
            return order == 1
                    ? weighted(sums.get(1), _ -> size).add(weighted(sums.get(0), offset -> offset))
                    : weighted(sums.get(2), _ -> size * size)
                            .add(weighted(sums.get(1), offset -> 2 * size * offset))
                            .add(weighted(sums.get(0), offset -> offset * offset));
        }
    }
}
