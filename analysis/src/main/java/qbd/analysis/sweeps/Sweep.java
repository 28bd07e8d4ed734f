package qbd.analysis.sweeps;

import qbd.internal.InOrder;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.QbdException;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/** A {@link Study} at each point of a grid, whose last axis varies fastest. No point's failure stops it. */
public final class Sweep {
    private static final long MOST_POINTS = 1_000_000_000_000L;
    private static final int TRIED_FOR_COLUMNS = 32;

    private final List<Axis> axes;
    private final Function<Map<String, String>, ModelSource> read;
    private final Options options;
    private final long size;
    private final Study study;
    private final Description sample;

    /** @param study is made for the first model that can be read; if none can, the fault is the sweep's */
    public Sweep(
            List<Axis> axes,
            Function<Map<String, String>, ModelSource> read,
            Function<Description, Study> study,
            Options options) {
        this.axes = List.copyOf(axes);
        this.read = read;
        this.options = options;
        if (names().stream().distinct().count() < axes.size()) {
            throw new InvalidInputException("a constant is varied twice: " + String.join(", ", names()));
        }
        if (axes.stream().mapToDouble(Axis::size).reduce(1, (a, b) -> a * b) > (double) MOST_POINTS) {
            throw new InvalidInputException("the grid passes the limit of " + MOST_POINTS + " points");
        }
        size = axes.stream().mapToLong(Axis::size).reduce(1, (a, b) -> a * b);
        sample = firstReadable();
        try {
            this.study = study.apply(sample);

        } finally {
            sample.origin().release().run();
        }
        for (String name : names()) {
            if (columns().contains(name) || name.matches("status|message|errorEstimate")) {
                throw new InvalidInputException(
                        "the constant " + name + " has the name of a column of the result; rename it");
            }
        }
    }

    private Description firstReadable() {
        List<QbdException> faults = new ArrayList<>();
        long tries = Math.min(size, TRIED_FOR_COLUMNS);
        for (long i = 0; i < tries; i++) {
            try {
                return read.apply(settings(point(i * (size - 1) / Math.max(1, tries - 1))))
                        .description();
            } catch (QbdException e) {
                faults.add(e);
            }
        }
        throw faults.getFirst();
    }

    public List<Axis> axes() {
        return axes;
    }

    public List<String> names() {
        return axes.stream().map(Axis::name).toList();
    }

    public List<String> columns() {
        return study.columns();
    }

    /** Those that the model is read from. */
    public List<Path> files() {
        return sample.files();
    }

    /** The model at one of the points, for what all have in common. */
    public Description example() {
        return sample;
    }

    public long size() {
        return size;
    }

    public List<Double> point(long index) {
        List<Double> point = new ArrayList<>();
        long rest = index;
        for (Axis axis : axes.reversed()) {
            point.addFirst(axis.value(rest % axis.size()));
            rest /= axis.size();
        }
        return point;
    }

    private Map<String, String> settings(List<Double> point) {
        Map<String, String> settings = new LinkedHashMap<>();
        IntStream.range(0, axes.size())
                .forEach(i -> settings.put(
                        axes.get(i).name(), point.get(i) + axes.get(i).unit()));
        return settings;
    }

    /** On one thread, so that it is the same wherever it runs. */
    public Row row(long index) {
        return at(point(index), options.withThreads(1));
    }

    /** The same row, found again if it has too few values. */
    public Row completed(Row row) {
        return row.status() == Row.Status.SOLVED
                        && row.values().size() < columns().size()
                ? at(row.point())
                : row;
    }

    Row at(List<Double> point) {
        return at(point, options);
    }

    private Row at(List<Double> point, Options solving) {
        try {
            ModelSource source = read.apply(settings(point));
            try {
                Study.Outcome outcome = study.of(source, settings(point), solving.withProgress((_, _, _) -> {}));
                return new Row(
                        point,
                        Row.Status.SOLVED,
                        outcome.values(),
                        outcome.error(),
                        String.join("; ", outcome.warnings()));
            } catch (NoStationaryDistributionException e) {
                throw source.description().explain(e);
            } finally {
                source.description().origin().release().run();
            }
        } catch (QbdException e) {
            return Row.failed(
                    point,
                    switch (e) {
                        case InvalidInputException _ -> Row.Status.INVALID;
                        case NoStationaryDistributionException _ -> Row.Status.UNSTABLE;
                        case NotSolvedException _ -> Row.Status.FAILED;
                    },
                    e.getMessage());
        } catch (CancellationException e) {
            throw e;
        } catch (OutOfMemoryError _) {
            return Row.failed(point, Row.Status.FAILED, "out of memory; use fewer threads, or a larger heap");
        } catch (RuntimeException | StackOverflowError e) {
            return Row.failed(point, Row.Status.FAILED, "internal error, please report it with the model: " + e);
        }
    }

    /** The rows from this one on, on all cores. */
    public void run(long from, Consumer<Row> rows) {
        InOrder.run(from, size, options, "points", this::row, rows);
    }
}
