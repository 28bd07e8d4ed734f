package qbd.output;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;
import qbd.output.charts.Panel;
import qbd.profiles.Figure;
import qbd.profiles.Profile;

/** The figures of several machines, each held against the first one's. */
public record SideBySide(List<SideBySide.Column> columns) {
    /** One machine. */
    public record Column(Path file, Profile profile, List<Figure> figures) {
        Optional<Figure> figure(String name) {
            return figures.stream().filter(each -> each.name().equals(name)).findFirst();
        }
    }

    public Result result() {
        return Result.of(
                this::text,
                () -> new Fields().with("machines", machines()).with("figures", rows()),
                this::rows,
                this::chart);
    }

    private List<String> names() {
        return columns.stream()
                .flatMap(column -> column.figures.stream())
                .map(Figure::name)
                .distinct()
                .toList();
    }

    private Optional<Figure> base(int column, Figure figure) {
        return columns.getFirst().figure(figure.name()).filter(_ -> column > 0);
    }

    private static String label(int column) {
        return "Machine " + (column + 1);
    }

    private void text(Layout page) throws IOException {
        List<String> heading = new ArrayList<>(List.of("Figure"));
        for (int k = 0; k < columns.size(); k++) {
            Column column = columns.get(k);
            page.line(
                    label(k), column.file + ": " + column.profile.machine() + "; " + PlanOutput.origin(column.profile));
            heading.add(label(k));
        }
        List<List<String>> table = new ArrayList<>(List.of(heading));
        for (String name : names()) {
            List<String> row = new ArrayList<>(List.of(name));
            for (int k = 0; k < columns.size(); k++) {
                int column = k;
                row.add(columns.get(k)
                        .figure(name)
                        .map(figure -> cell(column, figure))
                        .orElse("-"));
            }
            table.add(row);
        }
        page.gap();
        page.table(table);
        if (columns.size() > 1) {
            page.gap();
            page.line("Ratios", "how many times as fast as machine 1; a * marks those that exceed the noise");
        }
    }

    private String cell(int column, Figure figure) {
        String value =
                switch (figure.unit()) {
                    case SECONDS -> Layout.duration(figure.value());
                    case FLOPS -> Text.number(figure.value() / 1e9, 3) + " Gflop/s";
                    case BYTES_A_SECOND -> Text.bytes(figure.value()) + "/s";
                };
        return value
                + base(column, figure)
                        .map(base -> " (" + Text.number(figure.speedUpOver(base), 2)
                                + (figure.differsFrom(base) ? " *)" : ")"))
                        .orElse("");
    }

    private List<Fields> machines() {
        return columns.stream()
                .map(column -> new Fields()
                        .with("file", column.file.toString())
                        .with("processor", column.profile.machine().processor())
                        .with("cores", column.profile.machine().cores())
                        .with("date", column.profile.date())
                        .with("noisy", column.profile.isNoisy()))
                .toList();
    }

    private List<Fields> rows() {
        List<Fields> rows = new ArrayList<>();
        for (int k = 0; k < columns.size(); k++) {
            for (Figure figure : columns.get(k).figures) {
                Fields row = new Fields()
                        .with("file", columns.get(k).file.toString())
                        .with("figure", figure.name())
                        .with("value", figure.value())
                        .with("spread", figure.spread());
                base(k, figure)
                        .ifPresent(base -> row.with("speedUp", figure.speedUpOver(base))
                                .with("exceedsNoise", figure.differsFrom(base)));
                rows.add(row);
            }
        }
        return rows;
    }

    private Chart chart() {
        List<Panel> panels = new ArrayList<>();
        for (int k = 1; k < columns.size(); k++) {
            Map<String, Double> ratios = new LinkedHashMap<>();
            for (Figure figure : columns.get(k).figures) {
                base(k, figure)
                        .ifPresent(base -> ratios.put(
                                figure.name() + (figure.differsFrom(base) ? " *" : ""), figure.speedUpOver(base)));
            }
            panels.add(new Panel.Bars(
                    columns.get(k).file.getFileName() + " beside "
                            + columns.getFirst().file.getFileName(),
                    "times as fast",
                    false,
                    ratios));
        }
        return panels.isEmpty() ? CostCharts.of(columns.getFirst().profile) : new Chart(panels);
    }
}
