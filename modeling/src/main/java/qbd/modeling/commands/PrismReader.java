package qbd.modeling.commands;

import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.antlr.v4.runtime.Token;
import qbd.LevelDependentQbd;
import qbd.Model;
import qbd.internal.Indexed;
import qbd.modeling.blocks.Phases;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.description.Measure;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.syntax.Dialect;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The PRISM language, for {@code ctmc} and {@code dtmc} models. */
public record PrismReader(Source source, Scope scope) {
    /** A finite chain's level is its widest variable, up to this range. */
    private static final double WIDEST_LEVEL = 1e6;

    public Description read() {
        ModelsParser.PrismFileContext file = parse();
        PrismModules modules = modules(file);
        Commands commands = modules.commands();
        List<ChainInput.Rewards> rewards =
                Indexed.list(file.rewards().size(), i -> rewards(file.rewards(i), i, modules));
        Origin origin = CommandChanges.derivatives(commands)
                .with(ChainInput.of(
                                rewards,
                                commands.discrete()
                                        ? Optional.empty()
                                        : Optional.of(() -> modules.allRates(place(file.getStart()))))
                        .with(new ChainInput.Rules(
                                action -> modules.rateOf(action, new Place(new Source("--start", action), 1, 1)),
                                commands::isState)));
        return describe(commands, measures(file, rewards), origin);
    }

    /** As changes of another model's rates. */
    public Perturbing readSigned() {
        Commands commands = modules(parse()).commands();
        return new Perturbing(commands.names(), CommandChanges.ownRates(commands), Origin.NONE);
    }

    private ModelsParser.PrismFileContext parse() {
        return scope.parses()
                .of(
                        source,
                        ModelsParser.PrismFileContext.class,
                        () -> Dialect.PRISM.parser(source).prismFile());
    }

    private PrismModules modules(ModelsParser.PrismFileContext file) {
        if (file.CTMC().isEmpty() && file.DTMC().isEmpty()) {
            throw source.fault(
                    "the keyword ctmc or dtmc is missing; without it PRISM reads an mdp, and models with choices are not read");
        }
        for (ModelsParser.ConstantContext constant : file.constant()) {
            Scope.Type type = constant.BOOL() != null
                    ? Scope.Type.TRUTH
                    : constant.DOUBLE() != null ? Scope.Type.NUMBER : Scope.Type.WHOLE;
            scope.constant(
                    constant.NAME().getText(),
                    place(constant.NAME().getSymbol()),
                    type,
                    Optional.ofNullable(constant.expression()).map(this::syntax));
        }
        file.formula()
                .forEach(formula -> scope.formula(
                        formula.NAME().getText(), place(formula.NAME().getSymbol()), syntax(formula.expression())));
        // A label keeps its quotes as a name, so that measures can use it.
        file.label()
                .forEach(label -> scope.formula(
                        label.STRING().getText(), place(label.STRING().getSymbol()), syntax(label.expression())));
        PrismModules modules = new PrismModules(source, scope, file);
        scope.close(source);
        return modules;
    }

    private Place place(Token token) {
        return Dialect.place(source, token);
    }

    private Syntax syntax(ModelsParser.ExpressionContext tree) {
        return new Syntax(source, tree, true);
    }

    private Map<String, Measure> measures(ModelsParser.PrismFileContext file, List<ChainInput.Rewards> rewards) {
        Map<String, Measure> measures = new LinkedHashMap<>();
        for (int i = 0; i < scope.variables().size(); i++) {
            measures.put(scope.variables().get(i), Measure.of(Expression.variable(i, false, place(file.getStart()))));
        }
        for (ModelsParser.LabelContext label : file.label()) {
            add(
                    measures,
                    label.STRING().getText(),
                    "label",
                    scope.bind(syntax(label.expression())).asCondition());
        }
        rewards.forEach(each -> add(measures, each.name(), "rewards", each.inAll()));
        return measures;
    }

    private ChainInput.Rewards rewards(ModelsParser.RewardsContext block, int index, PrismModules modules) {
        Function<Boolean, Expression> sum = withTransitions -> Expression.sum(
                block.reward().stream()
                        .filter(reward -> withTransitions || reward.onTransition == null)
                        .map(reward -> term(reward, modules))
                        .toList(),
                place(block.getStart()));
        return new ChainInput.Rewards(
                block.STRING() == null
                        ? "rewards" + (index + 1)
                        : block.STRING().getText().replace("\"", ""),
                sum.apply(false),
                sum.apply(true));
    }

    /** PRISM keeps the names of variables, labels and rewards apart, so one that is taken gets its kind added. */
    private static void add(Map<String, Measure> measures, String quoted, String kind, Expression measure) {
        String name = quoted.replace("\"", "");
        if (measures.putIfAbsent(name, Measure.of(measure)) != null
                && measures.putIfAbsent(name + "_" + kind, Measure.of(measure)) != null) {
            throw measure.place().fault("the name \"" + name + "\" is taken");
        }
    }

    private Expression term(ModelsParser.RewardContext reward, PrismModules modules) {
        Expression value = scope.bind(syntax(reward.value)).asNumber();
        if (reward.onTransition != null) {
            Place at = place(reward.action == null ? reward.onTransition : reward.action);
            Expression rate = modules.rateOf(reward.action == null ? "" : reward.action.getText(), at);
            value = Expression.of(Expression.Op.MULTIPLY, at, value, rate).where(rate.isPositive());
        }
        return value.where(scope.bind(syntax(reward.guard)).asCondition());
    }

    private Description describe(Commands commands, Map<String, Measure> measures, Origin origin) {
        List<Commands.Variable> variables = commands.variables();
        int[] unbounded = IntStream.range(0, variables.size())
                .filter(i -> !variables.get(i).isBounded())
                .toArray();
        Optional<LevelScan> scan = unbounded.length == 1 ? LevelScan.of(commands, unbounded[0]) : Optional.empty();
        if (scan.isPresent()) {
            ScannedPhases phases = new ScannedPhases(scan.get(), false);
            Optional<Model> model =
                    new ScannedModel(scan.get(), phases).build().filter(each -> !(each instanceof LevelDependentQbd));
            long offset = scan.get().offset();
            if (model.isPresent()) {
                String level = variables.get(unbounded[0]).name()
                        + (offset == 0 ? "" : (offset > 0 ? " - " : " + ") + Math.abs(offset));
                return new Description(model.get(), "the level is " + level, scope, measures, phases, origin);
            }
        }
        int[] level = unbounded.length > 0
                ? unbounded
                : IntStream.range(0, variables.size())
                        .filter(i -> variables.get(i).least() >= 0
                                && variables.get(i).most() <= WIDEST_LEVEL)
                        .boxed()
                        .sorted(Comparator.comparingDouble(
                                i -> variables.get(i).least() - variables.get(i).most()))
                        .limit(1)
                        .mapToInt(Integer::intValue)
                        .toArray();
        boolean finite = unbounded.length == 0
                || scan.filter(found -> found.lastLevel().isPresent()).isPresent();

        String names = Arrays.stream(level)
                .mapToObj(i -> variables.get(i).isBounded()
                        ? variables.get(i).name()
                        : "|" + variables.get(i).name() + "|")
                .collect(Collectors.joining(" + "));
        return new Description(
                commands.asChain(finite, level),
                "the level is " + (names.isEmpty() ? "0" : names),
                scope,
                measures,
                Phases.PLAIN,
                origin);
    }
}
