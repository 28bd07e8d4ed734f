package qbd.engine.projection;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.Level;
import qbd.Matrix;
import qbd.engine.phases.Blocks;
import qbd.internal.CsrMatrix;
import qbd.internal.DenseStorage;
import qbd.internal.KroneckerSum;
import qbd.internal.LowRankStorage;
import qbd.internal.OtherDiagonal;
import qbd.internal.Storage;
import qbd.linalg.kernels.Vectors;
import qbd.linalg.rows.Operator;
import qbd.linalg.rows.Rows;

/** The blocks of a model as sums of operators, each of which is projected once. Diagonals balance in twice the precision. */
final class Rates {
    /** With more entries in a row, a local block is applied once for all levels that share it, and their diagonals apart. */
    private static final int DEAR = 8;

    final List<Term> terms = new ArrayList<>();
    final Station repeating;
    private final IdentityHashMap<Storage, Term> known = new IdentityHashMap<>();

    /** Local blocks that are projected together with their diagonals. */
    private final IdentityHashMap<Storage, Term> moving = new IdentityHashMap<>();

    private final int phases;
    private final Storage repeatingLocal;

    /** An operator, and what a {@link Subspace} keeps of it. */
    static final class Term {
        final Operator operator;
        final Rows rowSums;
        final double entries;
        Rows projected = Rows.of(0);

        /** Those of the basis, for a full block. */
        Rows images = Rows.of(0);

        Term(Operator operator, Rows rowSums, double entries) {
            this.operator = operator;
            this.rowSums = rowSums;
            this.entries = entries;
        }
    }

    /**
     * The blocks of one level. One that it lacks has no terms.
     *
     * @param ownMoves its local block, if that moves otherwise than the repeating one
     */
    record Station(List<Term> down, List<Term> local, List<Term> up, Optional<Matrix> ownMoves) {
        Station reversed() {
            return new Station(up, local, down, ownMoves);
        }

        double[] exits() {
            double[] exits = new double[local.getFirst().rowSums.columns()];
            Stream.concat(down.stream(), up.stream()).forEach(term -> Vectors.addTo(exits, 1, term.rowSums.row(0)));
            return exits;
        }

        List<Term> all() {
            return Stream.of(down, local, up).flatMap(List::stream).toList();
        }
    }

    Rates(Blocks blocks) {
        phases = blocks.size();
        repeatingLocal = blocks.local().storage();
        repeating = of(blocks.asLevel());
    }

    Station of(Level level) {
        List<Term> down =
                level.down().stream().map(block -> shared(block.storage())).toList();
        List<Term> up =
                level.up().stream().map(block -> shared(block.storage())).toList();
        Storage given = level.local().orElseThrow().storage();
        boolean alike = movesAlike(given, repeatingLocal);
        Storage moves = withAnyDiagonal(alike ? repeatingLocal : given);
        boolean full = moves instanceof DenseStorage dense && dense.sparse().isEmpty();
        boolean apart = full || entries(moves) > (double) DEAR * phases;
        Term local = apart ? shared(moves) : moving.computeIfAbsent(moves, this::term);
        Rows balance = local.rowSums.scaled(-1);
        Stream.concat(down.stream(), up.stream()).forEach(term -> balance.add(-1, term.rowSums));
        Operator.Structured diagonal = Operator.diagonal(balance);
        Term own = !apart && local.operator instanceof Operator.Structured structured
                ? new Term(structured.plus(diagonal), balance, local.entries + phases)
                : new Term(diagonal, balance, phases);
        terms.add(own);
        return new Station(
                down,
                apart ? List.of(local, own) : List.of(own),
                up,
                level.local().filter(_ -> !alike));
    }

    private Term term(Storage block) {
        Operator operator = Operator.of(block);
        return new Term(operator, operator.rowSums(phases), entries(block));
    }

    /** The multiply-adds of a product with one row. */
    private static double entries(Storage block) {
        return switch (block) {
            case LowRankStorage factors -> entries(factors.left()) + entries(factors.right());
            case KroneckerSum sum ->
                sum.products().stream()
                        .mapToDouble(each -> Math.min(
                                entries(each.outer()) * entries(each.inner()),
                                entries(each.outer()) * each.inner().rows()
                                        + entries(each.inner()) * each.outer().columns()))
                        .sum();
            default -> block.terms();
        };
    }

    private Term shared(Storage block) {
        return known.computeIfAbsent(block, _ -> {
            terms.add(term(block));
            return terms.getLast();
        });
    }

    /** A boundary level's local block mostly differs from the repeating one only on its diagonal. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    private boolean movesAlike(Storage one, Storage other) {
        if (withAnyDiagonal(one) == withAnyDiagonal(other)) {
            return true;
        }
        if (one instanceof DenseStorage a && other instanceof DenseStorage b) {
            return IntStream.range(0, phases - 1).allMatch(j -> {
                int from = j * (phases + 1) + 1;
                return Arrays.equals(a.entries(), from, from + phases, b.entries(), from, from + phases);
            });
        }
        return one instanceof CsrMatrix a
                && other instanceof CsrMatrix b
                && IntStream.range(0, phases).allMatch(i -> isWithin(a, b, i) && isWithin(b, a, i));
    }

    private static boolean isWithin(CsrMatrix one, CsrMatrix other, int row) {
        for (int k = one.firstOf(row); k < one.endOf(row); k++) {
            if (one.target(k) != row && other.get(row, one.target(k)) != one.rate(k)) {
                return false;
            }
        }
        return true;
    }

    private static Storage withAnyDiagonal(Storage block) {
        return block instanceof OtherDiagonal other ? other.rest() : block;
    }
}
