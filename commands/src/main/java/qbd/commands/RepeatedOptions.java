package qbd.commands;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;

/** Finds the values on a command line that a later one replaces. Scripts rely on that, so it is a warning and no fault. */
final class RepeatedOptions {
    private RepeatedOptions() {}

    static List<String> in(CommandLine.ParseResult parsed) {
        List<String> warnings = new ArrayList<>();
        for (OptionSpec option : (parsed.hasSubcommand() ? parsed.subcommand() : parsed).matchedOptionsSet()) {
            boolean byKey = Map.class.isAssignableFrom(option.type());
            if (option.isMultiValue() && !byKey) {
                continue;
            }
            Map<String, String> last = new HashMap<>();
            for (String value : option.stringValues()) {
                String before = last.put(byKey ? value.split("=", 2)[0].strip() : "", value);
                if (before != null && !before.equals(value)) {
                    warnings.add(option.longestName() + " " + before + " is replaced by the later "
                            + option.longestName() + " " + value);
                }
            }
        }
        return warnings;
    }
}
