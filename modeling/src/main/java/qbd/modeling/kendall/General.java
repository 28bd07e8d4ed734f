package qbd.modeling.kendall;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import qbd.internal.Lists;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.fitting.Fit;
import qbd.modeling.fitting.Measured;
import qbd.modeling.fitting.Stated;
import qbd.modeling.fitting.Target;
import qbd.modeling.logs.Log;
import qbd.modeling.text.Place;
import qbd.modeling.text.Quantity;
import qbd.modeling.text.Source;

/** The text of a G: moments, a named distribution or a log, and the most phases that its fit may have. */
public final class General {
    private static final int MAX_PHASES = 8;

    private final Source source;
    private final Optional<Measured> log;
    private final Units units;
    private final Set<String> constants = new HashSet<>();
    private Optional<String> phases = Optional.empty();

    General(Source source, Log.Use use, Units units, Function<String, Source> logs) {
        this.source = source;
        this.units = units;
        log = isLog(source.text()) ? Optional.of(Measured.read(source, use, logs)) : Optional.empty();
        log.filter(Measured::needsUnits).ifPresent(each -> units.found(each.file()));
    }

    static boolean isLog(String text) {
        return text.strip().startsWith("@");
    }

    /** A fit on its own, with the most phases that one server would get. */
    public static Described alone(String text, boolean arrivals) {
        Units units = new Units(Map.of());
        General general = new General(
                new Source("the times", text), arrivals ? Log.Use.ARRIVALS : Log.Use.EITHER, units, Kendall.FILES);
        units.lookAt(isLog(text) ? "" : text);
        general.log.filter(Measured::knowsItsUnit).ifPresent(each -> units.found(each.file()));
        Scope scope = new Scope(Map.of());
        Target target = general.target(scope);
        Optional<String> tooSteady = target.tooSteady();
        Fit fit = tooSteady.isPresent() ? target.steadiestFit() : general.fit(target, scope, _ -> true, _ -> true);
        List<String> doubts = Lists.concat(general.doubts(), tooSteady.stream().toList());
        return new Described(fit, units.inSeconds(), doubts, general.files());
    }

    /** A fit, with what is to be said of its source. */
    public record Described(Fit fit, boolean inSeconds, List<String> doubts, List<Path> files) {}

    Optional<Measured> log() {
        return log;
    }

    List<String> doubts() {
        return log.map(each -> each.doubts(units.inSeconds())).orElse(List.of());
    }

    List<Path> files() {
        return log.stream().map(each -> Path.of(each.file())).toList();
    }

    /** Those that its numbers use. A fit has no derivative by them. */
    Set<String> constants() {
        return constants;
    }

    private double value(String text, Scope scope) {
        Expression value = scope.bind(Syntax.of(Source.quoted(
                        text, new Place(source, 1, 1 + Math.max(0, source.text().indexOf(text))))))
                .asNumber();
        constants.addAll(value.derivatives().keySet());
        return value.constant();
    }

    Target target(Scope scope) {
        if (log.isPresent()) {
            phases = log.get().phases();
            return log.get().target(units.inSeconds());
        }
        Stated stated = new Stated(source, new Stated.Values() {
            @Override
            public double number(String text) {
                return value(text, scope);
            }

            @Override
            public double time(String text, boolean isRate) {
                Optional<String> rate = units.rate(text, source);
                if (Quantity.read(text)
                        .filter(each -> Double.parseDouble(each.number()) == 0)
                        .isPresent()) {
                    return 0;
                }
                return rate.isPresent() || isRate ? 1 / number(rate.orElse(text)) : number(text);
            }

            @Override
            public void requireNoUnits(String parameter) {
                units.requireNone(parameter, source);
            }
        });
        phases = stated.phases();
        return stated.target();
    }

    /**
     * @param quick whether the queue is solved quickly with so many phases
     * @param bearable whether it can be solved with them for comparison
     */
    Fit fit(Target target, Scope scope, IntPredicate quick, IntPredicate bearable) {
        double asked = phases.map(text -> value(text, scope)).orElse(1.0);
        if (!(asked >= 1 && asked <= 1000 && asked == Math.rint(asked))) {
            throw source.fault("phases takes a whole number from 1 to 1000");
        }
        int wanted = phases.isPresent() ? (int) asked : most(quick, MAX_PHASES);
        return target.fit(wanted, Math.max(wanted, most(bearable, 8 * MAX_PHASES)));
    }

    private static int most(IntPredicate will, int limit) {
        return IntStream.rangeClosed(3, limit).takeWhile(will).max().orElse(2);
    }
}
