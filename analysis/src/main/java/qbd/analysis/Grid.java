package qbd.analysis;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.QbdException;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.modeling.ModelSource;
import qbd.modeling.description.Description;

/** A model at each combination of some constants' values. The last axis varies fastest. Not for several threads. */
public final class Grid {
    private static final long MAX_POINTS = 1_000_000_000_000L;
    private static final int TRIED_FOR_AN_EXAMPLE = 32;

    final Function<Map<String, String>, ModelSource> models;
    final Solver solver;
    private final List<Axis> axes;
    private final ModelSource example;
    private boolean released;
    private Sampling sampling = Sampling.USUAL;

    private Grid(Function<Map<String, String>, ModelSource> models, List<Axis> axes, Solver solver) {
        this.models = models;
        this.axes = List.copyOf(axes);
        this.solver = solver;
        List<String> names = axes.stream().map(Axis::name).toList();
        if (names.stream().distinct().count() < axes.size()) {
            throw new InvalidInputException("a constant is varied twice: " + String.join(", ", names));
        }
        example = firstReadable();
    }

    /**
     * {@return the grid, once one of its models has been read}
     *
     * @param models reads the model with these values, as {@code values -> ModelSource.read(file, values)} does. A sweep calls it from several threads
     * @throws QbdException if no model can be read, or the grid has over 10¹² points
     */
    public static Grid of(Function<Map<String, String>, ModelSource> models, List<Axis> axes, Solver solver) {
        return new Grid(models, axes, solver);
    }

    /** {@return this grid, whose later sweeps simulate a queue as this says} */
    public Grid sampling(Sampling how) {
        sampling = how;
        return this;
    }

    static long size(List<Axis> axes) {
        if (axes.stream().mapToDouble(Axis::size).reduce(1, (a, b) -> a * b) > (double) MAX_POINTS) {
            throw new InvalidInputException("the grid passes the limit of " + MAX_POINTS + " points");
        }
        return axes.stream().mapToLong(Axis::size).reduce(1, (a, b) -> a * b);
    }

    static List<Double> point(List<Axis> axes, long index) {
        List<Double> point = new ArrayList<>();
        long rest = index;
        for (Axis axis : axes.reversed()) {
            point.addFirst(axis.value(rest % axis.size()));
            rest /= axis.size();
        }
        return point;
    }

    Map<String, String> settings(List<Double> point) {
        Map<String, String> settings = new LinkedHashMap<>();
        IntStream.range(0, axes.size())
                .forEach(i -> settings.put(
                        axes.get(i).name(), point.get(i) + axes.get(i).unit()));
        return settings;
    }

    private ModelSource firstReadable() {
        List<QbdException> faults = new ArrayList<>();
        long size = size(axes);
        long tries = Math.min(size, TRIED_FOR_AN_EXAMPLE);
        for (long i = 0; i < tries; i++) {
            try {
                return models.apply(settings(point(axes, i * (size - 1) / Math.max(1, tries - 1))));
            } catch (QbdException e) {
                faults.add(e);
            }
        }
        throw faults.getFirst();
    }

    /** {@return the model at one of the points, for what all have in common} */
    public ModelSource example() {
        return example;
    }

    /** A constant that the model lacks is a property's, and counts steps if the model does. */
    private boolean counts(Axis axis) {
        Description model = example.description();
        return model.scope().has(axis.name()) ? model.scope().isWhole(axis.name()) : model.isDiscrete();
    }

    private Sweep sweep(Function<Description, Study> study) {
        Description model = (released ? firstReadable() : example).description();
        try {
            return new Sweep(
                    this,
                    axes.stream()
                            .map(axis -> axis.isRange() && counts(axis) ? axis.inWholeSteps() : axis)
                            .toList(),
                    study.apply(model));
        } finally {
            released = true;
            model.origin().release().run();
        }
    }

    /**
     * {@return a sweep of these {@linkplain Evaluation#figure figures}} The name {@code *} stands for the variance and all
     * means. Without any names it gives those, and for a queue the share that is served at once.
     *
     * @throws InvalidInputException if a figure does not exist
     */
    public Sweep solving(List<String> figures) {
        return solving(figures, List.of());
    }

    private Sweep solving(List<String> figures, List<GoalSeek.Target> targets) {
        return sweep(model -> new Study.Exact(
                FigureName.all(
                        figures.isEmpty() && model.station().isPresent() ? List.of("*", "serviceLevel:0") : figures,
                        model),
                sampling,
                targets));
    }

    /**
     * {@return a sweep that simulates them instead} Each has two more columns, for the ends of its interval.
     *
     * @throws InvalidInputException if a figure does not exist, or cannot be simulated
     */
    public Sweep simulating(List<String> figures, Simulation.Plan plan) {
        return sweep(model -> new SimulatedStudy(FigureName.all(figures, model), plan));
    }

    /**
     * {@return a sweep of properties, as {@link Check#ofEach} takes them} An axis may be one of their own constants.
     *
     * @throws InvalidInputException if they cannot be read
     */
    public Sweep checking(List<Check.Text> texts, Map<String, String> constants, String start) {
        return sweep(model -> PropertyStudy.of(texts, constants, start, model, settings(point(axes, 0))));
    }

    /**
     * {@return where figures meet their targets, along the one axis} With several targets that is the first value that meets all.
     *
     * @param targets such as {@code loss=1e-9} or {@code serviceLevel:20s>80%}
     * @param figures to give beside those. Here {@code *} stands for a queue's mean wait and utilisation
     * @throws InvalidInputException unless there is one axis, and a value on it meets the targets
     * @throws qbd.NotSolvedException if the search does not converge
     */
    public GoalSeek seek(List<String> targets, List<String> figures) {
        if (axes.size() != 1 || targets.isEmpty()) {
            throw new InvalidInputException("--seek needs exactly one --vary, and a target");
        }
        Description model = example.description();
        List<GoalSeek.Target> goals = targets.stream()
                .flatMap(text -> GoalSeek.Target.read(text, model).stream())
                .distinct()
                .toList();
        boolean hasServers = model.station()
                .filter(station -> station.servers() < Long.MAX_VALUE)
                .isPresent();
        List<String> names =
                new ArrayList<>(goals.stream().map(GoalSeek.Target::figure).toList());
        figures.forEach(name -> names.addAll(
                !name.equals("*")
                        ? List.of(name)
                        : List.of("meanWait", "utilisation").subList(0, hasServers ? 2 : 0)));
        Axis axis = axes.getFirst();
        return GoalSeek.find(solving(names, goals), goals, axis.isRange() && !counts(axis));
    }

    /**
     * {@return the same for the properties of a sweep that {@link #checking} made}
     *
     * @param targets each with a property's name, such as {@code done>=99%}
     */
    public GoalSeek seek(Sweep properties, List<String> targets) {
        if (axes.size() != 1 || targets.isEmpty()) {
            throw new InvalidInputException("--seek needs exactly one --vary, and a target");
        }
        List<GoalSeek.Target> goals = targets.stream()
                .map(text -> GoalSeek.Target.ofProperty(text, properties.columns()))
                .toList();
        return GoalSeek.find(properties, goals, axes.getFirst().isRange() && !counts(axes.getFirst()));
    }
}
