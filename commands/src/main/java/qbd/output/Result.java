package qbd.output;

import java.util.function.Supplier;
import qbd.internal.OutputFile;
import qbd.output.charts.Chart;

/** What a command found, in each form. Only a form that is wanted is worked out. */
public record Result(OutputFile.Page text, OutputFile.Page json, OutputFile.Page csv, Supplier<Chart> chart) {}
