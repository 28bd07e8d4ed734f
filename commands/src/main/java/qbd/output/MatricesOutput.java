package qbd.output;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import qbd.Matrices;
import qbd.Matrix;
import qbd.internal.Text;
import qbd.modeling.text.Fields;

/**
 * What {@code matrices} prints.
 *
 * @param printed the matrices whose entries are shown
 * @param files where the others were written
 */
public record MatricesOutput(
        Matrices matrices, List<Matrices.Kind> printed, Map<Matrices.Kind, Path> files, List<Object> phases) {
    public void text(Writer out) throws IOException {
        TextPage page = new TextPage(out, matrices.report());
        page.load();
        if (!phases.getLast().equals(phases.size())) {
            page.line("Phases", Text.joined(phases, ", "));
        }
        for (Map.Entry<Matrices.Kind, Path> file : files.entrySet()) {
            page.line(file.getKey().toString(), file.getValue().toString());
        }
        for (Matrices.Kind kind : printed) {
            List<List<String>> table = new ArrayList<>();
            for (double[] row : matrices.get(kind).toArray()) {
                table.add(Stream.concat(
                                Stream.of(table.isEmpty() ? kind.toString() : ""),
                                Arrays.stream(row).mapToObj(page::number))
                        .toList());
            }
            page.gap();
            page.table(table);
        }
        page.gap();
        page.howSolved();
    }

    public void json(Writer out) throws IOException {
        Fields own = new Fields().with("phases", phases).with("files", files);
        printed.forEach(kind -> own.with(kind.toString(), matrices.get(kind).toArray()));
        ReportData.around(own, matrices.report()).writeJson(out);
    }

    public void csv(Writer out) throws IOException {
        out.write(printed.isEmpty() ? "matrix,file\n" : "matrix,row,column,value\n");
        for (Map.Entry<Matrices.Kind, Path> file : files.entrySet()) {
            Fields.writeCsvRow(out, List.of(file.getKey(), file.getValue()));
        }
        for (Matrices.Kind kind : printed) {
            Matrix matrix = matrices.get(kind);
            for (int i = 0; i < matrix.rows(); i++) {
                for (int j = 0; j < matrix.columns(); j++) {
                    out.write(kind + "," + (i + 1) + "," + (j + 1) + "," + matrix.get(i, j) + "\n");
                }
            }
        }
    }
}
