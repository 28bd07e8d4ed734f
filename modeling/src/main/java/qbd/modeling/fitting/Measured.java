package qbd.modeling.fitting;

import java.lang.ref.SoftReference;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import qbd.InvalidInputException;
import qbd.internal.Text;
import qbd.modeling.logs.Log;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Source;

/** A time that is given by a log, as in {@code @calls.csv,column=duration,unit=s}. */
public final class Measured {
    private static final Pattern OPTION = Pattern.compile("(?s)(.*),\\s*(\\w+)\\s*=([^,]*)");
    private static final Map<String, String> OPTIONS = Log.OPTIONS;
    private static final int MAX_KEPT = 4;

    /** A sweep reads the same logs at each point. */
    private static final Map<List<Object>, SoftReference<Measured>> KEPT = new LinkedHashMap<>();

    private final String file;
    private final Map<String, String> options;
    private final Log log;
    private final boolean gaps;
    private final Map<Double, Target> targets = new ConcurrentHashMap<>();

    private Measured(String file, Map<String, String> options, Log log, boolean gaps) {
        this.file = file;
        this.options = options;
        this.log = log;
        this.gaps = gaps;
    }

    /** Reads the log that this names, through a function from a file's name to its text. */
    public static synchronized Measured read(Source spelled, Log.Use use, Function<String, Source> logs) {
        Map<String, String> options = new HashMap<>();
        String file = spelled.text().strip().substring(1);
        for (Matcher last = OPTION.matcher(file); last.matches(); last = OPTION.matcher(file)) {
            String key = last.group(2);
            if (!last.group(3).strip().matches(OPTIONS.getOrDefault(key, "(?!)"))) {
                throw spelled.fault(
                        OPTIONS.containsKey(key)
                                ? key + " takes "
                                        + OPTIONS.get(key)
                                                .replace(".+", "a value")
                                                .replace("|", " or ")
                                : "a log has no option \"" + key + "\"; "
                                        + Faults.suggestion(key, List.copyOf(OPTIONS.keySet())));
            }
            String later = options.put(key, last.group(3).strip());
            if (later != null && !later.equals(options.get(key))) {
                throw spelled.fault(key + " is given twice");
            }
            file = last.group(1);
        }
        Source text = logs.apply(file);
        List<Object> key = List.of(text.name(), fingerprint(text.text()), use, options);
        Measured known = KEPT.getOrDefault(key, new SoftReference<>(null)).get();
        if (known == null) {
            Log log = Log.read(text, use, options);
            known = new Measured(file, options, log, use == Log.Use.ARRIVALS || log.fromStamps());
            KEPT.put(key, new SoftReference<>(known));
            if (KEPT.size() > MAX_KEPT) {
                KEPT.remove(KEPT.keySet().iterator().next());
            }
        }
        return known;
    }

    private static List<Long> fingerprint(String text) {
        CRC32 sum = new CRC32();
        sum.update(text.getBytes(StandardCharsets.UTF_8));
        return List.of(sum.getValue(), (long) text.hashCode(), (long) text.length());
    }

    public String file() {
        return file;
    }

    public Optional<String> phases() {
        return Optional.ofNullable(options.get("phases"));
    }

    /** Whether the queue's other numbers then need units too. */
    public boolean needsUnits() {
        return log.clocked() || options.containsKey("unit");
    }

    public boolean knowsItsUnit() {
        return log.unit().isPresent();
    }

    public List<String> doubts(boolean inSeconds) {
        return Stream.concat(
                        log.doubts().stream(),
                        Stream.of(
                                        file
                                                + ": it names no unit, so its times were taken as seconds; for another, add such as ,unit=min")
                                .filter(_ -> inSeconds && !knowsItsUnit()))
                .toList();
    }

    public Target target(boolean inSeconds) {
        Target target = targets.computeIfAbsent(
                inSeconds ? log.unit().orElse(1) : 1,
                unit -> Target.of(
                        log.what(),
                        Arrays.stream(log.times()).map(time -> time * unit).toArray(),
                        gaps));
        if (!(target.moments().mean() > 0 && target.moments().mean() < 1e100)) {
            throw new InvalidInputException(file + ": its times have the mean "
                    + Text.number(target.moments().mean(), 3) + ", so there is nothing to fit");
        }
        return target;
    }
}
