package qbd.profiles;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import qbd.Backend;
import qbd.Method;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Options;
import qbd.QbdException;
import qbd.Solver;
import qbd.internal.Engine;
import qbd.internal.Interruption;

/**
 * A workload, timed in a process of its own with this one's flags. Only that shows a cold start, and the memory of one solve.
 *
 * @param later the times of the runs after the first; at most the last hundred
 * @param bytes the peak of one model's working matrices and results
 * @param processBytes the peak of the whole process by the end of the first run; 0 where the system does not tell
 * @param traffic the least bytes that one run reads and writes
 */
record FreshRun(
        double first, List<Double> later, double bytes, double processBytes, double multiplyAdds, double traffic) {
    private static final String MARK = "timed:";
    private static final int KEPT = 100;

    /**
     * Repeats it for about so many seconds, on the backend and threads of the options.
     *
     * @param prepared whether the backend is loaded before the clock starts, as the command does while it reads a model
     * @param waiting is called a few times a second
     */
    static FreshRun of(Workload work, Options options, double seconds, boolean prepared, Runnable waiting) {
        List<String> command = java();
        Stream.of(
                        work.family().name(),
                        work.size(),
                        work.count(),
                        work.method().name(),
                        options.backend().name(),
                        options.threads().orElse(0),
                        seconds,
                        prepared)
                .forEach(word -> command.add(word.toString()));
        try {
            Path log = Files.createTempFile("qbd-timed", ".txt");
            try {
                await(
                        new ProcessBuilder(command)
                                .redirectErrorStream(true)
                                .redirectOutput(log.toFile())
                                .start(),
                        waiting);
                return parse(new String(Files.readAllBytes(log), StandardCharsets.UTF_8));
            } finally {
                Files.deleteIfExists(log);
            }
        } catch (IOException e) {
            throw new NotSolvedException("cannot start a process to time: " + e.getMessage());
        }
    }

    private static List<String> java() {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag ->
                        !flag.matches("-(agent|javaagent|XX:AOT(CacheOutput|Mode|Configuration)|Djdk.module.main).*"))
                .forEach(command::add);
        Module module = FreshRun.class.getModule();
        command.addAll(List.of("-cp", System.getProperty("java.class.path")));
        command.addAll(
                module.isNamed()
                        ? List.of("--module", module.getName() + "/" + FreshRun.class.getName())
                        : List.of(FreshRun.class.getName()));
        return command;
    }

    private static void await(Process process, Runnable waiting) {
        Thread end = new Thread(process::destroyForcibly);
        Runtime.getRuntime().addShutdownHook(end);
        try {
            while (!process.waitFor(200, TimeUnit.MILLISECONDS)) {
                waiting.run();
            }
            Runtime.getRuntime().removeShutdownHook(end);
        } catch (InterruptedException _) {
            throw Interruption.ofWait();
        } finally {
            process.destroyForcibly();
        }
    }

    private static FreshRun parse(String output) {
        String line = output.lines()
                .filter(each -> each.startsWith(MARK))
                .findFirst()
                .orElseThrow(
                        () -> new NotSolvedException(output.lines().findFirst().orElse("its process was ended")));
        List<Double> numbers = Arrays.stream(line.substring(MARK.length()).split(" "))
                .map(Double::valueOf)
                .toList();
        return new FreshRun(
                numbers.get(0),
                numbers.subList(5, numbers.size()),
                numbers.get(1),
                numbers.get(2),
                numbers.get(3),
                numbers.get(4));
    }

    /** The other process. */
    static void main(String[] args) throws IOException {
        Workload work = new Workload(
                Family.valueOf(args[0]), Integer.parseInt(args[1]), Integer.parseInt(args[2]), Method.valueOf(args[3]));
        Options options = Options.defaults().withBackend(Backend.valueOf(args[4]));
        Solver solver =
                Solver.best().with(args[5].equals("0") ? options : options.withThreads(Integer.parseInt(args[5])));
        try {
            List<Double> numbers = time(work, solver, Double.parseDouble(args[6]), Boolean.parseBoolean(args[7]));
            System.out.println(numbers.stream().map(Object::toString).collect(Collectors.joining(" ", MARK, "")));
        } catch (QbdException | OutOfMemoryError e) {
            System.out.println(e.getMessage());
        }
    }

    private static List<Double> time(Workload work, Solver solver, double seconds, boolean prepared)
            throws IOException {
        List<Model> models = work.models();
        if (prepared && work.solver(solver).engineFor(models.getFirst()).backend() == Backend.NATIVE) {
            solver.engines().get(Backend.NATIVE).prepare();
        }
        double first = work.seconds(models, solver);
        double processBytes = processPeak();
        List<Double> later = new ArrayList<>();
        for (double spent = 0; spent < seconds; spent += later.getLast()) {
            later.add(work.seconds(models, solver));
        }
        Engine engine = work.solver(solver).engineFor(models.getFirst());
        if (!later.isEmpty()) {
            engine.stationary(models.getFirst());
        }
        List<Double> numbers = new ArrayList<>(List.of(
                first,
                (double) engine.usage().peakBytes(),
                processBytes,
                work.count() * engine.usage().multiplyAdds(),
                work.count() * engine.usage().traffic()));
        numbers.addAll(later.subList(Math.max(0, later.size() - KEPT), later.size()));
        return numbers;
    }

    private static double processPeak() throws IOException {
        Path status = Path.of("/proc/self/status");
        return !Files.isReadable(status)
                ? 0
                : Files.readAllLines(status, StandardCharsets.ISO_8859_1).stream()
                        .filter(line -> line.toLowerCase(Locale.ROOT).startsWith("vmhwm"))
                        .mapToDouble(line -> 1024 * Double.parseDouble(line.replaceAll("\\D", "")))
                        .sum();
    }

    /** The runs in its second half, when Java has compiled most of what it will. */
    List<Double> warm() {
        return later.subList(later.size() / 2, later.size());
    }
}
