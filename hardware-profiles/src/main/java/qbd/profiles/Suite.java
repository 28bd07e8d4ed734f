package qbd.profiles;

import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.Progress;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Interruption;
import qbd.internal.Kernel;
import qbd.internal.Speed;

/** The cases of a {@link Benchmark}, each repeated for so many seconds. */
record Suite(Solver solver, Profile profile, double seconds) {
    private static final List<Map.Entry<String, Workload>> SOLVES = List.of(
            Map.entry("many-8", new Workload(Family.FULL, 8, 2000, Method.AUTO)),
            Map.entry("many-32", new Workload(Family.FULL, 32, 400, Method.AUTO)),
            Map.entry("full-200", new Workload(Family.FULL, 200, Method.AUTO)),
            Map.entry("buffer-300", new Workload(Family.BUFFERED, 300, Method.AUTO)),
            Map.entry("reduction-1200", new Workload(Family.FULL, 1200, Method.CYCLIC_REDUCTION)),
            Map.entry("full-3000", new Workload(Family.FULL, 3000, Method.AUTO)),
            Map.entry("line-20000", new Workload(Family.LINE, 20_000, Method.AUTO)),
            Map.entry("plane-4900", new Workload(Family.PLANE, 70, Method.AUTO)),
            Map.entry("kronecker-8192", new Workload(Family.SOURCES, 13, Method.AUTO)),
            Map.entry("chain-90000", new Workload(Family.CHAIN, 299, Method.AUTO)));

    private static final String STEPS = "steps";
    private static final int STEP_SIZE = 700;

    /** Substitution would go on for many. */
    private static final int TIMED_STEPS = 4;

    static List<String> names() {
        return Stream.concat(SOLVES.stream().map(Map.Entry::getKey), Stream.of(STEPS))
                .toList();
    }

    Benchmark run(List<String> cases) {
        List<Benchmark.Solve> solves = new ArrayList<>();
        for (Map.Entry<String, Workload> each : SOLVES) {
            if (cases.contains(each.getKey())) {
                solves.add(
                        solve(each.getKey(), each.getValue(), () -> tell(each.getKey(), solves.size(), cases.size())));
            }
        }
        List<Benchmark.Step> steps = Stream.of(Method.SUBSTITUTION, Method.LOGARITHMIC_REDUCTION, Method.NAOUMOV)
                .filter(_ -> cases.contains(STEPS))
                .map(method -> step(method, () -> tell(STEPS, solves.size(), cases.size())))
                .toList();
        return new Benchmark(profile, LocalDate.now(ZoneOffset.UTC).toString(), List.copyOf(solves), steps);
    }

    private void tell(String name, int done, int all) {
        Interruption.step(solver.options(), name + ", cases", done, all);
    }

    private Benchmark.Solve solve(String name, Workload work, Runnable waiting) {
        FreshRun run;
        try {
            run = FreshRun.of(work, solver.options(), seconds, true, waiting);
        } catch (NotSolvedException e) {
            throw new NotSolvedException("the case " + name + " failed: " + e.getMessage());
        }
        Prediction one = Plan.of(work.family().model(work.size(), 0), profile, work.solver(solver))
                .chosen();
        int cores =
                Math.min(profile.machine().cores(), solver.options().threads().orElse(Integer.MAX_VALUE));
        Speed all = profile.costs().of(one.rates().backend(), cores);
        double predicted = one.warmSeconds().likely();
        double predictedCold = one.seconds().likely();
        if (work.count() > 1) {
            // Cores that share their arithmetic units help each other no more here than in a product.
            predicted *= work.count() * one.rates().peak() / all.peak();
            predictedCold = predicted + all.seconds(Kernel.WARM_UP, 1) * Speed.warmUps(predicted);
        }
        double measured = Timings.lowerQuartile(run.warm());
        List<Rates> limits = profile.rates().stream()
                .filter(rates -> rates.threads() <= cores)
                .toList();
        return new Benchmark.Solve(
                name,
                one.method().toString(),
                one.rates().backend(),
                measured,
                Timings.spread(run.warm()),
                predicted,
                run.first(),
                predictedCold,
                (long) run.bytes(),
                (long) one.bytes(),
                (long) run.processBytes(),
                run.multiplyAdds()
                        / measured
                        / limits.stream().mapToDouble(Rates::peak).max().orElseThrow(),
                run.traffic()
                        / measured
                        / limits.stream().mapToDouble(Rates::bandwidth).max().orElseThrow());
    }

    /** Ends a solve once its steps have been seen. Not a refusal, which a solver would answer by trying another route. */
    private static final class Enough extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    private Benchmark.Step step(Method method, Runnable waiting) {
        Model model = Family.FULL.model(STEP_SIZE, 0);
        Options options = solver.options().withMethod(method).withShift(false);
        Prediction predicted = Plan.of(model, profile, solver.with(options)).chosen();
        options = options.withBackend(predicted.rates().backend())
                .withThreads(predicted.rates().threads());
        List<Double> steps = new ArrayList<>();
        List<Double> products = new ArrayList<>();
        List<double[]> ticks = new ArrayList<>();
        AtomicReference<Engine> engine =
                new AtomicReference<>(solver.with(options).engineFor(model));
        Progress clock = (stage, _, _) -> {
            if (stage.equals(method.toString())) {
                ticks.add(new double[] {
                    engine.get().usage().elapsed(), engine.get().usage().multiplyAdds()
                });
            }
            if (ticks.size() > TIMED_STEPS) {
                throw new Enough();
            }
        };
        for (double spent = 0;
                spent < seconds / 2;
                spent += engine.get().usage().elapsed()) {
            waiting.run();
            ticks.clear();
            engine.set(engine.get().with(options.withProgress(clock)));
            try {
                engine.get().stationary(model);
            } catch (Enough _) {
                // The later steps take as long.
            }
            for (int k = 1; k < ticks.size(); k++) {
                steps.add(ticks.get(k)[0] - ticks.get(k - 1)[0]);
            }
            products.add(engine.get().time(Kernel.PRODUCT, STEP_SIZE, steps.getLast()));
        }
        double cube = Math.pow(STEP_SIZE, 3);
        double measured = Timings.lowerQuartile(steps);
        return new Benchmark.Step(
                method.toString(),
                STEP_SIZE,
                predicted.printedStep().orElseThrow() / cube,
                (ticks.get(2)[1] - ticks.get(1)[1]) / cube,
                measured / Timings.lowerQuartile(products),
                measured,
                Timings.spread(steps),
                predicted.stepSeconds());
    }
}
