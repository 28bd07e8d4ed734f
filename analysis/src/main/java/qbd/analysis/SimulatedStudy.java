package qbd.analysis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import qbd.InvalidInputException;
import qbd.NoStationaryDistributionException;
import qbd.Solver;
import qbd.analysis.figures.FigureName;
import qbd.analysis.means.Mean;
import qbd.analysis.walks.StateSpace;
import qbd.modeling.ModelSource;

/** Figures from a simulation, each with the ends of its interval. Every point has the same seed, which smooths their differences. */
record SimulatedStudy(List<FigureName> figures, Simulation.Plan plan) implements Study {
    SimulatedStudy {
        for (FigureName figure : figures) {
            if (figure.arguments().isEmpty()
                    ? figure.name().matches("load|decayRate")
                    : !figure.kind().matches("tail|probability|passage")
                            || figure.arguments().size() > 2) {
                throw new InvalidInputException(
                        "a simulation gives means, probabilities and passage times from its start, but not "
                                + figure.name());
            }
        }
    }

    @Override
    public List<String> columns() {
        return figures.stream()
                .flatMap(figure -> Stream.of(figure.name(), figure.name() + ".low", figure.name() + ".high"))
                .toList();
    }

    @Override
    public Outcome of(ModelSource source, Map<String, String> point, Solver solver) {
        Map<String, Mean> usual = Mean.all(source.description());
        Map<String, Mean> means = new LinkedHashMap<>();
        StateSpace space = StateSpace.of(source.description(), plan.start());
        for (FigureName figure : figures) {
            if (figure.is("passage") && figure.level(0) != space.startLevel()) {
                throw new InvalidInputException(figure.name() + " needs a --start on level " + figure.level(0));
            }
            figure.mean(usual).ifPresent(mean -> means.put(figure.name(), mean));
        }
        Simulation run = new Simulation(source.description(), means, plan, solver);
        if (run.overload().isPresent() && figures.stream().anyMatch(figure -> !figure.is("passage"))) {
            throw new NoStationaryDistributionException(run.overload().get());
        }
        Map<String, Estimate> estimates = run.figures();
        estimates.put("levelVariance", run.levelVariance());
        List<String> warnings = new ArrayList<>(run.warnings());
        run.overload().ifPresent(warnings::remove);
        List<Double> values = new ArrayList<>();
        for (FigureName figure : figures) {
            Estimate found = figure.is("passage") ? run.passages().get(figure.level(1)) : estimates.get(figure.name());
            values.addAll(
                    found == null
                            ? Collections.nCopies(3, Double.NaN)
                            : List.of(found.value(), found.low(), found.high()));
            if (found == null) {
                warnings.add(figure.name() + " needs a longer time");
            }
        }
        return new Outcome(values, Double.NaN, warnings);
    }
}
