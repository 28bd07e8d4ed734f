package qbd.cli.crossed;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import qbd.Matrix;

/**
 * A large model in which each phase of a small one is split into many. The parts of a phase all have its rates into
 * each other phase, so the chain is exactly lumpable, and its level has the distribution of the small model's.
 */
record Expansion(SmallModel small, int parts, Structure structure, long seed) {
    /** Shares are multiples of one over this, so that no product is rounded. */
    private static final int UNITS = 4096;

    /** How a transition picks the part that it enters. */
    enum Structure {
        /** Any, with other weights from each. */
        FULL,
        /** One of a few, whatever part it leaves, if the level changes. */
        LOW_RANK,
        /** A neighbour. */
        SPARSE
    }

    static Expansion draw(Draw draw, SmallModel small, int phases) {
        int parts = Math.ceilDiv(phases, small.phases());
        Structure structure =
                phases > 300 ? draw.of(Structure.LOW_RANK, Structure.SPARSE) : draw.of(Structure.values());
        return new Expansion(small, parts, structure, draw.random().nextLong());
    }

    int phases() {
        return parts * small.phases();
    }

    /** The model in JSON. With a constant, that multiplies the rates up. */
    String json(boolean withConstant) {
        Blocks blocks = new Blocks(withConstant);
        List<String> boundary = IntStream.range(0, small.servers())
                .mapToObj(level -> "{" + blocks.of(level) + "}")
                .toList();
        return "{\"time\": \"continuous\", %s %s \"boundary\": %s, %s}"
                .formatted(
                        withConstant ? "\"constants\": {\"a\": 1}," : "",
                        small.isFinite() ? "\"lastLevel\": " + small.last() + "," : "",
                        boundary,
                        blocks.of(small.servers()));
    }

    private final class Blocks {
        private final boolean withConstant;

        Blocks(boolean withConstant) {
            this.withConstant = withConstant;
        }

        String of(int level) {
            StringJoiner all = small.hasBatches() ? new StringJoiner(",", "\"jumps\": {", "}") : new StringJoiner(",");
            for (int change : small.jumps().keySet()) {
                boolean own = level == small.servers() || small.hasBatches() || (change == 0 ? level == 0 : change < 0);
                if (own && (level > 0 || change >= 0)) {
                    String name = small.hasBatches()
                            ? Integer.toString(change)
                            : List.of("down", "local", "up").get(change + 1);
                    all.add("\"" + name + "\": " + block(level, change));
                }
            }
            return all.toString();
        }

        private String block(int level, int change) {
            double[][] rates = level == 0 && change == 0
                    ? small.localAtZero()
                    : small.jumps().get(change);
            StringJoiner triplets = new StringJoiner(",", "{\"size\": " + phases() + ", \"triplets\": [", "]}");
            forEach(rates, change, (i, j, rate) -> {
                double own = rate * small.share(level, change);
                triplets.add("[" + (i + 1) + "," + (j + 1) + ","
                        + (withConstant && change > 0 ? "\"a*" + own + "\"" : own) + "]");
            });
            return triplets.toString();
        }
    }

    /** The entries of a block. Within a level, the parts of a phase also lead to each other, in a line. */
    void forEach(double[][] rates, int change, Matrix.Visitor entry) {
        SplittableRandom random = new SplittableRandom(seed + change);
        int[] entrance = weights(random, Math.min(parts, 3));
        for (int i = 0; i < phases(); i++) {
            int part = i % parts;
            for (int to = 0; to < rates.length; to++) {
                double rate = rates[i / parts][to];
                int[] weights = {UNITS};
                int first = part;
                if (structure == Structure.FULL) {
                    weights = weights(random, parts);
                    first = 0;
                } else if (structure == Structure.LOW_RANK && change != 0) {
                    weights = entrance;
                    first = change > 0 ? 0 : parts - entrance.length;
                }
                for (int k = 0; k < weights.length && rate > 0; k++) {
                    entry.visit(i, to * parts + first + k, rate * weights[k] / UNITS);
                }
            }
            for (int step = -1; step <= 1 && change == 0; step += 2) {
                if (part + step >= 0 && part + step < parts) {
                    entry.visit(i, i + step, random.nextInt(32, 64) / 64.0);
                }
            }
        }
    }

    private static int[] weights(SplittableRandom random, int count) {
        int[] weights = random.ints(count, 1, UNITS / count + 1).toArray();
        weights[random.nextInt(count)] += UNITS - Arrays.stream(weights).sum();
        return weights;
    }

    @Override
    public String toString() {
        return small + "; as " + phases() + " phases, " + structure;
    }
}
