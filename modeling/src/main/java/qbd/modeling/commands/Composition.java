package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.antlr.v4.runtime.tree.TerminalNode;
import qbd.NotSolvedException;
import qbd.internal.Lists;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Source;

/**
 * Modules side by side.
 *
 * @param actions the ways in which they can move
 * @param alphabet the names that they wait for each other on
 */
record Composition(List<Composition.Action> actions, Set<String> alphabet) {
    /** One command from each group, taken together. The name of one that waits for nothing is empty. */
    record Action(String name, List<List<Commands.Command>> groups) {}

    static Composition of(Map<String, List<Commands.Command>> module) {
        List<Action> actions = module.entrySet().stream()
                .map(each -> new Action(each.getKey(), List.of(each.getValue())))
                .toList();
        return new Composition(
                actions,
                module.keySet().stream().filter(name -> !name.isEmpty()).collect(Collectors.toSet()));
    }

    /** They share the actions that both have. */
    Composition beside(Composition other) {
        return beside(other, alphabet.stream().filter(other.alphabet::contains).collect(Collectors.toSet()));
    }

    private Composition beside(Composition other, Set<String> shared) {
        List<Action> all = new ArrayList<>();
        for (Action own : actions) {
            if (!shared.contains(own.name())) {
                all.add(own);
                continue;
            }
            other.actions.stream()
                    .filter(each -> each.name().equals(own.name()))
                    .forEach(each -> all.add(new Action(own.name(), Lists.concat(own.groups(), each.groups()))));
        }
        other.actions.stream().filter(each -> !shared.contains(each.name())).forEach(all::add);
        if (all.size() > 1_000_000) {
            throw new NotSolvedException("the modules pass the limit of a million ways to move together");
        }
        return new Composition(
                all, Stream.concat(alphabet.stream(), other.alphabet.stream()).collect(Collectors.toSet()));
    }

    private Composition renamed(Map<String, String> names) {
        return new Composition(
                actions.stream()
                        .map(each -> new Action(names.getOrDefault(each.name(), each.name()), each.groups()))
                        .toList(),
                alphabet.stream()
                        .map(name -> names.getOrDefault(name, name))
                        .filter(name -> !name.isEmpty())
                        .collect(Collectors.toSet()));
    }

    /** The first system block, which must use each module once. */
    static Composition of(Source source, List<ModelsParser.SystemContext> systems, Map<String, Composition> modules) {
        Map<String, ModelsParser.CompositionContext> named = new HashMap<>();
        systems.stream()
                .skip(1)
                .filter(each -> each.STRING() != null)
                .forEach(each -> named.put(each.STRING().getText(), each.composition()));
        Map<String, Composition> unused = new LinkedHashMap<>(modules);
        Composition all =
                new Reader(source, named, unused).read(systems.getFirst().composition());
        if (!unused.isEmpty()) {
            throw Dialect.place(source, systems.getFirst().getStart())
                    .fault("the system lacks the module " + String.join(" and ", unused.keySet()));
        }
        return all;
    }

    private record Reader(
            Source source, Map<String, ModelsParser.CompositionContext> named, Map<String, Composition> unused) {
        private static List<String> texts(List<TerminalNode> names) {
            return names.stream().map(TerminalNode::getText).toList();
        }

        Composition read(ModelsParser.CompositionContext tree) {
            Map<String, String> names = new HashMap<>();
            return switch (tree) {
                case ModelsParser.GroupedContext grouped -> read(grouped.composition());
                case ModelsParser.HiddenContext hidden -> {
                    texts(hidden.NAME()).forEach(name -> names.put(name, ""));
                    yield read(hidden.composition()).renamed(names);
                }
                case ModelsParser.RelabelledContext renaming -> {
                    for (int i = 0; i < renaming.NAME().size(); i += 2) {
                        names.put(
                                renaming.NAME(i).getText(), renaming.NAME(i + 1).getText());
                    }
                    yield read(renaming.composition()).renamed(names);
                }
                case ModelsParser.ParallelContext both -> {
                    Composition left = read(both.composition(0));
                    Composition right = read(both.composition(1));
                    yield both.op.getText().equals("||")
                            ? left.beside(right)
                            : left.beside(right, Set.copyOf(texts(both.NAME())));
                }
                default ->
                    Optional.ofNullable(unused.remove(tree.getText()))
                            .or(() -> Optional.ofNullable(named.remove(tree.getText()))
                                    .map(this::read))
                            .orElseThrow(() -> Dialect.place(source, tree.getStart())
                                    .fault("there is no module or system " + tree.getText()
                                            + " that is not in use already"));
            };
        }
    }
}
