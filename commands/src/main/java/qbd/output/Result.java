package qbd.output;

import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;
import qbd.internal.OutputFile;
import qbd.modeling.text.Fields;
import qbd.output.charts.Chart;

/** What a command found, in each form. Only a form that is wanted is worked out. */
public record Result(OutputFile.Page text, OutputFile.Page json, OutputFile.Page csv, Supplier<Chart> chart) {
    /** Lays out the text. */
    public interface Lines {
        void writeTo(Layout page) throws IOException;
    }

    public static Result of(Lines text, Supplier<Fields> json, Supplier<List<Fields>> rows, Supplier<Chart> chart) {
        return new Result(
                out -> text.writeTo(new Layout(out)),
                out -> json.get().writeJson(out),
                out -> Fields.writeCsv(out, rows.get()),
                chart);
    }
}
