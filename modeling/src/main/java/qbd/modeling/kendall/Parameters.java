package qbd.modeling.kendall;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.internal.Indexed;
import qbd.internal.Text;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The text that gives a letter of Kendall's notation its numbers, such as {@code [1,0];[-2,2;0,-2]}. */
final class Parameters {
    private static final double EXACT = 1e-8;
    private static final Pattern GROUP = Pattern.compile("\\[([^\\[\\]]*)]");

    private final Source source;
    private final Scope scope;
    private final String kind;
    private final List<Matrix> parts = new ArrayList<>();

    private final List<List<List<Expression>>> written = new ArrayList<>();
    private final Units units;
    private final int order;
    private final boolean signed;

    /**
     * @param order the k of Ek or Hk; 0 if it is not given
     * @param signed whether they are changes of another queue's numbers, and so need not be valid
     */
    Parameters(String kind, int order, Source source, Scope scope, Units units, boolean signed) {
        this.units = units;
        this.order = order;
        this.signed = signed;
        this.kind = kind;
        this.source = source;
        this.scope = scope;
    }

    /** What a letter takes, with an example. */
    static String form(String kind) {
        return switch (kind.replaceAll("\\d", "")) {
            case "M", "D", "E" -> "one rate, the inverse of the mean, such as 0.5";
            case "H" -> "the branches' probabilities and then their rates, such as \"[0.9,0.1];[2,0.2]\"";
            case "PH" -> "the starting vector and then the matrix, such as \"[1,0];[-2,2;0,-2]\"";
            case "MMPP" -> "the phases' generator and then their rates, such as \"[-1,1;2,-2];[0.2,3]\"";
            default -> "the matrices D0 and D1, such as \"[-3,1;0,-2];[2,0;1,1]\"";
        };
    }

    private InvalidInputException misfit(String why) {
        return source.fault((why.isEmpty() ? "" : why + "; ") + kind + " takes " + form(kind));
    }

    /** The derivative by a constant of what {@link #read} gave. */
    PointProcess derivative(PointProcess process, String constant) {
        List<Matrix> derivatives = written.stream()
                .map(part -> numbers(part, entry -> entry.derivatives().getOrDefault(constant, 0.0)))
                .toList();
        int n = process.phases();
        String letter = kind.replaceAll("\\d", "");
        IntToDoubleFunction first = derivatives.getFirst().asBuffer()::get;
        IntToDoubleFunction last = derivatives.getLast().asBuffer()::get;
        Matrix d0 = Matrix.of(
                n,
                n,
                (i, j) -> i == j
                        ? 0
                        : switch (letter) {
                            case "M", "D", "E" -> j == i + 1 ? n * first.applyAsDouble(0) : 0;
                            case "H" -> 0;
                            default -> (letter.equals("PH") ? derivatives.getLast() : derivatives.getFirst()).get(i, j);
                        });
        if (process.start().isEmpty()) {
            return new PointProcess(
                    d0,
                    letter.equals("MAP") ? derivatives.getLast() : Matrix.diagonal(Indexed.doubles(n, last)),
                    Optional.empty());
        }
        double[] start = Indexed.doubles(n, letter.matches("M|D|E") ? _ -> 0 : first);
        if (Math.abs(Arrays.stream(start).sum())
                > EXACT * Arrays.stream(start).map(Math::abs).sum()) {
            // The probabilities would no longer add up to 1.
            Arrays.fill(start, Double.NaN);
        }
        double[] exits = Indexed.doubles(n, i -> switch (letter) {
            case "M", "D", "E" -> i == n - 1 ? n * first.applyAsDouble(0) : 0;
            case "H" -> last.applyAsDouble(i);
            default -> -rowSum(derivatives.getLast(), i);
        });
        double[] oldStart = process.start().get();
        double[] oldExits = Indexed.doubles(n, process::eventRate);
        return new PointProcess(
                d0, Matrix.of(n, n, (i, j) -> exits[i] * oldStart[j] + oldExits[i] * start[j]), Optional.of(start));
    }

    PointProcess read() {
        split();
        written.forEach(part -> parts.add(numbers(part, Expression::constant)));
        String letter = kind.replaceAll("\\d", "");
        if (parts.size() != (letter.matches("M|D|E") ? 1 : 2)) {
            throw misfit("");
        }
        return switch (letter) {
            case "M", "D", "E" -> erlang(Math.max(1, order), vector(parts.getFirst(), 1)[0]);
            case "H" -> {
                double[] start =
                        start(order > 0 ? order : parts.getFirst().asBuffer().limit());
                yield ending(PointProcess.renewal(
                        start, Matrix.diagonal(new double[start.length]), vector(parts.getLast(), start.length)));
            }
            case "PH" ->
                phaseType(square(
                        parts.getLast(), order > 0 ? order : parts.getLast().rows()));
            default -> {
                Matrix first = square(
                        parts.getFirst(), order > 0 ? order : parts.getFirst().rows());
                boolean modulated = letter.equals("MMPP");
                Matrix d1 = modulated
                        ? Matrix.diagonal(vector(parts.getLast(), first.rows()))
                        : square(parts.getLast(), first.rows());
                yield balanced(first, d1, modulated);
            }
        };
    }

    private void split() {
        String text = source.text().replace('\u2212', '-');
        if (text.isBlank()) {
            throw misfit("it is missing");
        }
        if (!text.contains("[")) {
            written.add(List.of(List.of(entry(text))));
            return;
        }
        if (!GROUP.matcher(text).replaceAll("").matches("[\\s;,]*")) {
            throw misfit("brackets do not nest, and hold all the numbers");
        }
        GROUP.matcher(text).results().forEach(group -> written.add(matrix(group.group(1))));
    }

    /** Rows end at semicolons. Entries end at commas outside brackets, or at spaces in a row without those. */
    private List<List<Expression>> matrix(String text) {
        List<List<Expression>> rows = new ArrayList<>();
        for (String row : text.split("[;\n]", -1)) {
            List<String> entries = outsideBrackets(row.strip(), c -> c == ',');
            entries =
                    entries.size() > 1 ? entries : outsideBrackets(row.strip().replaceAll("\\s+", " "), c -> c == ' ');
            if (!row.isBlank()) {
                rows.add(entries.stream().map(this::entry).toList());
            }
        }
        return rows;
    }

    private Matrix numbers(List<List<Expression>> rows, ToDoubleFunction<Expression> value) {
        double[][] numbers = rows.stream()
                .map(row -> row.stream().mapToDouble(value).toArray())
                .toArray(double[][]::new);
        try {
            return Matrix.of(numbers);
        } catch (InvalidInputException e) {
            throw source.fault(String.valueOf(e.getMessage()));
        }
    }

    private static List<String> outsideBrackets(String row, IntPredicate separator) {
        List<String> entries = new ArrayList<>();
        int start = 0;
        for (int i = 0, depth = 0; i < row.length(); i++) {
            depth += row.charAt(i) == '(' ? 1 : row.charAt(i) == ')' ? -1 : 0;
            if (depth == 0 && separator.test(row.charAt(i))) {
                entries.add(row.substring(start, i));
                start = i + 1;
            }
        }
        entries.add(row.substring(start));
        return entries;
    }

    private Expression entry(String text) {
        Place place = new Place(source, 1, 1 + Math.max(0, source.text().indexOf(text)));
        boolean probability = written.isEmpty() && kind.matches("P?H\\d*");
        String number = probability ? text : units.rate(text, source).orElse(text);
        return scope.bind(Syntax.of(Source.quoted(number, place))).asNumber();
    }

    private double[] vector(Matrix given, int length) {
        if (Math.min(given.rows(), given.columns()) > 1 || given.rows() * given.columns() != length) {
            throw misfit("expected " + length + (length == 1 ? " number" : " numbers in a row") + ", not "
                    + given.rows() + " x " + given.columns());
        }
        return Indexed.doubles(length, i -> notNegative(given.asBuffer().get(i)));
    }

    private double notNegative(double value) {
        if (value < 0 && !signed) {
            throw source.fault(Text.number(value, 9) + " is negative; only a generator's diagonal may be");
        }
        return value;
    }

    private Matrix square(Matrix given, int size) {
        if (given.rows() != size || given.columns() != size) {
            throw misfit(
                    "expected a matrix of " + size + " x " + size + ", not " + given.rows() + " x " + given.columns());
        }
        return given;
    }

    private double[] start(int length) {
        double[] start = vector(parts.getFirst(), length);
        double sum = Arrays.stream(start).sum();
        if (!(Math.abs(sum - 1) <= EXACT)) {
            throw source.fault("the probabilities add up to " + Text.number(sum, 9)
                    + ", not to 1; fractions such as 1/3 are allowed");
        }
        return Arrays.stream(start).map(p -> p / sum).toArray();
    }

    private Matrix offDiagonal(Matrix given) {
        return Matrix.of(given.rows(), given.rows(), (i, j) -> i == j ? 0 : notNegative(given.get(i, j)));
    }

    private static double rowSum(Matrix matrix, int row) {
        return Indexed.sum(matrix.columns(), j -> matrix.get(row, j));
    }

    private PointProcess erlang(int stages, double rate) {
        double[] start = new double[stages];
        double[] exits = new double[stages];
        start[0] = 1;
        exits[stages - 1] = stages * rate;
        return ending(PointProcess.renewal(
                start, Matrix.of(stages, stages, (i, j) -> j == i + 1 ? stages * rate : 0), exits));
    }

    private PointProcess phaseType(Matrix generator) {
        double[] exits = new double[generator.rows()];
        for (int i = 0; i < exits.length; i++) {
            double exit = -rowSum(generator, i);
            double rounding = Math.abs(generator.get(i, i));
            if (exit < -EXACT * rounding && !signed) {
                throw source.fault("row " + (i + 1) + " of the matrix adds up to " + Text.number(-exit, 9)
                        + ", but its diagonal must bring that to 0 or less");
            }
            exits[i] = (signed ? Math.abs(exit) : exit) < 4 * Math.ulp(rounding) ? 0 : exit;
        }
        return ending(PointProcess.renewal(start(exits.length), offDiagonal(generator), exits));
    }

    /** A diagonal that is all zero is filled in, as in a JSON model. */
    private PointProcess balanced(Matrix first, Matrix d1, boolean modulated) {
        int n = first.rows();
        PointProcess process = new PointProcess(
                offDiagonal(first), Matrix.of(n, n, (i, j) -> notNegative(d1.get(i, j))), Optional.empty());
        boolean given = IntStream.range(0, n).anyMatch(i -> first.get(i, i) != 0);
        for (int i = 0; i < n && given; i++) {
            double others = rowSum(process.d0(), i) + (modulated ? 0 : process.eventRate(i));
            if (!(Math.abs(first.get(i, i) + others) <= EXACT * Math.abs(others))) {
                throw source.fault("row " + (i + 1) + " does not add up to 0; make its diagonal entry "
                        + Text.number(-others, 9) + ", or leave the whole diagonal 0 to have it filled in");
            }
        }
        return ending(process);
    }

    /** Every phase must lead to an event. */
    private PointProcess ending(PointProcess process) {
        int n = process.phases();
        BitSet ends = new BitSet();
        CsrMatrix backwards = CsrMatrix.ratesOf(process.d0()).transposed();
        int[] queue = new int[n];
        IntStream.range(0, n).filter(i -> process.eventRate(i) > 0).forEach(i -> backwards.spread(i, ends, queue));
        if (ends.cardinality() < n && !signed) {
            throw source.fault(
                    n == 1
                            ? "the rate must be positive"
                            : "from phase " + (ends.nextClearBit(0) + 1) + " the time never ends; give it a way out");
        }
        return process;
    }
}
