package qbd.cli.worker;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import qbd.ClassQueue;
import qbd.ClassSolution;
import qbd.ContinuousDistribution;
import qbd.FluidMatrices;
import qbd.FluidQueue;
import qbd.FluidSolution;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Flowing;

/** The requests for fluid queues and for queues with classes. */
record FluidOperations(Message request, Message reply, Supplier<Solver> solver) {
    /** What is wanted of a distribution, under names that start alike. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Wanted(String name, int moments, double[] points, double[] shares, boolean form) {
        void write(String prefix, Supplier<ContinuousDistribution> source, int stages, Message reply) {
            if (moments == 0 && points.length == 0 && shares.length == 0 && !form) {
                return;
            }
            ContinuousDistribution law = source.get();
            boolean exact = stages == 0 || law.phaseTypeStart().isPresent();
            String own = prefix + name;
            reply.with(own + "-moments", Message.firstOf(moments, law::moment));
            reply.with(
                    own + "-tails",
                    Arrays.stream(points)
                            .map(x -> exact ? law.tail(x) : law.erlangTail(x, stages))
                            .toArray());
            reply.with(
                    own + "-quantiles", Arrays.stream(shares).map(law::quantile).toArray());
            if (form) {
                double[] start = law.phaseTypeStart()
                        .orElseThrow(() -> new InvalidInputException(
                                "the delay of a class that others overtake is not of phase type"));
                reply.with(own + "-start", start)
                        .with(own + "-generator", law.phaseTypeGenerator().orElseThrow());
            }
        }
    }

    private Wanted wanted(String name) {
        return new Wanted(
                name,
                request.count(name + "-moments", 0),
                request.numbers(name + "-points"),
                request.numbers(name + "-quantiles"),
                request.count(name + "-form", 0) != 0);
    }

    void matrices() {
        Matrix generator = request.required("generator");
        int rising = request.count("rising", 0);
        FluidMatrices found = solver.get().fluidMatrices(generator, rising);
        reply.with("Psi", found.psi()).with("K", found.k()).with("U", found.u()).with(found.report());
    }

    void fluid() {
        FluidQueue plain = FluidQueue.of(request.required("generator"), request.numbers("in"), request.numbers("out"));
        FluidQueue queue = request.matrix("when-empty").map(plain::whenEmpty).orElse(plain);
        double[] weights = request.numbers("weights");
        Wanted level = wanted("level");
        Wanted sojourn = wanted("sojourn");
        FluidSolution found = solver.get().fluid(queue);
        reply.with("empty", found.empty())
                .with("start", found.start())
                .with("K", found.exponent())
                .with("closing", found.closing())
                .with(found.report());
        level.write("", () -> weights.length == 0 ? found.level() : found.level(weights), 0, reply);
        sojourn.write("", found::sojourn, 0, reply);
    }

    void cumulative() {
        double[] empty = request.numbers("empty");
        double[] start = request.numbers("initial");
        Flowing.Density density = new Flowing.Density(
                empty,
                start,
                Flowing.rates("K", request.required("K"), start.length, start.length, true),
                Flowing.rates("closing", request.required("closing"), start.length, empty.length, false));
        double[] levels = request.numbers("levels");
        if (!Arrays.stream(levels).allMatch(level -> level >= 0 && Double.isFinite(level))) {
            throw new InvalidInputException("the levels must be finite, and at least 0");
        }
        Engine engine = solver.get().engineFor(start.length);
        reply.with(
                "cumulative",
                Matrix.of(Arrays.stream(levels)
                        .mapToObj(level -> engine.fluidUpTo(density, level))
                        .toArray(double[][]::new)));
    }

    void classes() {
        ClassQueue queue = ClassQueue.of(
                request.choice("order", ClassQueue.Order.values()).orElse(ClassQueue.Order.FIRST_COME),
                request.required("hidden"));
        for (int k = 0; request.has("class:" + k + ":arrivals"); k++) {
            String own = "class:" + k + ":";
            queue = queue.withClass(
                    request.required(own + "arrivals"),
                    request.numbers(own + "start"),
                    request.required(own + "service"));
        }
        List<Double> chosen = Arrays.stream(request.numbers("classes")).boxed().toList();
        Wanted wait = wanted("wait");
        Wanted sojourn = wanted("sojourn");
        int stages = request.count("erlang-stages", 0);
        int moments = request.count("number-moments", 0);
        int numbers = request.count("numbers", 0);
        ClassSolution found = solver.get().classes(queue);
        reply.with(found.report());
        for (int k = 0; k < found.classes().size(); k++) {
            if (chosen.isEmpty() || chosen.contains((double) k)) {
                ClassSolution.OfClass each = found.classes().get(k);
                String own = "class:" + k + ":";
                wait.write(own, each::waiting, stages, reply);
                sojourn.write(own, each::sojourn, stages, reply);
                reply.with(own + "rate", each.arrivalRate())
                        .with(own + "number-moments", Message.firstOf(moments, each::numberMoment))
                        .with(own + "numbers", numbers == 0 ? new double[0] : each.numberProbabilities(numbers));
            }
        }
    }
}
