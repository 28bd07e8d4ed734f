package qbd.commands;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import qbd.analysis.Check;
import qbd.modeling.properties.Property;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** The options that ask for properties. */
final class PropertyOptions {
    @Option(
            names = "--property",
            paramLabel = "TEXT",
            order = 4,
            description = "A property in PRISM's language, such as 'P=? [ F<=10 x>5 ]'.")
    private List<String> texts = new ArrayList<>();

    boolean isEmpty() {
        return texts.isEmpty();
    }

    List<Check.Text> texts(@Nullable Path file) {
        return Stream.concat(
                        Stream.ofNullable(file)
                                .map(TextFiles::source)
                                .map(source -> new Check.Text(source.name(), source.text())),
                        texts.stream().map(text -> new Check.Text("--property", text)))
                .toList();
    }

    static Set<String> namesIn(List<Check.Text> texts) {
        return Property.namesIn(texts.stream()
                .map(text -> new Source(text.name(), text.content()))
                .toList());
    }
}
