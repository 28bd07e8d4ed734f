package qbd.analysis.direct;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;
import org.apache.commons.numbers.combinatorics.LogFactorial;
import org.apache.commons.numbers.gamma.RegularizedGamma;
import qbd.NotSolvedException;
import qbd.analysis.figures.FigureName;
import qbd.internal.Bisection;
import qbd.internal.Indexed;
import qbd.internal.Law;
import qbd.modeling.queues.Station;
import qbd.modeling.queues.TimeLaw;

/**
 * M/M/c with any patience, in closed form (Baccelli and Hébuterne, 1981). The wait x that a patient customer would have has a
 * density in proportion to exp(λH(x) − cμx), where H(x) is the mean of the lesser of x and a patience.
 */
public final class Impatience {
    /** The density is followed until its logarithm has fallen by this much. */
    private static final double FADED = 80;

    /** A panel spans so many mean gaps, and the first is halved so often, since a gamma's tail is not smooth at 0. */
    private static final double WIDTH = 2;

    private static final int HALVINGS = 40;
    private static final int MAX_PANELS = 20_000;
    private static final double WORST_ERROR = 1e-7;

    /** The error that a figure is said to have, at least. */
    public static final double ERROR = 1e-9;

    private final double arrival;
    private final double service;
    private final int servers;
    private final TimeLaw.Tail patience;

    /** The ends of the panels, and the nodes of the panel that begins at each. */
    private final NavigableMap<Double, Point> edges = new TreeMap<>();

    private final NavigableMap<Double, List<Point>> panels = new TreeMap<>();
    private final double[] idle;
    private final double logScale;
    private double error = ERROR;

    /**
     * One value of that wait.
     *
     * @param lasting the probability that a patience outlasts it
     * @param waited the mean time that a customer then waits, and its mean square
     */
    private record Point(Kronrod.Node node, double lasting, double waited, double square) {
        double at() {
            return node.at();
        }
    }

    /** Empty unless the queue is of this kind. */
    public static Optional<Impatience> of(Station station) {
        Station.Traffic only = station.classes().getFirst();
        boolean fits = !station.hasClasses()
                && station.capacity() == Long.MAX_VALUE
                && station.servers() < Long.MAX_VALUE
                && isExponential(only.gaps())
                && isExponential(only.service());
        return only.patience()
                .flatMap(TimeLaw::tail)
                .filter(_ -> fits)
                .map(tail -> new Impatience(
                        1 / only.gaps().mean(), 1 / only.service().mean(), (int) station.servers(), tail));
    }

    private static boolean isExponential(TimeLaw law) {
        return law instanceof TimeLaw.OfPhases phases && phases.process().phases() == 1;
    }

    private Impatience(double arrival, double service, int servers, TimeLaw.Tail patience) {
        this.arrival = arrival;
        this.service = service;
        this.servers = servers;
        this.patience = patience;
        double highest = cover();
        double[] logs = new double[servers];
        for (int level = servers - 1; level > 0; level--) {
            logs[level - 1] = logs[level] + Math.log(level * service / arrival);
            highest = Math.max(highest, logs[level - 1]);
        }
        idle = new double[servers];
        double total = 0;
        for (int level = 0; level < servers; level++) {
            idle[level] = Math.exp(logs[level] - highest);
            total += idle[level];
        }
        double shift = highest;
        total += panels.values().stream()
                .flatMap(List::stream)
                .mapToDouble(point -> point.node.weight() * density(point, shift))
                .sum();
        for (int level = 0; level < servers; level++) {
            idle[level] /= total;
        }
        logScale = highest + Math.log(total);
        // Little's law, whose two sides find the flow into service from the waits and from the busy servers.
        double miss = Math.abs(arrival * delay(true).moment(1) / meanLevel() - 1);
        if (!(miss <= WORST_ERROR)) {
            throw inaccurate();
        }
        error = Math.max(error, miss);
    }

    private static NotSolvedException inaccurate() {
        return new NotSolvedException(
                "the closed form for this patience lost its accuracy, or passes the limit on work");
    }

    private double exponent(Point point) {
        return arrival * point.waited - servers * service * point.at();
    }

    private double density(Point point, double shift) {
        return arrival * Math.exp(exponent(point) - shift);
    }

    /** Lays the panels, and returns the highest exponent. */
    private double cover() {
        double width = WIDTH / Math.max(arrival, servers * service);
        TreeSet<Double> stops = new TreeSet<>(patience.kinks());
        for (int k = 0; k <= HALVINGS; k++) {
            stops.add(Math.scalb(width, -k));
        }
        Point edge = new Point(new Kronrod.Node(0, 0, 0), 1, 0, 0);
        double highest = 0;
        while (exponent(edge) > highest - FADED) {
            if (panels.size() > MAX_PANELS) {
                throw inaccurate();
            }
            // Near 0 a panel is no longer than its distance from there.
            double reach = edge.at() + (edge.at() > 0 ? Math.min(width, edge.at()) : width);
            double end =
                    Math.min(reach, Optional.ofNullable(stops.higher(edge.at())).orElse(reach));
            edges.put(edge.at(), edge);
            panels.put(edge.at(), points(edge, edge.at(), end));
            edge = beyond(edge, new Kronrod.Node(end, 0, 0));
            highest = Math.max(highest, exponent(edge));
        }
        edges.put(edge.at(), edge);
        return highest;
    }

    private List<Point> points(Point edge, double from, double to) {
        return Kronrod.between(from, to).stream()
                .map(node -> beyond(edge, node))
                .toList();
    }

    private Point beyond(Point edge, Kronrod.Node node) {
        double waited = edge.waited;
        double square = edge.square;
        for (Kronrod.Node inner : Kronrod.between(edge.at(), node.at())) {
            double lasting = patience.at().applyAsDouble(inner.at());
            waited += inner.weight() * lasting;
            square += inner.weight() * 2 * inner.at() * lasting;
        }
        return new Point(node, patience.at().applyAsDouble(node.at()), waited, square);
    }

    /** The mean of a function over the waits above 0. It may jump at the cut. */
    private double mean(ToDoubleFunction<Point> function, double cut) {
        double sum = 0;
        double miss = 0;
        for (var panel : panels.entrySet()) {
            double from = panel.getKey();
            double to = edges.higherKey(from);
            List<Point> points = panel.getValue();
            if (cut > from && cut < to) {
                Point edge = edges.floorEntry(from).getValue();
                points = new ArrayList<>(points(edge, from, cut));
                points.addAll(points(edge, cut, to));
            }
            double own = 0;
            for (Point point : points) {
                double value = density(point, logScale) * function.applyAsDouble(point);
                sum += point.node.weight() * value;
                own += point.node.excess() * value;
            }
            miss += Math.abs(own);
        }
        // What lies beyond the panels is the floor of every figure.
        error = Math.max(error, sum == 0 ? 0 : (miss + Math.exp(-FADED)) / sum);
        return sum;
    }

    private double mean(ToDoubleFunction<Point> function) {
        return mean(function, 0);
    }

    private double overIdle(DoubleUnaryOperator function) {
        return Indexed.sum(servers, level -> idle[level] * function.applyAsDouble(level));
    }

    private double started(double within) {
        return overIdle(_ -> 1) + mean(point -> point.at() <= within ? point.lasting : 0, within);
    }

    private double busy() {
        return overIdle(level -> level) + servers * mean(_ -> 1);
    }

    /** Given that wait, the number who wait is Poisson. */
    private double probability(long level) {
        if (level < servers) {
            return idle[(int) level];
        }
        int waiting = (int) Math.min(level - servers, Integer.MAX_VALUE);
        double logFactorial = LogFactorial.create().value(waiting);
        return mean(
                point -> Math.exp(waiting * Math.log(arrival * point.waited) - arrival * point.waited - logFactorial));
    }

    private double above(long level) {
        double sum = overIdle(each -> each > (double) level ? 1 : 0);
        if (level < servers) {
            return sum + mean(_ -> 1);
        }
        return mean(point -> RegularizedGamma.P.value((double) (level - servers + 1), arrival * point.waited));
    }

    private double meanLevel() {
        return busy() + arrival * mean(Point::waited);
    }

    private double levelVariance() {
        double mean = meanLevel();
        return overIdle(level -> Math.pow(level - mean, 2))
                + mean(point -> arrival * point.waited + Math.pow(servers + arrival * point.waited - mean, 2));
    }

    private Law delay(boolean withService) {
        double added = withService ? 1 / service : 0;
        return new Law() {
            @Override
            public double moment(int order) {
                double share = started(Double.POSITIVE_INFINITY);
                return order == 1
                        ? mean(Point::waited) + added * share
                        : mean(point -> point.square + 2 * added * point.at() * point.lasting)
                                + 2 * added * added * share;
            }

            @Override
            public double tail(double time) {
                double lasting = patience.at().applyAsDouble(time);
                DoubleUnaryOperator serving = since -> withService ? Math.exp(-service * since) : 0;
                return overIdle(_ -> 1) * serving.applyAsDouble(time)
                        + mean(
                                point -> point.at() > time
                                        ? lasting
                                        : point.lasting * serving.applyAsDouble(time - point.at()),
                                time);
            }

            @Override
            public double cumulative(double time) {
                return 1 - tail(time);
            }
        };
    }

    /** The relative error of the figures so far. */
    public double error() {
        return error;
    }

    /** NaN if it has no such figure. */
    public double figure(FigureName figure) {
        double argument = figure.arguments().isEmpty() ? 0 : figure.arguments().getFirst();
        return switch (figure.kind()) {
            case "meanLevel" -> meanLevel();
            case "levelVariance" -> levelVariance();
            case "utilisation" -> busy() / servers;
            case "meanBusyServers" -> busy();
            case "throughput" -> arrival;
            case "loss" -> 0;
            case "abandonment" -> mean(point -> 1 - point.lasting);
            case "meanQueueLength" -> arrival * mean(Point::waited);
            case "serviceLevel" -> started(argument);
            case "probability" -> probability((long) argument);
            case "tail" -> above((long) argument);
            case "quantile" -> quantile(argument);
            default -> Delays.figure(figure, this::delay);
        };
    }

    private double quantile(double share) {
        long low = -1;
        long high = servers;
        while (above(high) > 1 - share) {
            low = high;
            high *= 2;
        }
        return (double) Bisection.least(low, high, level -> above(level) <= 1 - share);
    }
}
