package qbd.bench;

import org.openjdk.jmh.annotations.Benchmark;
import qbd.Method;
import qbd.Model;
import qbd.Solver;

/** Whole solves, down to the mean level, of the papers' models. */
public class ShapeBenchmark extends Timed {
    private final Model breakdown = Families.breakdown(50).build();
    private final Model packets = Families.packets();
    private final Model thousand = Families.breakdown(10).lastLevel(1_000).build();
    private final Model billion =
            Families.breakdown(10).lastLevel(1_000_000_000).build();

    private double mean(Model model, Method method) {
        return Solver.best()
                .with(options().withMethod(method))
                .stationary(model)
                .meanLevel();
    }

    @Benchmark
    public double breakdownOfFifty() {
        return mean(breakdown, Method.AUTO);
    }

    @Benchmark
    public double packetsByDefault() {
        return mean(packets, Method.AUTO);
    }

    @Benchmark
    public double packetsByNaoumov() {
        return mean(packets, Method.NAOUMOV);
    }

    @Benchmark
    public double foldingThousand() {
        return mean(thousand, Method.FOLDING);
    }

    @Benchmark
    public double foldingBillion() {
        return mean(billion, Method.FOLDING);
    }
}
