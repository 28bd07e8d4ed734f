package qbd.modeling.expressions;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import qbd.modeling.syntax.ModelsParser;
import qbd.modeling.syntax.Parses;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;

/** The names of a model: constants, formulas and variables. They may be declared in any order. */
public final class Scope {
    public static final List<String> LEVEL_AND_PHASE = List.of("L", "P");

    private final Parses parses;

    private static final int DEEPEST = 100;

    private final Map<String, String> settings;
    private final Set<String> spare;
    private final Map<String, Supplier<Expression>> later = new HashMap<>();
    private final Map<String, Definition> definitions = new LinkedHashMap<>();
    private final Map<String, Expression> known = new HashMap<>();
    private final List<String> variables = new ArrayList<>();
    private final Set<String> open = new LinkedHashSet<>();
    private final Set<String> counts = new HashSet<>();
    private final Set<String> used = new HashSet<>();

    /** What a constant may hold. */
    public enum Type {
        ANY,
        NUMBER,
        WHOLE,
        TRUTH
    }

    /** A formula has no type. */
    private record Definition(Place place, Optional<Type> type, Optional<Syntax> value) {}

    /** The settings replace the values of constants. */
    public Scope(Map<String, String> settings) {
        this(settings, Set.of());
    }

    /** Settings of the spare names need not be of constants, since they may be meant for a property. */
    public Scope(Map<String, String> settings, Set<String> spare) {
        this(settings, spare, new Parses());
    }

    public Scope(Map<String, String> settings, Set<String> spare, Parses parses) {
        this.parses = parses;
        this.settings = new TreeMap<>(settings);
        this.spare = spare;
    }

    /** All these names, and room for more that this one does not get. */
    public synchronized Scope inner(Map<String, String> more) {
        Scope inner = new Scope(more);
        inner.settings.keySet().removeAll(definitions.keySet());
        inner.definitions.putAll(definitions);
        inner.known.putAll(known);
        inner.later.putAll(later);
        inner.variables.addAll(variables);
        return inner;
    }

    public boolean has(String name) {
        return definitions.containsKey(name);
    }

    /** A name that the source need not declare, and may. Its value is made once it is used. */
    public void provide(String name, Place place, Supplier<Expression> value) {
        if (definitions.putIfAbsent(name, new Definition(place, Optional.empty(), Optional.empty())) == null) {
            later.put(name, value);
        }
    }

    /** Those of earlier readings. */
    public Parses parses() {
        return parses;
    }

    public Set<String> settingNames() {
        return settings.keySet();
    }

    public List<String> variables() {
        return Collections.unmodifiableList(variables);
    }

    public int variableIndex(String name, Source asking) {
        if (!variables.contains(name)) {
            throw asking.fault("unknown variable \"" + name + "\"; " + Faults.suggestion(name, variables));
        }
        return variables.indexOf(name);
    }

    /** The value of a part of an option's text. */
    public double number(String part, Source option) {
        return bind(Syntax.of(Source.quoted(
                        part, new Place(option, 1, 1 + option.text().indexOf(part)))))
                .constant();
    }

    /** Reads such as "x=0,y=2". A variable that is not named keeps its usual value. */
    public double[] state(String text, double[] usual, Source option) {
        double[] state = usual.clone();
        for (String setting : text.isBlank() ? new String[0] : text.split(",", -1)) {
            String[] sides = setting.split("=", 2);
            int index = variableIndex(sides[0].strip(), option);
            state[index] = sides.length == 2 ? number(sides[1], option) : Double.NaN;
            if (state[index] != Math.rint(state[index])) {
                throw option.fault(sides[0].strip() + " needs a whole number, after =");
            }
        }
        return state;
    }

    public void constant(String name, Place place, Type type, Optional<Syntax> value) {
        Optional<Syntax> setting =
                Optional.ofNullable(settings.get(name)).map(text -> Syntax.of(new Source("--set " + name, text)));
        declare(name, new Definition(place, Optional.of(type), setting.or(() -> value)));
    }

    public void formula(String name, Place place, Syntax value) {
        declare(name, new Definition(place, Optional.empty(), Optional.of(value)));
    }

    /** Returns its index in a state. */
    public int variable(String name, Place place, boolean isCondition) {
        declare(name, new Definition(place, Optional.empty(), Optional.empty()));
        known.put(name, Expression.variable(variables.size(), isCondition, place));
        variables.add(name);
        return variables.size() - 1;
    }

    /** Declares {@code L} and {@code P}. */
    public void levelAndPhase(Source source) {
        LEVEL_AND_PHASE.forEach(name -> variable(name, new Place(source, 1, 1), false));
    }

    private void declare(String name, Definition definition) {
        if (definitions.putIfAbsent(name, definition) != null) {
            throw definition
                    .place()
                    .fault("the name \"" + name + "\" is taken" + (variables.contains(name) ? " by a variable" : ""));
        }
    }

    /** Once all is declared: every setting must be of a constant, and every constant have a value. */
    public void close(Source source) {
        List<String> constants = definitions.keySet().stream()
                .filter(name -> definition(name).type().isPresent())
                .toList();
        for (String name : settings.keySet()) {
            if (!constants.contains(name) && (has(name) || !spare.contains(name))) {
                throw source.fault("there is no constant \"" + name + "\" to set; "
                        + (constants.isEmpty() ? "this model has none" : Faults.suggestion(name, constants)));
            }
        }
        // A constant that only a measure on the command line would use may stay without a value.
        constants.stream()
                .filter(name -> definition(name).value().isPresent())
                .forEach(name -> resolve(name, definition(name).place(), Map.of()));
        used.clear();
    }

    /** The constants that hold numbers, in the order of the source. */
    public synchronized Map<String, Double> constants() {
        Map<String, Double> constants = new LinkedHashMap<>();
        definitions.forEach((name, definition) -> Optional.ofNullable(known.get(name))
                .filter(value -> definition.type().isPresent() && !value.isCondition())
                .ifPresent(value -> constants.put(name, value.constant())));
        return constants;
    }

    /** Notes that an expression decides which states there are, and returns it. */
    public Expression counting(Expression expression) {
        counts.addAll(expression.derivatives.keySet());
        Stream.of(expression.parts).forEach(this::counting);
        return expression;
    }

    /** Whether a constant was declared to be a whole number, or is used as one. */
    public boolean isWhole(String constant) {
        double value = Objects.requireNonNull(known.get(constant)).constant();
        return (counts.contains(constant) && value == Math.rint(value))
                || definition(constant).type().equals(Optional.of(Type.WHOLE));
    }

    /** Whether an expression has used this name since {@link #close}. */
    public boolean isUsed(String name) {
        return used.contains(name);
    }

    public Expression bind(Syntax syntax) {
        return bind(syntax, Map.of());
    }

    /** With some names replaced by others, also within the formulas that it uses. */
    public synchronized Expression bind(Syntax syntax, Map<String, String> renames) {
        return new Binder(
                        syntax,
                        (name, place) -> resolve(renames.getOrDefault(name, name), place, renames),
                        _ -> Optional.empty())
                .bind(syntax.tree());
    }

    /** With the names and operators that a property has of its own. */
    @SuppressWarnings("exports") // Only the readers in this module have a tree.
    public synchronized Expression bindWith(
            Syntax syntax, Function<ModelsParser.ExpressionContext, Optional<Expression>> own) {
        return new Binder(syntax, (name, place) -> resolve(name, place, Map.of()), own).bind(syntax.tree());
    }

    private Definition definition(String name) {
        return Objects.requireNonNull(definitions.get(name));
    }

    private Expression resolve(String name, Place place, Map<String, String> renames) {
        if (!definitions.containsKey(name)) {
            throw place.fault("unknown name " + (name.startsWith("\"") ? name : "\"" + name + "\"") + "; "
                    + (definitions.isEmpty()
                            ? "the model has no constants"
                            : Faults.suggestion(name, List.copyOf(definitions.keySet()))));
        }
        used.add(name);
        Definition definition = definition(name);
        boolean renamed = definition.type().isEmpty() && definition.value().isPresent() && !renames.isEmpty();
        String key = renamed ? name + renames : name;
        Expression value = known.get(key);
        if (value == null) {
            value = later.containsKey(name)
                    ? later.get(name).get()
                    : evaluate(name, definition, renamed ? renames : Map.of());
            known.put(key, value);
        }
        return value.usedAt(place);
    }

    private Expression evaluate(String name, Definition definition, Map<String, String> renames) {
        Syntax syntax = definition
                .value()
                .orElseThrow(() -> definition
                        .place()
                        .fault("the constant " + name + " has no value; give one with --set " + name + "=VALUE"));
        if (open.contains(name) || open.size() > DEEPEST) {
            throw definition
                    .place()
                    .fault(
                            open.contains(name)
                                    ? name + " is defined by itself: " + String.join(", ", open) + ", " + name
                                    : "this passes the limit of " + DEEPEST + " definitions within each other");
        }
        open.add(name);
        try {
            Expression value = bind(syntax, renames);
            definition.type().ifPresent(type -> check(name, type, value));
            return definition.type().isPresent() && !value.isCondition() ? value.named(name) : value;
        } finally {
            open.remove(name);
        }
    }

    private static void check(String name, Type type, Expression value) {
        double number =
                (type == Type.ANY ? value : type == Type.TRUTH ? value.asCondition() : value.asNumber()).constant();
        if (type == Type.WHOLE && number != Math.rint(number)) {
            throw value.place()
                    .fault(name + " is a whole number, so it cannot be " + number + "; declare it as double");
        }
    }
}
