package qbd.profiles;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.InvalidInputException;
import qbd.Solver;

/**
 * What a fixed suite of whole solves took on a machine.
 *
 * @param profile describes the machine, and made the predictions
 */
public record Benchmark(Profile profile, String date, List<Benchmark.Solve> solves, List<Benchmark.Step> steps) {
    /**
     * One case of the suite.
     *
     * @param seconds the lower quartile of its warm runs
     * @param spread how far those lay apart, as a share of their median
     * @param coldSeconds of the first run in a new process
     * @param bytes the peak of one model's working matrices and results
     * @param processBytes that of the whole process in its first run; 0 where the system does not tell
     * @param shareOfFlops its counted arithmetic a second, beside the machine's best product
     * @param shareOfBandwidth the least that it reads and writes a second, beside the machine's memory; caches can lift it above 1
     */
    public record Solve(
            String name,
            String method,
            Backend backend,
            double seconds,
            double spread,
            double predictedSeconds,
            double coldSeconds,
            double predictedColdSeconds,
            long bytes,
            long predictedBytes,
            long processBytes,
            double shareOfFlops,
            double shareOfBandwidth) {}

    /**
     * One step of a method from the papers, on full blocks of n phases. Its work is in units of n³ multiply-adds.
     *
     * @param printed what the paper says
     * @param counted what the step ran
     * @param products its time, in products of two blocks
     */
    public record Step(
            String method,
            int phases,
            double printed,
            double counted,
            double products,
            double seconds,
            double spread,
            double predictedSeconds) {}

    /** {@return the names of the suite's cases, of which {@code steps} is the last} */
    public static List<String> cases() {
        return Suite.names();
    }

    /**
     * {@return the named cases, measured on this machine} Each gets a process of its own, and is repeated for about so many
     * seconds. The solver's options give the backend, the threads, and who hears of the progress.
     *
     * @throws InvalidInputException if a name is unknown, or the seconds do not lie between 0.01 and 600
     * @throws qbd.NotSolvedException if a case does not fit, or no process can be started
     */
    public static Benchmark run(Solver solver, Profile profile, List<String> cases, double seconds) {
        if (!(seconds >= 0.01 && seconds <= 600)) {
            throw new InvalidInputException("a case is repeated for 0.01 to 600 seconds, not " + seconds);
        }
        for (String name : cases) {
            if (!cases().contains(name)) {
                throw new InvalidInputException(
                        "there is no case " + name + "; the suite has " + String.join(", ", cases()));
            }
        }
        return new Suite(solver, profile, seconds).run(cases);
    }

    /**
     * {@return the benchmark in this file} A profile's file gives one without solves.
     *
     * @throws InvalidInputException if it holds neither
     */
    public static Benchmark read(Path file) {
        return BenchmarkFormat.read(file);
    }

    /** {@return the text of its file} */
    public String toJson() {
        return BenchmarkFormat.write(this);
    }

    /** {@return the times of its solves and steps, and then its profile's figures} */
    public List<Figure> figures() {
        return Stream.of(
                        solves.stream()
                                .map(each -> new Figure(each.name, Figure.Unit.SECONDS, each.seconds, each.spread)),
                        steps.stream()
                                .map(each -> new Figure(
                                        "a step of " + each.method, Figure.Unit.SECONDS, each.seconds, each.spread)),
                        profile.figures().stream())
                .flatMap(each -> each)
                .toList();
    }
}
