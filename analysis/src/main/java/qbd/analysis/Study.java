package qbd.analysis;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.internal.Text;
import qbd.modeling.ModelSource;

/** What is found at each point of a sweep. */
interface Study {
    /** The numbers of one point. */
    record Outcome(List<Double> values, double error, List<String> warnings) {}

    List<String> columns();

    Outcome of(ModelSource source, Map<String, String> point, Solver solver);

    /**
     * These figures, as an {@link Evaluation} finds them. If any was simulated, the ends of each one's interval follow the values.
     *
     * @param targets of a search, for which a simulation need only tell whether they are met
     */
    record Exact(List<FigureName> figures, Sampling sampling, List<GoalSeek.Target> targets) implements Study {
        @Override
        public List<String> columns() {
            return figures.stream().map(FigureName::name).toList();
        }

        @Override
        public Outcome of(ModelSource source, Map<String, String> point, Solver solver) {
            Evaluation evaluation = Evaluation.of(source, solver, sampling);
            List<Evaluation.Figure> found = evaluation.figures(figures, this::isSettled);
            List<Double> values =
                    new ArrayList<>(found.stream().map(Evaluation.Figure::value).toList());
            List<String> warnings = new ArrayList<>(evaluation.warnings());
            if (found.stream().anyMatch(each -> each.interval().isPresent())) {
                StringJoiner intervals = new StringJoiner(", ", "simulated: ", "");
                for (Evaluation.Figure each : found) {
                    values.add(each.interval().map(Estimate::low).orElse(Double.NaN));
                    values.add(each.interval().map(Estimate::high).orElse(Double.NaN));
                    each.interval()
                            .ifPresent(interval -> intervals.add(each.name() + " " + Text.number(interval.low(), 4)
                                    + " to " + Text.number(interval.high(), 4)));
                }
                warnings.addFirst(intervals.toString());
            }
            return new Outcome(
                    values,
                    found.stream().mapToDouble(Evaluation.Figure::error).max().orElse(0),
                    warnings);
        }

        /** A search looks at its intervals again and again, so it takes one as clear only at twice its width. */
        private boolean isSettled(FigureName figure, Estimate found) {
            return !targets.isEmpty()
                    && targets.stream()
                            .filter(target -> target.figure().equals(figure.name()))
                            .allMatch(target -> Math.abs(found.value() - target.value()) > 2 * found.halfWidth());
        }
    }
}
