package qbd.output.charts;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.StandardChartTheme;
import org.jfree.chart.axis.CategoryAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.plot.Plot;
import org.jfree.chart.plot.PlotOrientation;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.chart.renderer.xy.XYBlockRenderer;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.title.PaintScaleLegend;
import org.jfree.chart.ui.RectangleEdge;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.category.DefaultCategoryDataset;
import org.jfree.data.xy.DefaultXYZDataset;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;
import qbd.Matrix;

/** Each kind of {@link Panel} in JFreeChart's terms. */
final class Plots {
    /** Okabe and Ito's colours, which stay apart for the colour-blind. */
    private static final List<Color> COLOURS = IntStream.of(
                    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x333333, 0x999933)
            .mapToObj(Color::new)
            .toList();

    private static final int MAX_MARKED = 40;
    private static final int MAX_CELLS = 64;
    private static final int DECADES = 8;

    private Plots() {}

    static JFreeChart of(Panel panel) {
        return switch (panel) {
            case Panel.Curves curves -> curves(curves);
            case Panel.Bars bars -> bars(bars);
            case Panel.Entries entries -> entries(entries);
        };
    }

    /** XML has no way to write control characters. */
    private static String plain(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\x{FFFE}\\x{FFFF}]", " ");
    }

    private static JFreeChart styled(Panel panel, Plot plot, boolean legend) {
        JFreeChart chart = new JFreeChart(plain(panel.title()), null, plot, legend);
        StandardChartTheme theme = new StandardChartTheme("qbd");
        theme.setExtraLargeFont(new Font(Font.SANS_SERIF, Font.BOLD, 14));
        theme.setLargeFont(new Font(Font.SANS_SERIF, Font.PLAIN, 13));
        theme.setRegularFont(new Font(Font.SANS_SERIF, Font.PLAIN, 12));
        theme.setPlotBackgroundPaint(Color.WHITE);
        theme.setPlotOutlinePaint(Color.LIGHT_GRAY);
        theme.setDomainGridlinePaint(Color.LIGHT_GRAY);
        theme.setRangeGridlinePaint(Color.LIGHT_GRAY);
        theme.setAxisOffset(RectangleInsets.ZERO_INSETS);
        theme.setBarPainter(new StandardBarPainter());
        theme.apply(chart);
        chart.setPadding(new RectangleInsets(8, 4, 4, 14));
        return chart;
    }

    private static JFreeChart curves(Panel.Curves panel) {
        List<Panel.Point> all = panel.series().stream()
                .flatMap(series -> series.points().stream())
                .toList();
        double[] xs =
                all.stream().mapToDouble(Panel.Point::x).distinct().sorted().toArray();
        boolean geometric = xs.length > 3 && xs[0] > 0 && xs[xs.length / 2] < (xs[0] + xs[xs.length - 1]) / 8;
        Scale x = Scale.of(Arrays.stream(xs), geometric);
        Scale y = Scale.of(
                all.stream()
                        .flatMapToDouble(point -> DoubleStream.of(
                                point.y(),
                                point.high(),
                                panel.logarithmic() && point.low() < point.y() / 10 ? point.y() : point.low())),
                panel.logarithmic());
        YIntervalSeriesCollection data = new YIntervalSeriesCollection();
        for (Panel.Series series : panel.series()) {
            YIntervalSeries points = new YIntervalSeries(plain(series.name()));
            for (Panel.Point point : series.points()) {
                double value = y.place(point.y());
                boolean interval = Double.isFinite(point.high()) && Double.isFinite(value);
                double low = y.place(point.low());
                points.add(
                        x.place(point.x()),
                        value,
                        interval ? Double.isNaN(low) ? y.least() : low : value,
                        interval ? y.place(point.high()) : value);
            }
            data.addSeries(points);
        }
        XYErrorRenderer renderer = new XYErrorRenderer();
        JFreeChart chart = styled(
                panel,
                new XYPlot(data, x.axis(plain(panel.x())), y.axis(plain(panel.y())), renderer),
                panel.series().size() > 1);
        renderer.setDrawXError(false);
        renderer.setDrawYError(panel.series().stream().anyMatch(Panel.Series::hasIntervals));
        renderer.setCapLength(0);
        renderer.setErrorStroke(new BasicStroke(1.4f));
        for (int i = 0; i < panel.series().size(); i++) {
            Panel.Series series = panel.series().get(i);
            renderer.setSeriesPaint(i, COLOURS.get(i % COLOURS.size()));
            renderer.setSeriesStroke(
                    i,
                    i < COLOURS.size()
                            ? new BasicStroke(1.8f)
                            : new BasicStroke(
                                    1.8f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, new float[] {5, 3}, 0));
            renderer.setSeriesShape(i, new Ellipse2D.Double(-2.5, -2.5, 5, 5));
            renderer.setSeriesLinesVisible(i, !series.hasIntervals());
            renderer.setSeriesShapesVisible(
                    i, series.hasIntervals() || series.points().size() <= MAX_MARKED);
        }
        return chart;
    }

    private static JFreeChart bars(Panel.Bars panel) {
        Scale scale = Scale.of(
                DoubleStream.concat(
                        DoubleStream.of(0), panel.values().values().stream().mapToDouble(value -> value)),
                panel.logarithmic());
        DefaultCategoryDataset data = new DefaultCategoryDataset();
        panel.values().forEach((name, value) -> data.addValue(scale.place(value), "", plain(name)));
        BarRenderer renderer = new BarRenderer();
        CategoryAxis names = new CategoryAxis();
        names.setMaximumCategoryLabelWidthRatio(0.5f);
        CategoryPlot plot = new CategoryPlot(
                data,
                names,
                new Scale(scale.logarithmic(), scale.logarithmic(), scale.least(), scale.most())
                        .axis(plain(panel.unit())),
                renderer);
        plot.setOrientation(PlotOrientation.HORIZONTAL);
        JFreeChart chart = styled(panel, plot, false);
        renderer.setBase(scale.logarithmic() ? scale.least() : 0);
        renderer.setSeriesPaint(0, COLOURS.getFirst());
        renderer.setMaximumBarWidth(0.15);
        return chart;
    }

    /** A cell of a large matrix shows the largest of its entries. */
    private static JFreeChart entries(Panel.Entries panel) {
        Matrix matrix = panel.matrix();
        int side = Math.ceilDiv(matrix.rows(), MAX_CELLS);
        int cells = Math.ceilDiv(matrix.rows(), side);
        double[][] points = new double[3][cells * cells];
        for (int j = 0; j < matrix.rows(); j++) {
            for (int i = 0; i < matrix.rows(); i++) {
                int cell = i / side * cells + j / side;
                points[0][cell] = j - j % side + (side + 1) / 2.0;
                points[1][cell] = i - i % side + (side + 1) / 2.0;
                points[2][cell] = Math.max(points[2][cell], Math.abs(matrix.get(i, j)));
            }
        }
        double top = Math.ceil(Math.log10(
                Math.max(Double.MIN_NORMAL, Arrays.stream(points[2]).max().orElseThrow())));
        Arrays.setAll(points[2], cell -> Math.log10(points[2][cell]));
        LookupPaintScale shades = new LookupPaintScale(top - DECADES, top, Color.WHITE);
        for (int step = 0; step < 8 * DECADES; step++) {
            float share = (step + 1f) / (8 * DECADES);
            shades.add(top - DECADES + step / 8.0, Color.getHSBColor(0.57f, share, 1 - 0.6f * share * share * share));
        }
        DefaultXYZDataset data = new DefaultXYZDataset();
        data.addSeries("", points);
        XYBlockRenderer renderer = new XYBlockRenderer();
        renderer.setPaintScale(shades);
        renderer.setBlockWidth(side);
        renderer.setBlockHeight(side);
        Scale phases = new Scale(false, true, 0.5, matrix.rows() + 0.5);
        NumberAxis rows = phases.axis("row");
        rows.setInverted(true);
        JFreeChart chart = styled(panel, new XYPlot(data, phases.axis("column"), rows, renderer), false);
        PaintScaleLegend legend = new PaintScaleLegend(shades, new Scale(true, true, top - DECADES, top).axis(""));
        legend.setPosition(RectangleEdge.RIGHT);
        legend.setMargin(4, 10, 44, 0);
        chart.addSubtitle(legend);
        return chart;
    }
}
