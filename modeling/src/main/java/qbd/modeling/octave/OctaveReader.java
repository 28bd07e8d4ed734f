package qbd.modeling.octave;

import java.nio.DoubleBuffer;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import qbd.Matrix;
import qbd.internal.CsrMatrix;
import qbd.modeling.blocks.LevelBlocks;
import qbd.modeling.blocks.LevelFunction;
import qbd.modeling.blocks.Phases;
import qbd.modeling.changes.BlockChanges;
import qbd.modeling.changes.Changes;
import qbd.modeling.changes.SignedBlocks;
import qbd.modeling.description.Description;
import qbd.modeling.description.Origin;
import qbd.modeling.description.Perturbing;
import qbd.modeling.expressions.Scope;
import qbd.modeling.expressions.Syntax;
import qbd.modeling.text.Place;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;

/** A model as an Octave function of the level, after Cordy and Remiche (2011). Its last level is the first with an empty up. */
public final class OctaveReader {

    private final Source source;
    private final OctaveProcess octave;
    private final LevelFunction levels;

    private OctaveReader(Source source, OctaveProcess octave) {
        levels = new LevelFunction(index -> blocks(octave.ask("level " + index, "at level " + index)));
        this.source = source;
        this.octave = octave;
    }

    /** As changes of another model's rates. */
    public static Perturbing readSigned(Path file, Scope scope) {
        OctaveReader reader = start(file, scope);
        return Perturbing.ofBlocks(
                SignedBlocks.of(
                        index -> LevelBlocks.byJump(reader.levels.level(index)).tailMap(index == 0 ? 0 : -1)),
                new Origin(List.of(file), Origin.NONE.derivatives(), reader.octave::end));
    }

    private static OctaveReader start(Path file, Scope scope) {
        Source source = TextFiles.source(file);
        OctaveReader reader = new OctaveReader(
                source,
                new OctaveProcess(
                        source, Objects.requireNonNull(file.toAbsolutePath().getParent())));
        reader.applySettings(scope);
        return reader;
    }

    public static Description read(Path file, Scope scope) {
        OctaveReader reader = start(file, scope);
        return new Description(
                reader.levels.model(),
                "",
                scope,
                Map.of(),
                Phases.PLAIN,
                new Origin(List.of(file), reader::derivatives, reader.octave::end));
    }

    private Changes derivatives(List<String> constants) {
        return new BlockChanges(constants.stream()
                .map(constant -> SignedBlocks.of(index -> derivative(constant, index)))
                .toList());
    }

    private Map<Integer, Matrix> derivative(String constant, long index) {
        return levels.isBeyondTheLast(index)
                ? Map.of()
                : blocks(octave.ask("derivative " + index + " " + constant, "at level " + index))
                        .tailMap(index == 0 ? 0 : -1);
    }

    private static NavigableMap<Integer, Matrix> blocks(DoubleBuffer reply) {
        NavigableMap<Integer, Matrix> blocks = new TreeMap<>();
        for (int jump = -1; jump <= 1; jump++) {
            int rows = (int) reply.get();
            int columns = (int) reply.get();
            if (rows < 0) {
                // A sparse block has its rows negated, and then a count of triplets.
                CsrMatrix.Builder entries = new CsrMatrix.Builder(-rows, columns);
                for (int left = (int) reply.get(); left > 0; left--) {
                    entries.add((int) reply.get(), (int) reply.get(), reply.get());
                }
                blocks.put(jump, Matrix.ofStorage(entries.build()));
            } else if (rows * columns > 0) {
                blocks.put(jump, Matrix.ofColumns(rows, columns, reply.slice(reply.position(), rows * columns)));
                reply.position(reply.position() + rows * columns);
            }
        }
        return blocks;
    }

    /** The function's global numbers are its constants. */
    private void applySettings(Scope scope) {
        Place top = new Place(source, 1, 1);
        scope.levelAndPhase(source);
        OctaveProcess.text(octave.ask("globals", "at the start"))
                .lines()
                .map(line -> line.split("=", -1))
                .filter(pair ->
                        !Scope.LEVEL_AND_PHASE.contains(pair[0]) && pair[1].matches("-?\\d.*") && pair[0].length() < 64)
                .forEach(pair -> scope.constant(
                        pair[0], top, Scope.Type.ANY, Optional.of(Syntax.of(Source.quoted(pair[1], top)))));
        scope.close(source);
        for (String name : scope.settingNames()) {
            double value = scope.bind(Syntax.of(Source.quoted(name, top))).constant();
            octave.ask(
                    "set " + name + " " + HexFormat.of().toHexDigits(Double.doubleToLongBits(value)), "at the start");
            octave.ask("level 0", "at level 0");
            String now = OctaveProcess.text(octave.ask("globals", "at the start"));
            if (now.lines()
                    .noneMatch(line -> line.startsWith(name + "=")
                            && line.matches(".*=-?\\d.*")
                            && Double.parseDouble(line.substring(name.length() + 1)) == value)) {
                throw source.fault(
                        "the function overwrites " + name + "; give it its value as: global " + name + " = ...");
            }
        }
    }
}
