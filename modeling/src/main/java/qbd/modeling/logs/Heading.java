package qbd.modeling.logs;

import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import qbd.modeling.text.Quantity;

/** What the name of a column says of it. The names are in lower case, with their words apart. */
enum Heading {
    DURATION("durations?|dauer|service|handl\\w*|talk|length|latency|elapsed|aht|processing|runtime|response|rtt"),
    GAP("gaps?|inter ?arrivals?|iat|intervals?|between|delta"),
    INSTANT("time ?stamps?|ts|epoch|date\\w*|arriv\\w*|at|when|clock"),
    START("start\\w*|begin\\w*|began|from"),
    END("end|ended|ends|endtime|finish\\w*|stop\\w*|until|completed|depart\\w*");

    /** Units that may stand anywhere in a name, since they are no other word. */
    private static final Pattern PLAIN_UNIT =
            Pattern.compile("[mnuµ]s|millis|secs|mins|\\w*seconds|minutes|hours|days|weeks");

    private final Pattern words;

    Heading(String words) {
        this.words = Pattern.compile(".*\\b(" + words + ")\\b.*");
    }

    boolean matches(String name) {
        return words.matcher(name).matches();
    }

    static boolean isInstant(String name) {
        return START.matches(name)
                || END.matches(name)
                || (INSTANT.matches(name) && !GAP.matches(name) && !DURATION.matches(name));
    }

    static boolean isLength(String name) {
        return !isInstant(name) && (GAP.matches(name) || DURATION.matches(name));
    }

    /** The unit that it names. One such as "min" or "second" counts only at its end, and none does after "per" or "of". */
    static Optional<String> unit(String name) {
        List<String> words =
                List.of(name.replaceAll("\\b(per|of) \\w+", "").strip().split(" +", -1));
        return Quantity.span(words.getLast()).isPresent()
                ? Optional.of(words.getLast())
                : words.stream()
                        .filter(word -> PLAIN_UNIT.matcher(word).matches()
                                && Quantity.span(word).isPresent())
                        .findFirst();
    }
}
