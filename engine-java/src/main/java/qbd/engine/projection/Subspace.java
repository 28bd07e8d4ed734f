package qbd.engine.projection;

import java.util.ArrayList;
import java.util.List;
import qbd.engine.projection.Rates.Term;
import qbd.linalg.rows.Multiplier;
import qbd.linalg.rows.Operator;
import qbd.linalg.rows.Rows;

/**
 * The directions in which levels are sought, and the blocks projected onto them. All rows here are in weighted
 * coordinates: a phase's entry is its probability over the root of its weight. The first direction is the weights
 * themselves, so a first coefficient is a mass, and a first equation a balance of flows.
 */
final class Subspace {
    /** The entries of the images that are held at once. */
    private static final double MAX_ENTRIES = 24e6;

    final double[] scale;
    private final Multiplier multiplier;
    private final List<Term> terms;
    private Rows basis;

    /** The first so many directions have images in twice the precision. Later ones only correct them, so plain images serve. */
    private int leading;

    /** Some rows of coefficients, and the block that they flow through. */
    record Flow(Rows coefficients, List<Term> block) {}

    Subspace(Multiplier multiplier, List<Term> terms, double[] scale) {
        this.multiplier = multiplier;
        this.terms = terms;
        this.scale = scale;
        basis = Rows.of(scale.length);
    }

    int size() {
        return basis.count();
    }

    Rows basis() {
        return basis;
    }

    Directions directions() {
        return new Directions(basis, scale, multiplier.timesTransposed(Rows.ofOne(scale), basis));
    }

    /** Starts again from these orthonormal rows. */
    void reset(Rows rows) {
        basis = Rows.of(scale.length);
        terms.forEach(term -> term.images = basis);
        extend(rows, true);
    }

    int leading() {
        return leading;
    }

    /** Keeps only these combinations of the basis. In twice the precision their rounding would matter, so that takes a {@link #reset}. */
    void shrink(Rows combinations, Rows combined) {
        basis = combined;
        for (Term term : terms) {
            term.projected = multiplier.timesTransposed(multiplier.times(combinations, term.projected), combinations);
            term.images = term.images.count() == 0 ? term.images : multiplier.times(combinations, term.images);
        }
    }

    void extend(Rows added, boolean asLeading) {
        Rows old = basis;
        basis = Rows.stack(List.of(old, added));
        leading = asLeading ? size() : leading;
        for (Term term : terms) {
            Rows larger = Rows.zeros(size(), size(), multiplier.isTwice());
            term.projected = old.count() == 0 ? larger : larger.place(0, 0, term.projected);
        }
        int chunk = (int) Math.max(1, MAX_ENTRIES / scale.length / terms.size());
        for (int from = 0; from < added.count(); from += chunk) {
            Rows some = added.range(from, Math.min(chunk, added.count() - from));
            int first = old.count() + from;
            multiplier.thenReuse(
                    () -> first < leading ? addRows(some, first) : multiplier.plainly(() -> addRows(some, first)));
            if (old.count() > 0) {
                multiplier.thenReuse(() -> addColumns(some, old, first));
            }
        }
    }

    private Rows image(Operator operator, Rows rows) {
        return operator.addProduct(multiplier, rows, multiplier.zeros(rows.count(), scale.length));
    }

    /** Returns the images that are kept. */
    private List<Rows> addRows(Rows some, int first) {
        Rows given = multiplier.scaled(some, scale, false);
        List<Rows> images = new ArrayList<>();
        for (Term term : terms) {
            images.add(multiplier.scale(image(term.operator, given), scale, true));
            if (term.operator instanceof Operator.Full) {
                term.images = Rows.stack(List.of(term.images, images.getLast()));
            }
        }
        Rows found = multiplier.timesTransposed(Rows.stack(images), basis);
        for (int k = 0; k < terms.size(); k++) {
            terms.get(k).projected.place(first, 0, found.range(k * some.count(), some.count()));
        }
        return terms.stream().map(term -> term.images).toList();
    }

    private List<Rows> addColumns(Rows some, Rows old, int first) {
        Rows tests = multiplier.scaled(some, scale, true);
        List<Term> structured = new ArrayList<>();
        List<Rows> images = new ArrayList<>();
        for (Term term : terms) {
            if (term.operator instanceof Operator.Structured operator) {
                structured.add(term);
                images.add(multiplier.scale(image(operator.transposed(), tests), scale, false));
            } else {
                term.projected.place(0, first, multiplier.timesTransposed(term.images.range(0, old.count()), some));
            }
        }
        Rows found = multiplier.timesTransposed(old, Rows.stack(images));
        for (int k = 0; k < structured.size(); k++) {
            structured.get(k).projected.place(0, first, found.columnRange(k * some.count(), some.count()));
        }
        return List.of();
    }

    /** A new matrix. */
    Rows projected(List<Term> block) {
        Rows sum = Rows.zeros(size(), size(), multiplier.isTwice());
        block.forEach(term -> sum.add(1, term.projected));
        return sum;
    }

    /** For each equation, the sum of its flows into each phase. They are rounded, and not weighted. */
    List<Rows> residuals(List<List<Flow>> equations) {
        return multiplier.thenReuse(() -> sums(equations));
    }

    private List<Rows> sums(List<List<Flow>> equations) {
        Rows coefficients = Rows.stack(equations.stream()
                .flatMap(List::stream)
                .filter(Subspace::needsLevels)
                .map(Flow::coefficients)
                .toList());
        Rows levels = multiplier.scale(multiplier.times(coefficients, basis), scale, false);
        List<Rows> residuals = new ArrayList<>();
        int next = 0;
        for (List<Flow> equation : equations) {
            int count = equation.getFirst().coefficients.count();
            Rows sum = multiplier.zeros(count, scale.length);
            for (Flow flow : equation) {
                Rows given = levels.range(next, needsLevels(flow) ? count : 0);
                next += given.count();
                for (Term term : flow.block) {
                    if (term.operator instanceof Operator.Full) {
                        sum.add(1, multiplier.scale(multiplier.times(flow.coefficients, term.images), scale, false));
                    } else {
                        term.operator.addProduct(multiplier, given, sum);
                    }
                }
            }
            residuals.add(sum.rounded());
        }
        return residuals;
    }

    private static boolean needsLevels(Flow flow) {
        return flow.block.stream().anyMatch(term -> term.operator instanceof Operator.Structured);
    }

    /** Takes from each of some plain rows what lies in the span of others. */
    Rows outside(Rows rows, Rows span) {
        Rows overlaps = multiplier.plainTimesTransposed(rows, span);
        return multiplier
                .thenReuse(() -> List.of(rows.add(-1, multiplier.plainTimes(overlaps, span))))
                .getFirst();
    }
}
