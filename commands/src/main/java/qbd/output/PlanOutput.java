package qbd.output;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import qbd.internal.Survey;
import qbd.internal.Text;
import qbd.modeling.text.Fields;
import qbd.profiles.Machine;
import qbd.profiles.Prediction;
import qbd.profiles.Profile;

/** What {@code plan} prints. */
public record PlanOutput(Survey model, Machine machine, Prediction chosen, List<Prediction> all, String origin) {
    public static String origin(Profile profile) {
        if (profile.date().isEmpty()) {
            return "rough: the built-in one, scaled by a quick probe; run 'qbd calibrate' for better";
        }
        return "calibrated on " + profile.date() + ", with a spread of " + BenchOutput.percent(profile.spread())
                + (profile.isNoisy() ? "; it is noisy, so calibrate again when the machine is idle" : "");
    }

    private void text(Layout page) throws IOException {

        String size = model.sparse().map(this::size).orElse(model.phases() + " phases");
        String jumps =
                model.size().batch() > 1 ? ", jumps of up to " + model.size().batch() : "";
        String load = Double.isFinite(model.load()) ? ", load " + TextPage.nearOne(model.load()) : "";
        page.line(
                "Model",
                size + ", " + Text.key(model.extent()) + jumps + load + "; about " + Text.bytes(chosen.modelBytes()));
        String heap = Text.bytes((double) machine.heapBytes()) + " for Java's heap";
        page.line("Machine", machine + "; " + Text.bytes((double) machine.memoryBytes()) + ", of which " + heap);
        page.line("Profile", origin);
        page.line(
                "Chosen",
                chosen.method() + " on " + chosen.rates() + ": " + time(chosen.seconds()) + ", " + memory(chosen));
        page.line("Once warm", time(chosen.warmSeconds()));
        if (chosen.largestBlock() > 0) {
            page.line("Largest block", chosen.largestBlock() + " phases");
        }
        if (model.extent() == Survey.Extent.INFINITE && model.load() >= 1) {
            page.line("Unstable", "at this load only 'matrices' has a result");
        }
        page.gap();
        List<List<String>> table = new ArrayList<>();
        table.add(List.of("Method", "Backend", "Steps", "A step", "A solve", "Memory", "Largest block"));
        for (Prediction each : all) {
            table.add(List.of(
                    each.method().toString(),
                    each.rates().toString(),
                    range(steps(each.steps().least()), steps(each.steps().most())),
                    Layout.duration(each.stepSeconds()),
                    time(each.seconds()),
                    memory(each),
                    each.largestBlock() == 0 ? "-" : Integer.toString(each.largestBlock())));
        }
        page.table(table);
    }

    private String size(Survey.Sparse chain) {
        String states =
                model.isFinite() ? Long.toString((long) chain.states()) : "about " + Text.number(chain.states(), 1);
        return states + " states, about " + Text.number(chain.transitions(), 1) + " transitions";
    }

    private static String steps(double count) {
        return Text.number(count, count < 1000 ? 3 : 2);
    }

    private static String range(String least, String most) {
        return least.equals(most) ? least : least + " to " + most;
    }

    private static String time(Prediction.Range seconds) {
        return range(Layout.duration(seconds.least()), Layout.duration(seconds.most()));
    }

    private static String memory(Prediction each) {
        return Text.bytes(each.bytes()) + (each.fits() ? "" : " (does not fit)");
    }

    private Fields json() {
        return row(chosen)
                .with(
                        model.sparse().isPresent() ? "states" : "phases",
                        model.sparse().map(chain -> (long) chain.states()).orElse((long) model.phases()))
                .with("load", model.load())
                .with("profile", origin)
                .with(
                        "machine",
                        new Fields()
                                .with("processor", machine.processor())
                                .with("cores", machine.cores())
                                .with("memoryBytes", machine.memoryBytes())
                                .with("heapBytes", machine.heapBytes()))
                .with("methods", all.stream().map(this::row).toList());
    }

    public Result result() {
        return Result.of(
                this::text, this::json, () -> all.stream().map(this::row).toList(), () -> CostCharts.of(all));
    }

    private Fields row(Prediction each) {
        return new Fields()
                .with("method", each.method())
                .with("backend", each.rates().backend())
                .with("threads", each.rates().threads())
                .with(
                        "predicted",
                        fields(each.seconds())
                                .with("leastSteps", (long) each.steps().least())
                                .with("mostSteps", (long) each.steps().most())
                                .with("stepSeconds", each.stepSeconds())
                                .with("stepMultiplyAdds", each.stepMultiplyAdds())
                                .with("bytes", (long) each.bytes())
                                .with("modelBytes", (long) each.modelBytes()))
                .with(
                        "printed",
                        new Fields()
                                .with("stepMultiplyAdds", each.printedStep())
                                .with("bytes", each.printedBytes()))
                .with("fits", each.fits())
                .with("largestBlock", each.largestBlock())
                .with("warm", fields(each.warmSeconds()));
    }

    private static Fields fields(Prediction.Range seconds) {
        return new Fields()
                .with("seconds", seconds.likely())
                .with("leastSeconds", seconds.least())
                .with("mostSeconds", seconds.most());
    }
}
