package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import qbd.internal.Text;

/** Labelled lines and tables. */
public class Layout {
    private static final int LABEL_WIDTH = 16;

    private final Writer out;

    public Layout(Writer out) {
        this.out = out;
    }

    public static String duration(double seconds) {
        double[] sizes = {1e-6, 1e-3, 1, 60, 3600, 86400, 31_557_600};
        String[] units = {"us", "ms", "s", "min", "h", "days", "years"};
        int unit = 0;
        while (unit + 1 < sizes.length && seconds >= (unit < 2 ? 0.995 : 2) * sizes[unit + 1]) {
            unit++;
        }
        return Text.number(seconds / sizes[unit], 2) + " " + units[unit];
    }

    static String state(int[] values) {
        return Arrays.stream(values).mapToObj(Integer::toString).collect(Collectors.joining(", "));
    }

    public final void line(String label, String text) throws IOException {
        if (out instanceof Outline outline) {
            outline.line(label, text);
            return;
        }
        out.write(label + " ".repeat(Math.max(2, LABEL_WIDTH - label.length())) + text + "\n");
    }

    public final void gap() throws IOException {
        out.write('\n');
    }

    public final void table(List<String> heading, Stream<List<String>> rows) throws IOException {
        table(Stream.concat(Stream.of(heading), rows).toList());
    }

    /** Rows of cells, in columns as wide as they need. The last cell of a row may run on. */
    public final void table(List<List<String>> rows) throws IOException {
        if (out instanceof Outline outline) {
            outline.table(rows);
            return;
        }
        int[] widths = new int[rows.stream().mapToInt(List::size).max().orElse(0)];
        widths[0] = LABEL_WIDTH - 2;
        for (List<String> row : rows) {
            for (int i = 0; i < row.size() - 1; i++) {
                widths[i] = Math.max(widths[i], row.get(i).length());
            }
        }
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < row.size(); i++) {
                line.append(row.get(i))
                        .repeat(' ', Math.max(0, widths[i] - row.get(i).length()) + 2);
            }
            out.write(line.toString().stripTrailing() + "\n");
        }
    }
}
