package qbd.cli.worker;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.NoStationaryDistributionException;
import qbd.QbdException;
import qbd.Report;
import qbd.internal.Text;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Fields;

/** Named texts and matrices. It notes which were read, so that none is ignored. */
final class Message {
    private static final DoubleBuffer NO_NUMBERS = DoubleBuffer.allocate(0).asReadOnlyBuffer();

    final int id;
    private final Map<String, Object> values = new LinkedHashMap<>();
    private final Set<String> read = new HashSet<>();

    Message(int id) {
        this.id = id;
    }

    Map<String, Object> values() {
        return values;
    }

    Message with(String name, String text) {
        values.put(name, text);
        return this;
    }

    Message with(String name, Matrix matrix) {
        values.put(name, matrix);
        return this;
    }

    /** As a row; left out if there are none. */
    Message with(String name, double... numbers) {
        return numbers.length == 0 ? this : with(name, Matrix.ofColumns(1, numbers.length, DoubleBuffer.wrap(numbers)));
    }

    /** The moments from the first to this one. */
    static double[] firstOf(int count, IntToDoubleFunction moment) {
        return IntStream.rangeClosed(1, count).mapToDouble(moment).toArray();
    }

    Message with(Report report) {
        with("method", report.method().toString())
                .with("backend", report.backendName())
                .with("iterations", report.iterations())
                .with("residual", report.residual())
                .with("error", report.errorEstimate())
                .with("seconds", report.seconds())
                .with("load", report.load().stream().toArray());
        return warn(report.warnings());
    }

    Message warn(List<String> warnings) {
        warnings.forEach(warning -> values.merge("warnings", warning, (before, more) -> before + "\n" + more));
        return this;
    }

    boolean has(String name) {
        return values.containsKey(name);
    }

    /** The rest of each name that starts so. */
    List<String> after(String prefix) {
        List<String> rests = new ArrayList<>();
        for (String name : values.keySet()) {
            if (name.startsWith(prefix)) {
                rests.add(name.substring(prefix.length()));
            }
        }
        return rests;
    }

    private <T> Optional<T> get(String name, Class<T> kind, String what) {
        Object value = values.get(name);
        read.add(name);
        if (value != null && !kind.isInstance(value)) {
            throw new InvalidInputException(name + " must be " + what);
        }
        return Optional.ofNullable(kind.cast(value));
    }

    Optional<String> text(String name) {
        return get(name, String.class, "text");
    }

    Optional<Matrix> matrix(String name) {
        return get(name, Matrix.class, "a matrix with at least one entry");
    }

    Matrix required(String name) {
        return matrix(name).orElseThrow(() -> new InvalidInputException(name + " is missing"));
    }

    /** Column by column. */
    double[] numbers(String name) {
        DoubleBuffer entries = matrix(name).map(Matrix::asBuffer).orElse(NO_NUMBERS);
        double[] numbers = new double[entries.limit()];
        entries.get(0, numbers);
        return numbers;
    }

    Optional<Double> number(String name) {
        double[] numbers = numbers(name);
        if (numbers.length > 1) {
            throw new InvalidInputException(name + " must be one number");
        }
        return numbers.length == 0 ? Optional.empty() : Optional.of(numbers[0]);
    }

    /** A text, or a number as one. */
    String setting(String name) {
        return values.get(name) instanceof Matrix
                ? Fields.plain(number(name)
                        .filter(Double::isFinite)
                        .orElseThrow(() -> new InvalidInputException(name + " must be finite")))
                : text(name).orElseThrow();
    }

    /** A matrix, or a sum of Kronecker products whose factors are named as in {@code local:0:1}. */
    Optional<Matrix> block(String name) {
        if (has(name) || !has(name + ":0:0")) {
            return matrix(name);
        }
        return IntStream.iterate(0, term -> has(name + ":" + term + ":0"), term -> term + 1)
                .mapToObj(term -> Stream.iterate(0, factor -> factor + 1)
                        .map(factor -> name + ":" + term + ":" + factor)
                        .takeWhile(this::has)
                        .map(this::required)
                        .reduce(Matrix::kronecker)
                        .orElseThrow())
                .reduce(Matrix::plus);
    }

    Optional<Long> whole(String name) {
        return number(name).map(number -> {
            if (number != Math.rint(number) || number < 0) {
                throw new InvalidInputException(
                        name + " must be a whole number from 0, not " + Text.number(number, 15));
            }
            return (long) Math.min(number, 1e18);
        });
    }

    <T> Optional<T> choice(String name, T[] choices) {
        return text(name).map(text -> {
            for (T choice : choices) {
                if (choice.toString().equalsIgnoreCase(text)) {
                    return choice;
                }
            }
            throw new InvalidInputException(name + " cannot be \"" + text + "\"; "
                    + Faults.suggestion(
                            text, Stream.of(choices).map(Object::toString).toList()));
        });
    }

    /** Called once all is read, and before the work starts. */
    void requireAllRead() {
        for (String name : values.keySet()) {
            if (!read.contains(name)) {
                throw new InvalidInputException("\"" + name + "\" has no meaning here");
            }
        }
    }

    int count(String name, int usual) {
        return whole(name)
                .map(value -> (int) Math.min(value, Integer.MAX_VALUE))
                .orElse(usual);
    }

    /** What went wrong, as a reply. */
    static Message failure(int id, Throwable e) {
        String status =
                switch (e) {
                    case InvalidInputException _ -> "invalid";
                    case NoStationaryDistributionException _ -> "unstable";
                    default -> "failed";
                };
        String other = e instanceof OutOfMemoryError
                ? "out of memory; use fewer phases"
                : "internal error, please report it with the model: " + e;
        return new Message(id)
                .with("status", status)
                .with("message", e instanceof QbdException known ? known.getMessage() : other);
    }
}
