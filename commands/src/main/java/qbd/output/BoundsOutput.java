package qbd.output;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import qbd.Bounds;
import qbd.Stationary;
import qbd.internal.Text;
import qbd.modeling.text.Fields;

/** Tweedie's bounds for the first states, or for all that are listed. */
record BoundsOutput(Bounds bounds, List<String> variables, List<int[]> states) {
    private static final int IN_TEXT = 10;
    private static final int IN_JSON = 200;
    private static final String MEANING =
            "Each state's probability over that of the reference lies within its bounds. Means are estimates.";

    static Optional<BoundsOutput> of(SolutionView view, boolean text) {
        Stationary pi = view.pi();
        return pi.bounds()
                .map(bounds -> new BoundsOutput(
                        bounds,
                        view.source().scope().variables(),
                        view.rows().stream()
                                .flatMap(row -> IntStream.range(0, pi.level(row.level()).length)
                                        .mapToObj(phase -> pi.state(row.level(), phase)))
                                .limit(view.request().phases() ? Long.MAX_VALUE : text ? IN_TEXT : IN_JSON)
                                .toList()));
    }

    Fields fields() {
        return new Fields()
                .with("meaning", MEANING)
                .with("variables", variables)
                .with("reference", bounds.reference())
                .with("ratios", states.stream().map(this::ratios).toList());
    }

    private Fields ratios(int[] state) {
        return new Fields()
                .with("state", state)
                .with("lower", bounds.lower(state))
                .with("upper", bounds.upper(state));
    }

    /** Rounded outwards, so that what is shown still holds. */
    void text(Layout page) throws IOException {
        page.line("Bounds", MEANING);
        page.line("Reference", Layout.state(bounds.reference()));
        List<List<String>> table =
                new ArrayList<>(List.of(List.of(String.join(", ", variables), "At least", "At most")));
        states.forEach(state -> table.add(List.of(
                Layout.state(state),
                rounded(bounds.lower(state), RoundingMode.FLOOR),
                rounded(bounds.upper(state), RoundingMode.CEILING))));
        page.table(table);
    }

    private static String rounded(double value, RoundingMode mode) {
        return Double.isFinite(value)
                ? Text.number(
                        new BigDecimal(value).round(new MathContext(12, mode)).doubleValue(), 12)
                : "no bound";
    }
}
