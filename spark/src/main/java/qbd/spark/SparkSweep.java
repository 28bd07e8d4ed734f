package qbd.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import qbd.analysis.Sweep;
import qbd.analysis.SweepRow;
import qbd.commands.Journal;
import qbd.commands.Shell;
import qbd.output.Caller;

/** {@code qbd sweep} for {@code spark-submit}. The driver does all but solve the points, so the output is that of a local run. */
public final class SparkSweep {
    private static final int TASKS_FOR_A_CORE = 4;
    /** A wave of points grows until it takes this long. One that is cut short is done again. */
    private static final long WAVE_NANOS = 30_000_000_000L;

    private static final long MAX_IN_A_WAVE = 500_000;

    private SparkSweep() {}

    /** The arguments are those of {@code qbd sweep}. */
    public static void main(String[] args) {
        List<String> arguments = List.of(args);
        int status = Shell.run(
                new Caller() {
                    @Override
                    public void sweep(Sweep sweep, long from, Consumer<SweepRow> rows) {
                        run(Shipment.of(arguments, sweep.example().files()), from, sweep.size(), rows);
                    }
                },
                _ -> List.of(),
                Stream.concat(Stream.of("sweep"), arguments.stream()).toArray(String[]::new));
        // A cluster manager takes any call of exit for a failure.
        if (status != 0) {
            System.exit(status);
        }
    }

    private static void run(Shipment shipment, long from, long size, Consumer<SweepRow> rows) {
        try (JavaSparkContext spark =
                new JavaSparkContext(new SparkConf().setIfMissing("spark.app.name", "qbd sweep"))) {
            // Bytes pass through any serializer that the cluster is set to.
            Broadcast<byte[]> sent = spark.broadcast(shipment.encode());
            long each = 1;
            for (long done = from; done < size; ) {
                long begun = System.nanoTime();
                long first = done;
                int tasks = TASKS_FOR_A_CORE * spark.defaultParallelism();
                long count = Math.min(size - done, Math.min(MAX_IN_A_WAVE, each * tasks));
                int used = (int) Math.min(tasks, count);
                spark.parallelize(
                                new ArrayList<>(IntStream.range(0, used).boxed().toList()), used)
                        .flatMap(task -> Shipment.decode(sent.value())
                                .rows(first + count * task / used, first + count * (task + 1) / used)
                                .iterator())
                        .collect()
                        .forEach(row -> rows.accept(Journal.decode(row)));
                done += count;
                each = Math.min(MAX_IN_A_WAVE, each * Math.clamp(WAVE_NANOS / (System.nanoTime() - begun), 1, 8));
            }
        }
    }
}
