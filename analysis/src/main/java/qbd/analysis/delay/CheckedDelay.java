package qbd.analysis.delay;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import qbd.BatchQbd;
import qbd.InvalidInputException;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.Solver;
import qbd.SparseChain;
import qbd.Stationary;
import qbd.analysis.means.Flows;
import qbd.analysis.means.SolvedModel;
import qbd.analysis.means.SolvedQueue;
import qbd.internal.Law;
import qbd.internal.Text;
import qbd.modeling.description.Description;
import qbd.modeling.expressions.Scope;
import qbd.modeling.queues.ConstantService;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.queues.Queue;

/** A delay whose mean agrees with Little's law. */
public record CheckedDelay(Law law, Optional<String> assumption, List<String> warnings) {

    private static final String OVERTAKING =
            "the rate down grows with the level, as with several servers or customers who give"
                    + " up. Then customers overtake each other, and of the sojourn time only the mean is right; write such a queue in"
                    + " Kendall's notation";

    private CheckedDelay(Law law) {
        this(law, Optional.empty(), List.of());
    }

    public static CheckedDelay waiting(SolvedModel model) {
        SolvedQueue solved = model.queue();
        double mean = solved.meanWait();
        if (mean == 0) {
            return new CheckedDelay(Survival.NONE);
        }
        Law law = model.embedded().orElse(null) instanceof ConstantService embedded
                ? new ConstantWait(solved.queue(), embedded)
                : Absorbing.survival(QueueCustomer.of(model).waiting(), false);
        return checked(law, model.pi(), mean);
    }

    public static CheckedDelay sojourn(SolvedModel model) {
        Stationary pi = model.pi();
        if (model.source().queue().isEmpty()) {
            return firstComeSojourn(model.source(), pi, model.solver());
        }
        SolvedQueue solved = model.queue();
        Queue queue = model.written().orElse(solved.queue());
        PointProcess service = queue.servers().service();
        Law law = queue.isMarkovian() || queue.constant() == Queue.Constant.ARRIVALS
                ? Absorbing.survival(
                        model.written().isPresent()
                                ? QueueCustomer.served(service)
                                : QueueCustomer.of(model).sojourn(),
                        false)
                : new ThenConstant(waiting(model).law, 1 / service.rate());
        return checked(law, pi, pi.meanLevel() / requireFlow(solved.throughput()));
    }

    private static double requireFlow(double throughput) {
        if (throughput == 0) {
            throw new InvalidInputException("in the long run the level never changes, so there is no sojourn time");
        }
        return throughput;
    }

    private static CheckedDelay firstComeSojourn(Description source, Stationary pi, Solver solver) {
        Model model = source.model();
        if (model instanceof SparseChain || model instanceof BatchQbd) {
            throw new InvalidInputException("a sojourn time needs a QBD, whose level moves by one at a time");
        }
        double throughput = requireFlow(Flows.down(model, pi));
        TaggedChain chain = new FirstComeCustomer(model, pi, throughput).chain(solver);
        Law law = checked(Absorbing.survival(chain, model.isDiscrete()), pi, pi.meanLevel() / throughput).law;
        List<String> warnings = new ArrayList<>(Flows.downGrows(model, pi) ? List.of(OVERTAKING) : List.of());
        String assumption = "customers leave in the order in which they came";
        List<String> variables = source.scope().variables();
        if (variables.size() > 1 && !variables.equals(Scope.LEVEL_AND_PHASE)) {
            String level = variables.get(source.phases().levelVariable());
            assumption += ", and that only their time in " + level + " counts";
            Flows.nextStation(source, pi)
                    .ifPresent(next ->
                            warnings.add("the sojourn time is that in " + level + " alone. Those who leave it go on to "
                                    + variables.get(next) + ", and their time from there on is not counted"));
        }
        return new CheckedDelay(law, Optional.of(assumption), warnings);
    }

    /** The share of all arrivals whose service starts within this time. The wait is only asked for if it is needed. */
    public static double serviceLevel(SolvedModel model, double time, Supplier<Law> wait) {
        SolvedQueue solved = model.queue();
        boolean atOnce = time == 0 && solved.queue().constant() != Queue.Constant.SERVICE;
        return solved.admitted()
                * (atOnce ? QueueCustomer.of(model).atOnce() : wait.get().served(time));
    }

    private static CheckedDelay checked(Law law, Stationary pi, double mean) {
        if (!(Math.abs(law.moment(1) - mean) <= (1e-9 + 100 * pi.report().errorEstimate()) * mean + 1e-240)) {
            throw new NotSolvedException("the distribution of the delay lost its accuracy: its mean is "
                    + Text.number(law.moment(1), 12) + ", but Little's law gives " + Text.number(mean, 12));
        }
        return new CheckedDelay(law);
    }
}
