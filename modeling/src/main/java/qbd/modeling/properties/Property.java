package qbd.modeling.properties;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.antlr.v4.runtime.Token;
import qbd.modeling.description.Description;
import qbd.modeling.text.Source;

/**
 * A question in PRISM's language of properties.
 *
 * @param name empty if it has none
 * @param reading gives its formula, or throws the fault that kept it from being read
 */
public record Property(String name, String text, Supplier<Formula> reading) {
    public Formula formula() {
        return reading.get();
    }
    /** All the names in these texts, of which some may be constants that the model does not have. */
    public static Set<String> namesIn(List<Source> sources) {
        return sources.stream()
                .flatMap(source -> Statement.allOf(source).stream())
                .flatMap(statement -> statement.tokens().stream())
                .map(Token::getText)
                .collect(Collectors.toSet());
    }

    /** Each source holds declarations and properties. The settings are those of the model too. */
    public static List<Property> read(List<Source> sources, Description model, Map<String, String> settings) {
        return new PropertyFile(model, settings).read(sources);
    }

    public String label() {
        return name.isEmpty() ? text : name;
    }
}
