package qbd.modeling.explicit;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import qbd.InvalidInputException;
import qbd.internal.Interruption;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Numbers;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** The lines of one of PRISM's explicit files, each as its words. Blank lines are passed over, and comments are kept apart. */
final class Lines {
    private static final String SEPARATORS = ":,()\"=";

    final Source source;
    final List<String> words = new ArrayList<>();
    private final StringBuilder comments = new StringBuilder();
    private final BufferedReader reader;
    private int number;

    Lines(Source source, Reader reader) {
        this.source = source;
        this.reader = new BufferedReader(reader);
    }

    static <T> T read(Path file, Function<Lines, T> job) {
        try (Reader reader = TextFiles.readers(file).get()) {
            return job.apply(new Lines(Source.streamed(file), reader));
        } catch (IOException e) {
            throw Faults.unreadable(file, e);
        }
    }

    /** False at the end. */
    boolean next() {
        words.clear();
        try {
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                if (++number % 65_536 == 0) {
                    Interruption.check();
                }
                if (line.stripLeading().startsWith("#")) {
                    comments.append(line).append('\n');
                } else if (split(line)) {
                    return true;
                }
            }
            return false;
        } catch (IOException e) {
            throw Faults.unreadable(Path.of(source.name()), e);
        }
    }

    /** Commas part words only within brackets, so that a decimal comma is not taken for the end of a number. */
    private boolean split(String line) {
        boolean bracketed = line.indexOf('(') >= 0;
        for (int from = 0, at = 0; at <= line.length(); at++) {
            char sign = at < line.length() ? line.charAt(at) : ' ';
            boolean parts =
                    sign <= ' ' || sign == '\u00a0' || (SEPARATORS.indexOf(sign) >= 0 && (sign != ',' || bracketed));
            if (parts && at > from) {
                words.add(line.substring(from, at));
            }
            from = parts ? at + 1 : from;
        }
        return !words.isEmpty();
    }

    /** Those so far. */
    String comments() {
        return comments.toString();
    }

    InvalidInputException fault(String message) {
        return new Place(source, Math.max(1, number), 1).fault(message);
    }

    double number(int word) {
        double value = word < words.size() ? Numbers.parse(words.get(word)) : Double.NaN;
        if (!Double.isFinite(value)) {
            throw fault(word < words.size() ? "expected a number, not " + words.get(word) : "this line ends too early");
        }
        return value;
    }

    /** A whole number from 0 up to, but not including, the limit. */
    int index(int word, int limit, String what) {
        double value = number(word);
        if (!(value >= 0 && value < limit && value == Math.rint(value))) {
            throw fault("expected " + what + " from 0 to " + (limit - 1) + ", not " + words.get(word));
        }
        return (int) value;
    }
}
