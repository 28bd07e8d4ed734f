package qbd.analysis.direct;

import qbd.ClassQueue;
import qbd.ClassSolution;
import qbd.ContinuousDistribution;
import qbd.Matrix;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.Station;

/** Classes with Poisson arrivals on one server, solved exactly. */
public record OneServer(Station station, ClassSolution solution) {
    public static boolean suits(Station station) {
        return station.servers() == 1
                && station.canOverload()
                && station.classes().stream()
                        .map(Station.Traffic::queue)
                        .allMatch(
                                queue -> queue.isMarkovian() && queue.arrivals().phases() == 1);
    }

    public static OneServer of(Station station, Solver solver) {
        ClassQueue all = ClassQueue.of(station.order(), Matrix.diagonal(0));
        for (Station.Traffic each : station.classes()) {
            Queue one = each.queue();
            PointProcess service = one.servers().service();
            all = all.withClass(one.arrivals().d1(), service.start().orElseThrow(), service.generator());
        }
        return new OneServer(station, solver.classes(all));
    }

    public double figure(FigureName figure) {
        ClassSolution.OfClass own = solution.classes().get(figure.customers());
        ContinuousDistribution delay = figure.kind().matches("sojourn.*|meanSojourn") ? own.sojourn() : own.waiting();
        return switch (figure.kind()) {
            case "utilisation" ->
                station.classes().get(figure.customers()).queue().load();
            case "throughput" -> own.arrivalRate();
            case "loss", "abandonment" -> 0;
            case "serviceLevel" -> delay.cumulative(figure.arguments().getFirst());
            default -> Delays.figure(figure, _ -> delay.law());
        };
    }
}
