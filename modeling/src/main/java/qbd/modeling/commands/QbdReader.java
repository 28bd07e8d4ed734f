package qbd.modeling.commands;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import qbd.modeling.blocks.Phases;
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

/** The {@code .qbd} language, after Cordy and Remiche (2011). */
public record QbdReader(Source source, Scope scope) {
    private static final double MAX_LEVELS = 1e15;
    private static final double MAX_PHASES = 1e6;

    /** As changes of another model's rates. */
    public Perturbing readSigned() {
        return new Perturbing(Scope.LEVEL_AND_PHASE, CommandChanges.ownRates(commands(parse())), Origin.NONE);
    }

    private ModelsParser.QbdFileContext parse() {
        ModelsParser.QbdFileContext file = scope.parses()
                .of(
                        source,
                        ModelsParser.QbdFileContext.class,
                        () -> Dialect.QBD.parser(source).qbdFile());
        scope.levelAndPhase(source);
        for (ModelsParser.QbdConstantContext constant : file.qbdConstant()) {
            scope.constant(
                    constant.NAME().getText(),
                    Dialect.place(source, constant.NAME().getSymbol()),
                    Scope.Type.ANY,
                    Optional.of(new Syntax(source, constant.expression())));
        }
        scope.close(source);
        return file;
    }

    public Description read() {
        ModelsParser.QbdFileContext file = parse();
        Map<String, Measure> measures = new LinkedHashMap<>();
        for (ModelsParser.QbdMeasureContext measure : file.qbdMeasure()) {
            if (measures.put(measure.NAME().getText(), Measure.of(bind(measure.expression()))) != null) {
                throw Dialect.place(source, measure.NAME().getSymbol())
                        .fault("there is a measure of this name already");
            }
        }
        Commands commands = commands(file);
        Origin origin = CommandChanges.derivatives(commands);
        return LevelScan.of(commands, 0)
                .map(scan -> {
                    ScannedPhases phases = new ScannedPhases(scan, true);
                    return new Description(
                            new ScannedModel(scan, phases).build().orElseThrow(), "", scope, measures, phases, origin);
                })
                .orElseGet(() -> new Description(
                        commands.asChain(false, 0),
                        "its phases follow no rule that could be proved, so it is solved state by state",
                        scope,
                        measures,
                        Phases.PLAIN,
                        origin));
    }

    private Commands commands(ModelsParser.QbdFileContext file) {
        if (file.qbdTransition().isEmpty()) {
            throw source.fault("there is no TRANSITION; a model needs at least one");
        }
        return new Commands(
                List.of(
                        new Commands.Variable("L", 0, MAX_LEVELS, 0, false),
                        new Commands.Variable("P", 1, MAX_PHASES, 1, true)),
                List.of(List.of(file.qbdTransition().stream().map(this::command).toList())));
    }

    private Expression bind(ModelsParser.ExpressionContext tree) {
        return scope.bind(new Syntax(source, tree));
    }

    private Commands.Command command(ModelsParser.QbdTransitionContext transition) {
        Place at = Dialect.place(source, transition.transition);
        int step = transition.UP() != null ? 1 : transition.DOWN() != null ? -1 : 0;
        Expression level =
                Expression.of(Expression.Op.ADD, at, Expression.variable(0, false, at), Expression.number(step, at));
        return new Commands.Command(
                transition.guard == null
                        ? Expression.truth(true, at)
                        : scope.counting(bind(transition.guard)).asCondition(),
                List.of(new Commands.Branch(
                        bind(transition.rate).asNumber(),
                        List.of(
                                new Commands.Update(0, level),
                                new Commands.Update(
                                        1,
                                        scope.counting(bind(transition.phase)).asNumber())))));
    }
}
