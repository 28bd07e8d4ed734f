package qbd.bench;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import qbd.Backend;
import qbd.Options;

/** The settings that all benchmarks share. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
// On a virtual machine the first touch of a growing heap can cost several times the solve.
@Fork(
        value = 1,
        jvmArgsAppend = {"-Xms2g", "-Xmn512m", "-XX:+AlwaysPreTouch"})
@Warmup(iterations = 6, time = 1)
@Measurement(iterations = 5, time = 1)
public abstract class Timed {
    @Param({"java", "native"})
    public String backend = "";

    protected Options options() {
        return Options.defaults().withBackend(Backend.valueOf(backend.toUpperCase(Locale.ROOT)));
    }
}
