package qbd.output;

import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import qbd.modeling.text.Fields;

/** Keeps the lines and tables of a text page apart, for the web page to lay out. */
public final class Outline extends Writer {
    private static final int MAX_ROWS = 500;

    private final List<Fields> parts = new ArrayList<>();
    private List<List<String>> lines = new ArrayList<>();

    void line(String label, String text) {
        if (lines.isEmpty()) {
            parts.add(new Fields().with("lines", lines));
        }
        lines.add(List.of(label, text));
    }

    void table(List<List<String>> rows) {
        lines = new ArrayList<>();
        parts.add(new Fields().with("table", rows.stream().limit(MAX_ROWS).toList()));
        if (rows.size() > MAX_ROWS) {
            parts.add(new Fields().with("note", "The download has all " + (rows.size() - 1) + " rows."));
        }
    }

    @Override
    public void write(char[] text, int from, int length) {
        lines = new ArrayList<>();
        String note = new String(text, from, length).strip();
        if (!note.isEmpty()) {
            parts.add(new Fields().with("note", note));
        }
    }

    public List<Fields> parts() {
        return parts;
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
