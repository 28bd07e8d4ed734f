package qbd.cli;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import qbd.Stationary;

/** A solution for programs to read. */
final class SolutionData {
    private SolutionData() {}

    static Destination.Page json(Summary summary) {
        Stationary pi = summary.pi();
        List<Summary.Row> rows = summary.rows();
        Map<Double, Long> quantiles = summary.quantiles();
        Map<Long, Double> tails = summary.tails();
        double mean = pi.meanLevel();
        double variance = pi.levelVariance();
        double decayRate = pi.decayRate();
        double[] marginal = pi.phaseMarginal();
        Map<String, Double> finite = summary.ofFiniteModel();
        return out -> Json.write(out, pi.report(), json -> {
            json.writeNumberField("meanLevel", mean);
            json.writeNumberField("levelVariance", variance);
            json.writeNumberField("decayRate", decayRate);
            for (Map.Entry<String, Double> figure : finite.entrySet()) {
                json.writeNumberField(figure.getKey(), figure.getValue());
            }
            json.writeObjectFieldStart("quantiles");
            for (Map.Entry<Double, Long> quantile : quantiles.entrySet()) {
                json.writeNumberField(
                        BigDecimal.valueOf(quantile.getKey())
                                .stripTrailingZeros()
                                .toPlainString(),
                        quantile.getValue());
            }
            json.writeEndObject();
            json.writeObjectFieldStart("tails");
            for (Map.Entry<Long, Double> tail : tails.entrySet()) {
                json.writeNumberField(tail.getKey().toString(), tail.getValue());
            }
            json.writeEndObject();
            json.writeObjectFieldStart("measures");
            json.writeEndObject();
            Json.numbers(json, "phaseMarginal", marginal);
            Json.numbers(
                    json,
                    "levelProbabilities",
                    rows.stream().mapToDouble(Summary.Row::probability).toArray());
            json.writeNumberField("tailProbability", rows.getLast().tail());
            if (summary.request().phases()) {
                Json.rows(
                        json,
                        "phaseProbabilities",
                        rows.stream().map(Summary.Row::phases).toList());
            }
        });
    }

    static Destination.Page csv(Summary summary) {
        List<Summary.Row> rows = summary.rows();
        int widest = rows.stream().mapToInt(row -> row.phases().length).max().orElse(0);
        return out -> {
            out.write("level,probability,tail");
            for (int phase = 1; phase <= widest; phase++) {
                out.write(",phase" + phase);
            }
            for (Summary.Row row : rows) {
                out.write("\n" + row.level() + "," + row.probability() + "," + row.tail());
                for (int phase = 0; phase < widest; phase++) {
                    out.write(phase < row.phases().length ? "," + row.phases()[phase] : ",");
                }
            }
            out.write('\n');
        };
    }
}
