package qbd.bench.papers;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import qbd.Backend;
import qbd.Options;
import qbd.Solver;
import qbd.profiles.StoredProfile;

/** Prints the papers' tables and the data of their figures as Markdown, and draws the figures. */
public final class Papers {
    private Papers() {}

    /** The argument is where to draw the figures; {@code papers.svg} by default. */
    public static void main(String[] args) throws IOException {
        Options options =
                Options.defaults().withShift(false).withBackend(Backend.JAVA).withThreads(1);
        Lab lab = new Lab(options, StoredProfile.load().orBuiltIn(Solver.best().with(options)));
        new TranDo(lab).print();
        List<Figure> figures = new ArrayList<>(new WolfnerTelek(lab).figures());
        figures.addAll(new ElhafsiMolle(lab).figures());
        figures.forEach(Figure::print);
        Path file = Path.of(args.length > 0 ? args[0] : "papers.svg");
        Files.writeString(file, Figure.svg(figures));
        System.out.println("\nThe figures are in " + file);
    }
}
