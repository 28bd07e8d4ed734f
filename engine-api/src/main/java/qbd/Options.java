package qbd;

import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Consumer;
import qbd.internal.RowSums;

/** How to solve. Immutable: each {@code with} method returns a changed copy. */
public final class Options {
    private static final Options DEFAULTS = new Options(new Values());

    private final Values values;

    private Options(Values values) {
        this.values = values;
    }

    /** {@return the method and backend chosen for each model, all cores, and full double accuracy} */
    public static Options defaults() {
        return DEFAULTS;
    }

    /** {@return the method} One that is asked for runs, or the solve fails. */
    public Options withMethod(Method method) {
        return with(v -> v.method = Objects.requireNonNull(method));
    }

    /** {@return the backend} One that is asked for runs, or the solve fails. */
    public Options withBackend(Backend backend) {
        return withBackendNamed(backend.toString());
    }

    /**
     * {@return the backend of this name: one of {@link Backend}, or any other {@link qbd.spi.Provider}} A solve fails
     * if there is none.
     */
    public Options withBackendNamed(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return with(v -> v.backendName = lower);
    }

    /** {@return the name of the backend that was asked for, or {@code auto}} */
    public String backendName() {
        return values.backendName;
    }

    /**
     * {@return the most threads that one solve may use}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withThreads(int threads) {
        require(threads >= 1, "the number of threads must be at least 1, not " + threads);
        return with(v -> v.threads = OptionalInt.of(threads));
    }

    /**
     * {@return the threshold of the method's own stopping rule, or the relative change at which a truncation has
     * settled}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withTolerance(double tolerance) {
        require(tolerance > 0 && tolerance < 1, "the tolerance must lie between 0 and 1, not " + tolerance);
        return with(v -> v.tolerance = OptionalDouble.of(tolerance));
    }

    /**
     * {@return the number of steps after which an iteration is given up}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withMaxIterations(int iterations) {
        require(iterations >= 1, "the limit on iterations must be at least 1, not " + iterations);
        return with(v -> v.maxIterations = OptionalInt.of(iterations));
    }

    /**
     * With {@code false}, an iteration runs exactly as its paper prints it.
     *
     * @return these options with that choice
     */
    public Options withShift(boolean shift) {
        return with(v -> v.shift = shift);
    }

    /**
     * {@return the most bytes of working memory that one solve may use, where that is less than the machine has}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withMaxMemory(long bytes) {
        require(bytes >= 1, "the limit on memory must be positive, not " + bytes);
        return with(v -> v.maxMemory = OptionalLong.of(bytes));
    }

    /**
     * {@return the most levels that a truncation may grow to}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withMaxLevels(long levels) {
        require(levels >= 1, "the limit on levels must be at least 1, not " + levels);
        return with(v -> v.maxLevels = OptionalLong.of(levels));
    }

    /** {@return what {@link #withMaxLevels} was given; empty where the solver chooses} */
    public OptionalLong maxLevels() {
        return values.maxLevels;
    }

    /**
     * {@return the most states of a sparse chain that may be solved}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withMaxStates(long states) {
        require(states >= 1, "the limit on states must be at least 1, not " + states);
        return with(v -> v.maxStates = OptionalLong.of(states));
    }

    /** {@return what {@link #withMaxStates} was given; empty where the solver chooses} */
    public OptionalLong maxStates() {
        return values.maxStates;
    }

    /**
     * {@return the G that {@link Method#SUBSTITUTION} starts from in {@link Solver#matrices}: no entry below 0, and no
     * row's sum above 1}
     *
     * @throws InvalidInputException if an argument is out of its range
     */
    public Options withStart(Matrix g) {
        require(
                g.rows() == g.columns()
                        && Arrays.stream(RowSums.sum(g)).allMatch(sum -> sum <= 1 + 1e-8)
                        && Arrays.stream(g.toArray())
                                .flatMapToDouble(Arrays::stream)
                                .allMatch(entry -> entry >= -1e-8),
                "the starting G must be square, with no entry below 0 and no row's sum above 1");
        return with(v -> v.start = Optional.of(g));
    }

    /** {@return what {@link #withStart} was given} */
    public Optional<Matrix> start() {
        return values.start;
    }

    /** {@return who hears of each step} */
    public Options withProgress(Progress progress) {
        return with(v -> v.progress = Optional.of(progress));
    }

    /** {@return the defaults, with only the backend, the threads, the limit on memory and the progress of these} */
    public Options ofResources() {
        return DEFAULTS.withBackendNamed(backendName()).with(v -> {
            v.threads = values.threads;
            v.maxMemory = values.maxMemory;
            v.progress = values.progress;
        });
    }

    /** {@return what {@link #withMethod} was given} */
    public Method method() {
        return values.method;
    }

    /** {@return what {@link #withBackend} was given} */
    public Backend backend() {
        return switch (values.backendName) {
            case "auto" -> Backend.AUTO;
            case "native" -> Backend.NATIVE;
            default -> Backend.JAVA;
        };
    }

    /** {@return what {@link #withThreads} was given; empty where the solver chooses} */
    public OptionalInt threads() {
        return values.threads;
    }

    /** {@return what {@link #withTolerance} was given; empty where the solver chooses} */
    public OptionalDouble tolerance() {
        return values.tolerance;
    }

    /** {@return what {@link #withMaxIterations} was given; empty where the solver chooses} */
    public OptionalInt maxIterations() {
        return values.maxIterations;
    }

    /** {@return what {@link #withShift} was given} */
    public boolean shift() {
        return values.shift;
    }

    /** {@return what {@link #withMaxMemory} was given; empty where only the machine sets a limit} */
    public OptionalLong maxMemory() {
        return values.maxMemory;
    }

    /** {@return what {@link #withProgress} was given} */
    public Optional<Progress> progress() {
        return values.progress;
    }

    private Options with(Consumer<Values> change) {
        return new Options(values.changed(change));
    }

    private static void require(boolean holds, String message) {
        if (!holds) {
            throw new InvalidInputException(message);
        }
    }

    private static final class Values extends Copyable<Values> {
        Method method = Method.AUTO;

        String backendName = "auto";
        OptionalInt threads = OptionalInt.empty();
        OptionalDouble tolerance = OptionalDouble.empty();
        OptionalInt maxIterations = OptionalInt.empty();
        boolean shift = true;
        OptionalLong maxMemory = OptionalLong.empty();
        OptionalLong maxLevels = OptionalLong.empty();
        OptionalLong maxStates = OptionalLong.empty();
        Optional<Progress> progress = Optional.empty();

        Optional<Matrix> start = Optional.empty();
    }
}
