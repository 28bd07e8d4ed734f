package qbd;

import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import qbd.internal.DenseStorage;
import qbd.internal.LowRankStorage;
import qbd.internal.RowSums;
import qbd.internal.Text;

/** Checks the blocks of one model as they were given, and gathers the warnings. */
final class BlockCheck {
    private static final double EXACT = 1e-8;
    private static final double ROUNDED = 1e-3;

    private final boolean discrete;
    private final IdentityHashMap<Matrix, double[]> rowSums = new IdentityHashMap<>();
    private final IdentityHashMap<Matrix, double[]> offDiagonalSums = new IdentityHashMap<>();
    private final Map<String, Integer> roundedRows = new LinkedHashMap<>();
    private String firstRounded = "";

    BlockCheck(boolean discrete) {
        this.discrete = discrete;
    }

    /** A block, and what its author calls it. */
    record Named(String name, Matrix block) {}

    static void shape(Named given, int rows, int columns, String why) {
        Matrix block = given.block();
        if (block.rows() != rows || block.columns() != columns) {
            throw new InvalidInputException(given.name() + " is " + block.rows() + " x " + block.columns()
                    + " but must be " + rows + " x " + columns + ": " + why);
        }
    }

    static void shape(Named given, long from, int rows, long to, int columns) {
        if (given.block().rows() != rows || given.block().columns() != columns) {
            shape(
                    given,
                    rows,
                    columns,
                    "it leads from level " + from + " (" + rows + " phases) to level " + to + " (" + columns + ")");
        }
    }

    /** The number of phases that a local block stands for. */
    static int phases(Named local) {
        int rows = local.block().rows();
        shape(local, rows, rows, "a local block has a row and a column for each phase");
        return rows;
    }

    /**
     * Checks the entries and the balance of a level, and returns its diagonal in generator form.
     *
     * @param leaving the blocks that lead to other levels
     */
    double[] diagonal(String level, Named local, List<Named> leaving, String hint) {
        double[] total = sums(local, true).clone();
        for (Named block : leaving) {
            double[] sums = sums(block, false);
            Arrays.setAll(total, i -> total[i] + sums[i]);
        }
        boolean given = discrete;
        for (int i = 0; i < total.length; i++) {
            given |= local.block().get(i, i) != 0;
        }
        for (int i = 0; i < total.length; i++) {
            if (total[i] == Double.POSITIVE_INFINITY) {
                throw new InvalidInputException(level + ", row " + (i + 1)
                        + ": the sum of the rates is not finite; use a smaller unit of time");
            }
            if (given) {
                balance(level, i, local.block().get(i, i), total[i], () -> hint + transposed(local, leaving));
            }
            total[i] = 0 - total[i];
        }
        return total;
    }

    private void balance(String level, int row, double diagonal, double others, Supplier<String> hint) {
        double error = Math.abs(diagonal + others - (discrete ? 1 : 0));
        double scale = discrete ? 1 : others;
        if (error <= EXACT * scale) {
            return;
        }
        String fault = level + ", row " + (row + 1) + " sums to " + Text.number(diagonal + others, 9)
                + " over all its blocks, not to " + (discrete ? 1 : 0);
        if (error > ROUNDED * scale) {
            String mend = discrete
                    ? others <= 1
                            ? "Its diagonal entry in local would have to be " + Text.number(1 - others, 9) + "."
                            : "If these are rates, the time is continuous."
                    : "Make its diagonal entry in local " + Text.number(-others, 9)
                            + ", or leave the whole diagonal 0 to have it filled in.";
            if (!discrete && Math.abs(diagonal + others - 1) <= ROUNDED) {
                mend += " If these are probabilities, the time is discrete.";
            }
            throw new InvalidInputException(fault + ". " + mend + hint.get());
        }
        firstRounded = roundedRows.isEmpty() ? fault : firstRounded;
        roundedRows.merge(level, 1, Integer::sum);
    }

    private String transposed(Named local, List<Named> leaving) {
        int n = local.block().rows();
        int total = discrete ? 1 : 0;
        if (leaving.stream().anyMatch(each -> each.block().columns() != n)) {
            return "";
        }
        double[] sums = new double[n];
        local.block().forEachNonzero((_, j, entry) -> sums[j] += entry);
        leaving.forEach(each -> each.block().forEachNonzero((_, j, entry) -> sums[j] += entry));
        for (int j = 0; j < n; j++) {
            if (Math.abs(sums[j] - total)
                    > ROUNDED * Math.max(total, -local.block().get(j, j))) {
                return "";
            }
        }
        return " The columns do sum to " + total
                + ", so the blocks may need transposing: a row holds the transitions out of a phase.";
    }

    /** Row sums of a block whose entries pass. A block that many levels share is read once. */
    private double[] sums(Named given, boolean local) {
        return (local ? offDiagonalSums : rowSums).computeIfAbsent(given.block(), block -> {
            if (!(block.storage() instanceof DenseStorage)) {
                return structuredSums(given, local);
            }
            double[] sums = new double[block.rows()];
            double[] least = sums.clone();
            double[] column = sums.clone();
            DoubleBuffer entries = block.asBuffer();
            boolean suspect = false;
            // Plain passes, which the JIT vectorises. Only a block that fails them is searched for its fault.
            for (int j = 0; j < block.columns(); j++) {
                entries.get(j * column.length, column);
                if (local) {
                    suspect |= !isAllowed(column[j], true);
                    column[j] = 0;
                }
                for (int i = 0; i < sums.length; i++) {
                    sums[i] += column[i];
                    least[i] = Math.min(least[i], column[i]);
                }
            }
            for (int i = 0; i < sums.length; i++) {
                suspect |= !(least[i] >= 0 && Double.isFinite(sums[i]));
            }
            for (int j = 0; suspect && j < block.columns(); j++) {
                for (int i = 0; i < sums.length; i++) {
                    if (!isAllowed(block.get(i, j), local && i == j)) {
                        throw badEntry(given.name(), i, j, block.get(i, j), local && i == j);
                    }
                }
            }
            return sums;
        });
    }

    private double[] structuredSums(Named given, boolean local) {
        if (!local
                && given.block()
                        .storage()
                        .factors()
                        .filter(LowRankStorage::hasPositiveFactors)
                        .isPresent()) {
            return RowSums.sum(given.block());
        }
        double[] sums = new double[given.block().rows()];
        given.block().forEachNonzero((i, j, entry) -> {
            if (!isAllowed(entry, local && i == j)) {
                throw badEntry(given.name(), i, j, entry, local && i == j);
            }
            sums[i] += local && i == j ? 0 : entry;
        });
        return sums;
    }

    private boolean isAllowed(double entry, boolean diagonal) {
        return Double.isFinite(entry) && (entry >= 0 || (diagonal && (!discrete || entry > -EXACT)));
    }

    private InvalidInputException badEntry(String name, int row, int column, double entry, boolean diagonal) {
        String place = name + ", row " + (row + 1) + ", column " + (column + 1) + ": ";
        if (!Double.isFinite(entry)) {
            return new InvalidInputException(place + entry + " is not a finite number");
        }
        String mend = diagonal
                ? "if these are rates, the time is continuous"
                : discrete ? "a probability lies between 0 and 1" : "only the diagonal of local may be";
        return new InvalidInputException(place + Text.number(entry, 9) + " is negative; " + mend);
    }

    List<String> warnings() {
        int rows = roundedRows.values().stream().findFirst().orElse(0);
        int others = roundedRows.size() - 1;
        String more = rows + (rows > 1 ? " rows of it are" : " row of it is") + " off like this"
                + (others > 0 ? ", and some of " + others + (others > 1 ? " other levels" : " other level") : "");
        return rows == 0
                ? List.of()
                : List.of(firstRounded + (rows > 1 || others > 0 ? " (" + more + ")" : "")
                        + "; taken as rounding, and the diagonal recomputed from the other entries");
    }
}
