package qbd.engine.lowrank;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Entrywise;
import qbd.internal.LowRankStorage;
import qbd.linalg.kernels.Vectors;

/**
 * A block of rates as the product of two without negative entries: the rates into a few channels, and where each channel leads.
 *
 * @param onward its rows sum to 1
 */
record Channels(CsrMatrix into, CsrMatrix onward) {
    /** Rows that agree to so many units of rounding count as multiples of each other. */
    private static final double ROUNDING = 8;

    /** The rows of one pattern that are compared with each new one. */
    private static final int MAX_ALIKE = 64;

    int count() {
        return onward.rows();
    }

    /** Empty if that takes more than so many. */
    static Optional<Channels> of(Matrix block, int most) {
        Optional<LowRankStorage> given =
                block.storage().factors().filter(each -> each.rank() <= most && each.hasPositiveFactors());
        if (given.isPresent()) {
            CsrMatrix right = given.get().right().toCsr();
            double[] sums = right.rowSums();
            if (Arrays.stream(sums).allMatch(sum -> sum > 0)) {
                return Optional.of(new Channels(
                        scaled(given.get().left().toCsr(), (_, k, rate) -> rate * sums[k]),
                        scaled(right, (k, _, rate) -> rate / sums[k])));
            }
        }
        return (Math.min(block.rows(), block.columns()) <= most
                        ? Optional.of(block.storage().toCsr())
                        : block.storage().sparse())
                .flatMap(rates -> Stream.of(byRows(rates, most), byColumns(rates, most))
                        .flatMap(Optional::stream)
                        .min(Comparator.comparingInt(Channels::count)));
    }

    private static CsrMatrix scaled(CsrMatrix matrix, Entrywise.Change change) {
        CsrMatrix.Builder entries = new CsrMatrix.Builder(matrix.rows(), matrix.columns());
        matrix.forEach((i, j, value) -> entries.add(i, j, change.of(i, j, value)));
        return entries.build();
    }

    /** One for each phase that the block leads to. */
    private static Optional<Channels> byColumns(CsrMatrix rates, int most) {
        BitSet used = new BitSet();
        Arrays.stream(rates.indices()).forEach(used::set);
        int[] targets = used.isEmpty() ? new int[1] : used.stream().toArray();
        if (targets.length > most) {
            return Optional.empty();
        }
        CsrMatrix.Builder into = new CsrMatrix.Builder(rates.rows(), targets.length);
        CsrMatrix.Builder onward = new CsrMatrix.Builder(targets.length, rates.columns());
        rates.forEach((i, j, rate) -> into.add(i, Arrays.binarySearch(targets, j), rate));
        IntStream.range(0, targets.length).forEach(k -> onward.add(k, targets[k], 1));
        return Optional.of(new Channels(into.build(), onward.build()));
    }

    /** One for each set of rows that are multiples of each other. */
    private static Optional<Channels> byRows(CsrMatrix rates, int most) {
        double[] sums = rates.rowSums();
        List<Integer> typical = new ArrayList<>();
        Map<Integer, List<Integer>> byFirstColumn = new HashMap<>();
        int[] channels = new int[rates.rows()];
        for (int i = 0; i < sums.length && typical.size() <= most; i++) {
            if (sums[i] > 0) {
                int row = i;
                List<Integer> alike =
                        byFirstColumn.computeIfAbsent(rates.indices()[rates.start()[i]], _ -> new ArrayList<>());
                channels[i] = alike.stream()
                        .limit(MAX_ALIKE)
                        .filter(k -> areMultiples(rates, sums, row, typical.get(k)))
                        .findFirst()
                        .orElse(typical.size());
                if (channels[i] == typical.size()) {
                    alike.add(typical.size());
                    typical.add(i);
                }
            }
        }
        if (typical.isEmpty() || typical.size() > most) {
            return Optional.empty();
        }
        CsrMatrix.Builder into = new CsrMatrix.Builder(rates.rows(), typical.size());
        CsrMatrix.Builder onward = new CsrMatrix.Builder(typical.size(), rates.columns());
        IntStream.range(0, sums.length).forEach(i -> into.add(i, channels[i], sums[i]));
        IntStream.range(0, typical.size())
                .forEach(k -> rates.row(typical.get(k), (j, rate) -> onward.add(k, j, rate / sums[typical.get(k)])));
        return Optional.of(new Channels(into.build(), onward.build()));
    }

    private static boolean areMultiples(CsrMatrix rates, double[] sums, int one, int other) {
        int[] start = rates.start();
        boolean same = Arrays.equals(
                rates.indices(), start[one], start[one + 1], rates.indices(), start[other], start[other + 1]);
        for (int k = 0; same && k < start[one + 1] - start[one]; k++) {
            double share = rates.values()[start[one] + k] / sums[one];
            same = Math.abs(share - rates.values()[start[other] + k] / sums[other])
                    <= ROUNDING * Vectors.EPSILON * share;
        }
        return same;
    }
}
