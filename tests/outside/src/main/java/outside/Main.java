package outside;

import qbd.Backend;
import qbd.Options;
import qbd.Solver;
import qbd.Stationary;
import qbd.analysis.Sensitivity;
import qbd.modeling.ModelSource;
import qbd.spi.ProviderContract;

public final class Main {
    private Main() {}

    public static void main(String[] args) throws Exception {
        Tour.take();
        ModelSource queue = ModelSource.queue("M/M/1", "0.8", "1");
        Solver solver = Solver.best().with(Options.defaults().withBackend(Backend.NATIVE));
        System.out.println(Main.class.getModule().getName());
        System.out.println(solver.stationary(queue.model()).report().backend());
        System.out.println((float) Math.max(
                Sensitivity.of(queue).derivatives("meanLevel").getFirst().value(),
                Sensitivity.of(queue).derivatives("meanLevel").getLast().value()));
        ProviderContract.verify(new Loops());
        Stationary byLoops = solver.with(Options.defaults().withBackendNamed("loops"))
                .stationary(ModelSource.queue("M/E100/1", "0.8", "1").model());
        System.out.println(byLoops.report().backendName() + " " + (float) byLoops.meanLevel());
    }
}
