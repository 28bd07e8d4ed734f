package qbd.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.QbdException;
import qbd.internal.InOrder;
import qbd.modeling.ModelSource;

/** Some figures at each point of a {@link Grid}. No point's failure stops it. Safe to share between threads. */
public final class Sweep {
    final Grid grid;
    private final List<Axis> axes;
    private final Study study;
    private final long size;

    Sweep(Grid grid, List<Axis> axes, Study study) {
        this.grid = grid;
        this.axes = axes;
        this.study = study;
        size = Grid.size(axes);
        for (Axis axis : axes) {
            if (columns().contains(axis.name()) || axis.name().matches("status|message|errorEstimate")) {
                throw new InvalidInputException(
                        "the constant " + axis.name() + " has the name of a column of the result; rename it");
            }
        }
    }

    Sweep along(Axis axis) {
        return new Sweep(grid, List.of(axis), study);
    }

    /** {@return the constants that vary} */
    public List<Axis> axes() {
        return axes;
    }

    /** {@return the names of each row's values} */
    public List<String> columns() {
        return study.columns();
    }

    /** {@return the confidence interval of a row's value, where a queue too large to solve was simulated} */
    public Optional<Estimate> interval(SweepRow row, int column) {
        int low = columns().size() + 2 * column;
        return Optional.of(new Estimate(row.value(column), row.value(low), row.value(low + 1)))
                .filter(found -> !Double.isNaN(found.low()));
    }

    /** {@return the model at one of the points, for what all have in common} */
    public ModelSource example() {
        return grid.example();
    }

    /** {@return the number of points} */
    public long size() {
        return size;
    }

    /** {@return the row with this index, from 0} It is found on one thread, so that it is the same wherever it runs. */
    public SweepRow row(long index) {
        return at(
                Grid.point(axes, Objects.checkIndex(index, size)),
                grid.solver.options().withThreads(1));
    }

    /** {@return the row for these values, one for each axis} */
    public SweepRow at(List<Double> point) {
        return at(point, grid.solver.options());
    }

    private SweepRow at(List<Double> point, Options options) {
        try {
            ModelSource source = grid.models.apply(grid.settings(point));
            try {
                Study.Outcome outcome =
                        study.of(source, grid.settings(point), grid.solver.with(options.withProgress((_, _, _) -> {})));
                return new SweepRow(
                        point,
                        SweepRow.Status.SOLVED,
                        outcome.values(),
                        outcome.error(),
                        String.join("; ", outcome.warnings()));
            } catch (NoStationaryDistributionException e) {
                throw source.description().explain(e);
            } finally {
                source.description().origin().release().run();
            }
        } catch (QbdException e) {
            SweepRow.Status status =
                    switch (e) {
                        case InvalidInputException _ -> SweepRow.Status.INVALID;
                        case NoStationaryDistributionException _ -> SweepRow.Status.UNSTABLE;
                        case NotSolvedException _ -> SweepRow.Status.FAILED;
                    };
            return SweepRow.failed(point, status, e.getMessage());
        } catch (CancellationException e) {
            throw e;
        } catch (OutOfMemoryError _) {
            return SweepRow.failed(point, SweepRow.Status.FAILED, "out of memory; use fewer threads, or a larger heap");
        } catch (RuntimeException | StackOverflowError e) {
            return SweepRow.failed(
                    point, SweepRow.Status.FAILED, "internal error, please report it with the model: " + e);
        }
    }

    /** Finds the rows from this index on, on all cores, and hands them over in order as they come. */
    public void run(long from, Consumer<SweepRow> rows) {
        InOrder.run(from, size, grid.solver.options(), "points", this::row, rows);
    }

    /** {@return all rows} */
    public List<SweepRow> rows() {
        List<SweepRow> rows = new ArrayList<>();
        run(0, rows::add);
        return rows;
    }
}
