package qbd.analysis;

import java.util.List;
import java.util.Map;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.modeling.ModelSource;

/** What is found at each point of a sweep. */
interface Study {
    /** The numbers of one point. */
    record Outcome(List<Double> values, double error, List<String> warnings) {}

    List<String> columns();

    Outcome of(ModelSource source, Map<String, String> point, Solver solver);

    /** These figures, solved. */
    record Exact(List<FigureName> figures) implements Study {
        @Override
        public List<String> columns() {
            return figures.stream().map(FigureName::name).toList();
        }

        @Override
        public Outcome of(ModelSource source, Map<String, String> point, Solver solver) {
            Evaluation evaluation = Evaluation.of(source, solver);
            List<Evaluation.Figure> found =
                    figures.stream().map(evaluation::figure).toList();
            return new Outcome(
                    found.stream().map(Evaluation.Figure::value).toList(),
                    found.stream().mapToDouble(Evaluation.Figure::error).max().orElse(0),
                    evaluation.warnings());
        }
    }
}
