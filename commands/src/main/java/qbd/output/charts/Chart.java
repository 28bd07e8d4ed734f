package qbd.output.charts;

import java.awt.Color;
import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Supplier;
import org.jfree.chart.ChartUtils;
import qbd.InvalidInputException;

/** Panels, two in a row; or one, for a narrow screen. */
public record Chart(List<Panel> panels, boolean narrow) {
    private static final int WIDTH = 920;
    private static final int PIXELS_FOR_A_POINT = 2;

    public Chart(List<Panel> panels) {
        this(panels, false);
    }

    public static Chart of(Panel... panels) {
        return new Chart(List.of(panels));
    }

    private int width() {
        return narrow ? WIDTH / 2 : WIDTH;
    }

    private int columns() {
        return narrow ? 1 : Math.clamp(panels.size(), 1, 2);
    }

    private int panelHeight() {
        return panels.size() > 2 ? 300 : 380;
    }

    private int height() {
        return panelHeight() * Math.max(1, Math.ceilDiv(panels.size(), columns()));
    }

    private void draw(Graphics2D canvas) {
        canvas.setColor(Color.WHITE);
        canvas.fillRect(0, 0, width(), height());
        int each = width() / columns();
        for (int i = 0; i < panels.size(); i++) {
            int row = i / columns();
            Plots.of(panels.get(i))
                    .draw(
                            canvas,
                            new Rectangle2D.Double(i % columns() * each, row * panelHeight(), each, panelHeight()));
        }
    }

    public String svg() {
        return withFonts(() -> Svg.of(width(), height(), this::draw));
    }

    public void writePng(OutputStream out) throws IOException {
        ChartUtils.writeBufferedImageAsPNG(out, withFonts(() -> {
            BufferedImage image = new BufferedImage(
                    PIXELS_FOR_A_POINT * width(), PIXELS_FOR_A_POINT * height(), BufferedImage.TYPE_INT_RGB);
            Graphics2D canvas = image.createGraphics();
            canvas.scale(PIXELS_FOR_A_POINT, PIXELS_FOR_A_POINT);
            draw(canvas);
            return image;
        }));
    }

    private static <T> T withFonts(Supplier<T> drawing) {
        try {
            new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB)
                    .createGraphics()
                    .getFontMetrics()
                    .stringWidth("q");
        } catch (RuntimeException | LinkageError | InternalError _) {
            throw new InvalidInputException(
                    "a chart needs a font, and Java finds none; on Debian install fontconfig and fonts-dejavu-core");
        }
        return drawing.get();
    }
}
