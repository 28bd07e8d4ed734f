package qbd.modeling.commands;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.antlr.v4.runtime.Token;
import qbd.internal.Indexed;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The variables and commands of a PRISM model's modules, renamed ones included. */
final class PrismModules {
    private static final double LARGEST = 1e15;
    private static final int MAX_VARIABLES = 10_000;

    private final Source source;
    private final Scope scope;
    private final List<Module> modules = new ArrayList<>();
    private final List<Declared> declared = new ArrayList<>();

    private final ModelsParser.PrismFileContext file;
    private Composition composition = new Composition(List.of(), Set.of());

    private record Module(String name, Place place, ModelsParser.ModuleContext text, Map<String, String> renames) {
        String renamed(Token token) {
            return renames.getOrDefault(token.getText(), token.getText());
        }
    }

    /** A global has no owner. */
    private record Declared(ModelsParser.VariableContext text, Optional<Module> owner) {}

    /** Declares the variables. */
    PrismModules(Source source, Scope scope, ModelsParser.PrismFileContext file) {
        this.source = source;
        this.scope = scope;
        this.file = file;
        file.variable().forEach(global -> declare(global, Optional.empty()));
        for (var child : file.children) {
            if (child instanceof ModelsParser.ModuleContext module) {
                add(new Module(module.NAME().getText(), place(module.NAME().getSymbol()), module, Map.of()));
            } else if (child instanceof ModelsParser.RenamingContext renaming) {
                add(renamed(renaming, file.module()));
            }
        }
        if (modules.isEmpty()) {
            throw source.fault("there is no module; a model needs at least one");
        }
    }

    private Place place(Token token) {
        return Dialect.place(source, token);
    }

    private Module renamed(ModelsParser.RenamingContext renaming, List<ModelsParser.ModuleContext> written) {
        List<String> names =
                written.stream().map(module -> module.NAME().getText()).toList();
        String base = renaming.base.getText();
        if (!names.contains(base)) {
            throw place(renaming.base)
                    .fault("there is no module \"" + base + "\" that is written out; "
                            + Faults.suggestion(base, names));
        }
        Map<String, String> renames = new TreeMap<>();
        for (ModelsParser.RenameContext rename : renaming.rename()) {
            if (renames.put(rename.from.getText(), rename.to.getText()) != null) {
                throw place(rename.from).fault(rename.from.getText() + " is renamed twice");
            }
        }
        return new Module(renaming.name.getText(), place(renaming.name), written.get(names.indexOf(base)), renames);
    }

    private void add(Module module) {
        if (modules.stream().anyMatch(other -> other.name().equals(module.name()))) {
            throw module.place().fault("there is a module of this name already");
        }
        modules.add(module);
        module.text().variable().forEach(variable -> declare(variable, Optional.of(module)));
    }

    private void declare(ModelsParser.VariableContext variable, Optional<Module> owner) {
        Token name = variable.NAME().getSymbol();
        Place at = owner.filter(module -> !module.renames().isEmpty())
                .map(Module::place)
                .orElse(place(name));
        if (scope.variable(
                        owner.map(module -> module.renamed(name)).orElse(name.getText()), at, variable.BOOL() != null)
                >= MAX_VARIABLES) {
            throw at.fault("this passes the limit of " + MAX_VARIABLES + " variables");
        }
        declared.add(new Declared(variable, owner));
    }

    /** Once the scope is closed. */
    Commands commands() {
        List<Commands.Variable> variables = Indexed.list(declared.size(), this::variable);
        Map<String, Composition> each = new LinkedHashMap<>();
        for (Module module : modules) {
            Map<String, List<Commands.Command>> actions = new LinkedHashMap<>();
            for (ModelsParser.CommandContext command : module.text().command()) {
                String action = command.action == null ? "" : module.renamed(command.action);
                actions.computeIfAbsent(action, _ -> new ArrayList<>())
                        .add(new Commands.Command(
                                bind(command.guard, module.renames()).asCondition(),
                                command.branch().stream()
                                        .map(branch -> branch(branch, module, action))
                                        .toList()));
            }
            each.put(module.name(), Composition.of(actions));
        }
        composition = file.system().isEmpty()
                ? each.values().stream().reduce(Composition::beside).orElseThrow()
                : Composition.of(source, file.system(), each);
        Expression initial = initial(variables);
        Place top = place(file.getStart());
        scope.provide("\"init\"", top, () -> initial);
        scope.provide(
                "\"deadlock\"",
                top,
                () -> Expression.of(Expression.Op.EQUAL, top, allRates(top), Expression.number(0, top)));
        List<List<List<Commands.Command>>> actions =
                composition.actions().stream().map(Composition.Action::groups).toList();
        List<int[]> starts =
                file.initial().isEmpty() ? Commands.startsOf(variables) : InitialStates.of(initial, variables);
        if (starts.size() > 1 && !variables.stream().allMatch(Commands.Variable::isBounded)) {
            throw initial.place()
                    .fault("a model with a variable that has no range needs one initial state, not " + starts.size());
        }
        return new Commands(variables, actions, isDiscrete(), starts);
    }

    private boolean isDiscrete() {
        return file.CTMC().isEmpty();
    }

    private Expression initial(List<Commands.Variable> variables) {
        Place top = place(file.getStart());
        if (file.initial().isEmpty()) {
            return Expression.isState(Commands.startsOf(variables).getFirst(), top);
        }
        if (file.initial().size() > 1 || declared.stream().anyMatch(each -> each.text().start != null)) {
            throw place(file.initial().getLast().getStart())
                    .fault(
                            "with an init block, no variable may have an init of its own, and there can be no second block");
        }
        return bind(file.initial(0).expression(), Map.of()).asCondition();
    }

    private Expression bind(ModelsParser.ExpressionContext tree, Map<String, String> renames) {
        return scope.bind(new Syntax(source, tree, true), renames);
    }

    private Commands.Variable variable(int index) {
        ModelsParser.VariableContext text = declared.get(index).text();
        Map<String, String> renames =
                declared.get(index).owner().map(Module::renames).orElse(Map.of());
        boolean ranged = text.low != null;
        boolean truth = text.BOOL() != null;
        double least = ranged ? whole(bind(text.low, renames).asNumber()) : truth ? 0 : -LARGEST;
        double most = ranged ? whole(bind(text.high, renames).asNumber()) : truth ? 1 : LARGEST;
        double start = text.start == null ? ranged ? least : 0 : whole(typed(bind(text.start, renames), index));
        String name = scope.variables().get(index);
        if (!(least <= start && start <= most)) {
            throw place(text.getStart())
                    .fault(name + " starts at " + (long) start + ", outside its range from " + (long) least + " to "
                            + (long) most);
        }
        return new Commands.Variable(name, least, most, (int) start, ranged || truth);
    }

    private Expression typed(Expression value, int variable) {
        return declared.get(variable).text().BOOL() != null ? value.asCondition() : value.asNumber();
    }

    private static double whole(Expression bound) {
        if (bound.constant() != (int) bound.constant()) {
            throw bound.place().fault("this is " + bound.constant() + ", but must be a whole number of up to 32 bits");
        }
        return bound.constant();
    }

    private Commands.Branch branch(ModelsParser.BranchContext branch, Module module, String action) {
        List<Commands.Update> updates = new ArrayList<>();
        for (ModelsParser.AssignmentContext assignment : branch.assignment()) {
            Place at = place(assignment.NAME().getSymbol());
            String name = module.renamed(assignment.NAME().getSymbol());
            int index = scope.variables().indexOf(name);
            if (index < 0) {
                throw at.fault("unknown variable \"" + name + "\"; " + Faults.suggestion(name, scope.variables()));
            }
            Optional<Module> owner = declared.get(index).owner();
            if (owner.isPresent() ? !owner.get().equals(module) : !action.isEmpty()) {
                throw at.fault(owner.map(other ->
                                name + " belongs to the module " + other.name() + ", and no other may change it")
                        .orElse(name + " is global, so only a command without an action may change it"));
            }
            if (updates.stream().anyMatch(update -> update.variable() == index)) {
                throw at.fault(name + " is changed twice");
            }
            updates.add(new Commands.Update(index, typed(bind(assignment.expression(), module.renames()), index)));
        }
        return new Commands.Branch(
                branch.rate == null
                        ? Expression.number(1, place(branch.getStart()))
                        : bind(branch.rate, module.renames()).asNumber(),
                updates);
    }

    /** The total rate of an action in a state, moves that stay included. In discrete time it is its probability. */
    Expression rateOf(String action, Place at) {
        boolean written = modules.stream()
                .anyMatch(module -> module.text().command().stream()
                        .anyMatch(command -> command.action != null
                                && module.renamed(command.action).equals(action)));
        if (!action.isEmpty() && !written && !composition.alphabet().contains(action)) {
            throw at.fault("unknown action \"" + action + "\"; "
                    + Faults.suggestion(
                            action, composition.alphabet().stream().sorted().toList()));
        }
        Expression own = rates(name -> name.equals(action), at);
        return isDiscrete()
                ? Expression.of(
                        Expression.Op.DIVIDE,
                        at,
                        own,
                        Expression.of(Expression.Op.MAX, at, Expression.number(1, at), allRates(at)))
                : own;
    }

    /** In discrete time, the number of ways to move. */
    Expression allRates(Place at) {
        return rates(_ -> true, at);
    }

    private Expression rates(Predicate<String> counted, Place at) {
        return Expression.sum(
                composition.actions().stream()
                        .filter(action -> counted.test(action.name()))
                        .map(action -> rate(action, at))
                        .toList(),
                at);
    }

    private Expression rate(Composition.Action action, Place at) {
        List<Expression> rates = action.groups().stream()
                .map(group -> Expression.sum(
                        group.stream()
                                .map(command -> (isDiscrete()
                                                ? Expression.number(1, at)
                                                : Expression.sum(
                                                        command.branches().stream()
                                                                .map(Commands.Branch::rate)
                                                                .toList(),
                                                        at))
                                        .where(command.guard()))
                                .toList(),
                        at))
                .toList();
        // A rate need not be a number where another module blocks the action.
        return rates.size() == 1
                ? rates.getFirst()
                : rates.stream()
                        .reduce((x, y) -> Expression.of(Expression.Op.MULTIPLY, at, x, y))
                        .orElseThrow()
                        .where(Expression.all(
                                rates.stream().map(Expression::isPositive).toList(), at));
    }
}
