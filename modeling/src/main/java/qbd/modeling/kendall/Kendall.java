package qbd.modeling.kendall;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import qbd.ClassQueue;
import qbd.Model;
import qbd.NotSolvedException;
import qbd.internal.Text;
import qbd.modeling.blocks.Phases;
import qbd.modeling.changes.BlockChanges;
import qbd.modeling.changes.SignedBlocks;
import qbd.modeling.description.ChainInput;
import qbd.modeling.description.Description;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.description.QueueInput;
import qbd.modeling.expressions.Expression;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.fitting.Fit;
import qbd.modeling.fitting.Measured;
import qbd.modeling.fitting.Stated;
import qbd.modeling.fitting.Target;
import qbd.modeling.logs.Log;
import qbd.modeling.queues.Customers;
import qbd.modeling.queues.PointProcess;
import qbd.modeling.queues.Queue;
import qbd.modeling.queues.Servers;
import qbd.modeling.queues.Station;
import qbd.modeling.queues.TimeLaw;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** Kendall's notation: arrivals, service, servers and places. */
public final class Kendall {
    private static final Pattern NOTATION = Pattern.compile("[A-Za-z]+_?\\d*/[A-Za-z]+_?\\d*/[^/.]+(/[^/.]+)*");
    private static final Pattern KIND = Pattern.compile("(M|D|G|GI|E|H|PH|MAP|MMPP)_?(\\d{0,9})");
    private static final Pattern PLAIN_NUMBER = Pattern.compile("[-+0-9./ ]*(\\d[eE][-+]?\\d+)?\\s*");
    private static final List<String> KINDS = List.of("M", "D", "G", "E2", "H2", "PH", "MAP", "MMPP");
    private static final int MAX_ORDER = 5_000;
    private static final long MAX_SERVERS = 1_000_000;

    /** With up to so many states on a level, a queue and its waits take well under a second. */
    private static final int QUICK_STATES = 130;

    private static final int BEARABLE_STATES = 300;

    /** Reads the logs from files. */
    public static final Function<String, Source> FILES =
            name -> new Source(name, TextFiles.decode(TextFiles.bytes(Path.of(name), 1_000_000_000)));

    private final Source source;
    private final Units units;
    private final Scope scope;
    private final Set<String> counts = new HashSet<>();
    private final Side arrivals;
    private final Side service;
    private final Queue queue;
    private final Optional<General> generalPatience;
    private final Station station;

    /** The arrivals or the service. */
    private final class Side {
        final String kind;
        final Source text;
        final Optional<General> general;
        Optional<Parameters> parameters = Optional.empty();
        Optional<Fit> fit = Optional.empty();
        boolean constant;

        /** Whether no fit is steady enough. */
        boolean unfitted;

        Optional<Target> target = Optional.empty();

        Side(String kind, Source text, Log.Use use, Function<String, Source> logs) {
            this.kind = kind.toUpperCase(Locale.ROOT);
            this.text = text;
            general = this.kind.matches("GI?") ? Optional.of(new General(text, use, units, logs)) : Optional.empty();
            if (general.isEmpty()
                    && (General.isLog(text.text()) || text.text().matches("\\s*(mean|rate)\\s*=[^=].*"))) {
                throw text.fault("moments and logs go with G, so write that in place of " + kind);
            }
            units.lookAt(General.isLog(text.text()) ? "" : text.text());
        }

        /** @param states of a level, with so many phases here */
        PointProcess read(boolean signed, IntToDoubleFunction states) {
            if (general.isEmpty()) {
                parameters = Optional.of(parameters(kind, text, signed));
                constant = kind.equals("D");
                return parameters.get().read();
            }
            Target target = general.get().target(scope);
            this.target = Optional.of(target);
            constant = target.isConstant();
            unfitted = !constant && target.tooSteady().isPresent();
            if (constant || unfitted) {
                return PointProcess.poisson(1 / target.moments().mean());
            }
            fit = Optional.of(general.get()
                    .fit(
                            target,
                            scope,
                            m -> states.applyAsDouble(m) <= QUICK_STATES,
                            m -> states.applyAsDouble(m) <= BEARABLE_STATES));
            counts.addAll(general.get().constants());
            return fit.get().chosen().process();
        }

        TimeLaw law(PointProcess process) {
            return target.map(Target::law)
                    .orElseGet(() ->
                            constant ? new TimeLaw.Constant(1 / process.rate()) : new TimeLaw.OfPhases(process, kind));
        }

        PointProcess derivative(PointProcess process, String by) {
            return parameters.map(each -> each.derivative(process, by)).orElseGet(process::unchanged);
        }
    }

    /** What is written of a queue. */
    public record Written(
            String notation,
            String arrival,
            String service,
            Map<String, String> settings,
            Function<String, Source> logs) {}

    private Kendall(Written written, boolean signed) {
        source = new Source(written.notation(), written.notation());
        String[] halves = written.notation().strip().split("\\+", 2);
        String[] parts = halves[0].split("/", -1);
        if (parts.length < 3 || parts.length > 5) {
            throw source.fault(
                    "expected arrivals/service/servers, and maybe /places and /population, such as M/M/3/10");
        }
        Map<String, String> settings = new LinkedHashMap<>(written.settings());
        String patience = settings.getOrDefault("patience", "");
        boolean isGeneral = General.isLog(patience) || Stated.resembles(patience);
        if (isGeneral) {
            settings.remove("patience");
        }
        units = new Units(settings);
        units.lookAt(isGeneral && !General.isLog(patience) ? patience : "");
        generalPatience = Optional.of(new Source("--patience", patience))
                .filter(_ -> isGeneral)
                .map(text -> new General(text, Log.Use.SERVICE, units, written.logs()));
        scope = new Scope(units.numbers());
        scope.levelAndPhase(source);
        Set<String> undeclared = new TreeSet<>(scope.settingNames());
        arrivals =
                new Side(parts[0], named("arrival", written.arrival(), undeclared), Log.Use.ARRIVALS, written.logs());
        service = new Side(parts[1], named("service", written.service(), undeclared), Log.Use.SERVICE, written.logs());
        if (Stream.of(arrivals, service)
                .allMatch(side -> side.general
                        .flatMap(General::log)
                        .filter(Measured::knowsItsUnit)
                        .isPresent())) {
            units.found("each log");
        }
        undeclared.forEach(name -> scope.constant(name, new Place(source, 1, 1), Scope.Type.ANY, Optional.empty()));
        scope.close(source);
        long places = parts.length > 3 ? count(parts[3], "places") : Long.MAX_VALUE;
        long population = parts.length > 4 ? count(parts[4], "population") : Long.MAX_VALUE;
        // A schedule names the servers so, whatever letter the notation has for them.
        boolean open =
                parts[2].matches("[A-Za-z]") && !settings.containsKey(parts[2]) && settings.containsKey("servers");
        long given = count(open ? "servers" : parts[2], "servers");
        long servers = given == Long.MAX_VALUE ? Math.min(places, population) : given;
        if (places < servers) {
            throw source.fault("the " + (parts.length == 4 ? "last" : "fourth")
                    + " number counts the places in service too, so it is at least the " + servers + " servers");
        }
        if (servers > MAX_SERVERS && servers < Long.MAX_VALUE) {
            throw source.fault("this passes the limit of " + MAX_SERVERS + " servers; inf is allowed");
        }
        long busy = Math.min(servers, MAX_SERVERS);
        Optional<PointProcess> known =
                arrivals.general.isEmpty() ? Optional.of(arrivals.read(signed, m -> m)) : Optional.empty();
        PointProcess completions =
                service.read(signed, m -> known.map(PointProcess::phases).orElse(2) * Servers.ways(busy, m));
        PointProcess arriving =
                known.orElseGet(() -> arrivals.read(signed, m -> m * Servers.ways(busy, completions.phases())));
        if (servers == Long.MAX_VALUE && completions.start().isEmpty()) {
            throw source.fault("servers that keep their phase while idle must be finite in number");
        }
        if (population < Long.MAX_VALUE && !arrivals.kind.equals("M")) {
            throw source.fault(
                    "a finite population needs the arrivals M, with the rate at which each of its members comes");
        }
        String letter = halves.length == 2 ? halves[1].strip().toUpperCase(Locale.ROOT) : "";
        Optional<TimeLaw> anyPatience =
                generalPatience.map(each -> each.target(scope).law());
        if (!(letter.isEmpty() || (letter.matches(isGeneral ? "GI?" : "M|D") && !patience.isBlank()))) {
            throw source.fault("customers who give up are written +M or +D, with a rate or a time as --patience,"
                    + " or +G, with " + Stated.FORMS);
        }
        Customers customers = anyPatience
                .map(law -> new Customers(1 / law.mean(), Map.of(), limit(population)))
                .orElseGet(() -> customers(halves, limit(population), signed));
        Optional<TimeLaw> waits = anyPatience.or(() -> Optional.of(customers.patience())
                .filter(rate -> rate > 0)
                .map(rate -> letter.equals("D")
                        ? new TimeLaw.Constant(1 / rate)
                        : new TimeLaw.OfPhases(PointProcess.poisson(rate), "M")));
        for (String name : scope.settingNames()) {
            if (!scope.isUsed(name)) {
                throw source.fault("neither the notation, --arrival nor --service uses the constant \"" + name + "\"");
            }
        }
        long capacity = Math.min(places, population);
        boolean plain = capacity == Long.MAX_VALUE && customers.isPlain() && servers < Long.MAX_VALUE;
        Queue.Constant constant;
        if (arrivals.unfitted || service.unfitted || (waits.isPresent() && (isGeneral || letter.equals("D")))) {
            constant = Queue.Constant.NO_CHAIN;
        } else if (arrivals.constant == service.constant) {
            constant = arrivals.constant ? Queue.Constant.NO_CHAIN : Queue.Constant.NEITHER;
        } else if (plain) {
            constant = arrivals.constant ? Queue.Constant.ARRIVALS : Queue.Constant.SERVICE;
        } else {
            constant = Queue.Constant.NO_CHAIN;
        }
        if (signed && constant != Queue.Constant.NEITHER) {
            throw source.fault("a perturbation cannot have constant times, or a general patience");
        }
        queue = new Queue(arriving, new Servers(completions, servers), limit(capacity), customers, constant);
        station = new Station(
                List.of(new Station.Traffic("", arrivals.law(arriving), service.law(completions), waits, queue)),
                ClassQueue.Order.FIRST_COME,
                servers,
                capacity,
                population);
    }

    private static OptionalLong limit(long count) {
        return count == Long.MAX_VALUE ? OptionalLong.empty() : OptionalLong.of(count);
    }

    private Stream<General> generals() {
        return Stream.of(arrivals.general, service.general, generalPatience).flatMap(Optional::stream);
    }

    private Customers customers(String[] halves, OptionalLong population, boolean signed) {
        if (!scope.settingNames().contains("patience") || (scope.isUsed("patience") && halves.length == 1)) {
            return new Customers(0, Map.of(), population);
        }
        Source option = new Source("--patience", "patience");
        Expression rate = scope.bind(Syntax.of(
                        new Source("--patience", units.rate("patience", option).orElse("patience"))))
                .asNumber();
        if (rate.constant() < 0 && !signed) {
            throw option.fault("the rate cannot be negative");
        }
        if (rate.constant() == 0) {
            counts.addAll(rate.derivatives().keySet());
        }
        return new Customers(rate.constant(), rate.derivatives(), population);
    }

    /** Whether this looks like the notation, right or wrong. */
    public static boolean resembles(String text) {
        return NOTATION.matcher(text).matches();
    }

    public static Description read(Written written) {
        Kendall read = new Kendall(written, false);

        Model chain = null;
        try {
            chain = read.queue.isSmall() ? read.queue.model() : null;
        } catch (NotSolvedException _) {
            // It does not fit in memory, which whoever needs it will hear.
        }
        AtomicReference<@Nullable Model> built = new AtomicReference<>();
        Supplier<Model> deferred = () -> {
            read.queue.requireBearable();
            return Objects.requireNonNull(built.updateAndGet(known -> known != null ? known : read.queue.model()));
        };
        return new Description(
                chain,
                "",
                read.scope,
                Map.of(),
                Phases.PLAIN,
                true,
                Optional.of(read.queue),
                new Origin(
                        read.generals()
                                .flatMap(each -> each.files().stream())
                                .distinct()
                                .toList(),
                        constants -> new BlockChanges(
                                constants.stream().map(read::derivative).toList()),
                        () -> {},
                        read.generals().flatMap(each -> each.doubts().stream()).toList(),
                        new QueueInput(
                                read.units.inSeconds(),
                                read.units.ofConstants(),
                                read.arrivals.fit,
                                read.service.fit,
                                Optional.of(read.station),
                                Optional.of(deferred).filter(_ -> read.queue.isMarkovian())),
                        ChainInput.NONE));
    }

    /** As changes of another queue's rates. */
    public static Perturbing readSigned(Written written) {
        return Perturbing.ofBlocks(new Kendall(written, true).queue.signed(), Origin.NONE);
    }

    private SignedBlocks derivative(String constant) {
        return counts.contains(constant)
                ? SignedBlocks.NO_DERIVATIVE
                : queue.derivative(
                        arrivals.derivative(queue.arrivals(), constant),
                        service.derivative(queue.servers().service(), constant),
                        constant);
    }

    /** A rate that is a plain number becomes the constant of its option's name, so that it can be varied. */
    private Source named(String name, String text, Set<String> undeclared) {
        Source given = new Source("--" + name, text);
        if (!(PLAIN_NUMBER.matcher(text).matches() || units.isQuantity(text))
                || (text.isBlank() && !undeclared.contains(name))) {
            return given;
        }
        undeclared.remove(name);
        scope.constant(
                name,
                new Place(given, 1, 1),
                Scope.Type.ANY,
                text.isBlank()
                        ? Optional.empty()
                        : Optional.of(Syntax.of(new Source(given.name(), units.number(name, text)))));
        return new Source("--" + name, name);
    }

    private long count(String text, String what) {
        if (text.matches("(?i)INF|INFINITY|OO|∞")) {
            return Long.MAX_VALUE;
        }
        String digits = text;
        if (scope.settingNames().contains(text)) {
            Expression value = scope.bind(Syntax.of(new Source("--set " + text, text)));
            counts.addAll(scope.counting(value).derivatives().keySet());
            digits = Text.number(value.constant(), 15);
        }
        if (!digits.matches("0*[1-9]\\d{0,14}")) {
            throw source.fault("the " + what + " must be a whole number from 1, inf, or a constant from --set, not \""
                    + digits + "\"");
        }
        return Long.parseLong(digits);
    }

    private Parameters parameters(String kind, Source text, boolean signed) {
        Matcher parts = KIND.matcher(kind);
        int order = parts.matches() && !parts.group(2).isEmpty() ? Integer.parseInt(parts.group(2)) : 0;
        if (!parts.matches()
                || (parts.group(1).matches("M|D|GI?") && !kind.equals(parts.group(1)))
                || (parts.group(1).equals("E") && order == 0)) {
            throw source.fault("there is no distribution \"" + kind + "\"; expected one of " + String.join(", ", KINDS)
                    + ", with any order in place of 2");
        }
        if (order > MAX_ORDER) {
            throw source.fault("the order of " + kind + " passes the limit of " + MAX_ORDER);
        }
        return new Parameters(parts.group(1) + parts.group(2), order, text, scope, units, signed);
    }
}
