package qbd.spark;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import qbd.analysis.Sweep;
import qbd.commands.Journal;
import qbd.commands.RemoteSweep;
import qbd.modeling.recipes.Recipe;
import qbd.modeling.text.Faults;
import qbd.modeling.text.Source;
import qbd.modeling.text.TextFiles;
import qbd.output.Caller;

/**
 * What an executor needs: the arguments, and the model's files, since it may share no disk with the driver.
 *
 * @param files by their paths on the driver, the model's own first
 */
record Shipment(List<String> arguments, Map<String, byte[]> files) implements Serializable {
    private static final long LARGEST_HELPER = 16 << 20;

    static Shipment of(List<String> arguments, List<Path> inputs) {
        Map<String, byte[]> files = new LinkedHashMap<>();
        for (Path input : inputs.stream().flatMap(Shipment::withHelpers).toList()) {
            files.put(input.toAbsolutePath().normalize().toString(), TextFiles.bytes(input, Integer.MAX_VALUE - 16));
        }
        return new Shipment(arguments, files);
    }

    /** An Octave function runs in its folder, where it may call other functions and load data. */
    private static Stream<Path> withHelpers(Path input) {
        if (!TextFiles.extension(input).equals("m")) {
            return Stream.of(input);
        }
        return Stream.concat(
                Stream.of(input),
                helpers(Objects.requireNonNull(input.toAbsolutePath().getParent())).stream());
    }

    private static List<Path> helpers(Path folder) {
        List<Path> found = new ArrayList<>();
        try (Stream<Path> entries = Files.list(folder)) {
            for (Path each : entries.sorted().toList()) {
                if (Files.isDirectory(each) && each.getFileName().toString().matches("private|[+@].*")) {
                    found.addAll(helpers(each));
                } else if (Files.isRegularFile(each)
                        && TextFiles.extension(each).matches("m|mat|csv|txt|dat")
                        && Files.size(each) <= LARGEST_HELPER) {
                    found.add(each);
                }
            }
        } catch (IOException e) {
            throw Faults.unreadable(folder, e);
        }
        return found;
    }

    byte[] encode() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(this);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static Shipment decode(byte[] bytes) throws IOException, ClassNotFoundException {
        try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
            return (Shipment) in.readObject();
        }
    }

    /** The driver shipped each log under its absolute path. */
    private Source log(String name) {
        Path ending = Path.of(Path.of(name).normalize().toString().replaceAll("^(\\.\\.[/\\\\])+", ""));
        return files.entrySet().stream()
                .filter(file -> Path.of(file.getKey()).endsWith(ending))
                .min(Comparator.comparingInt(file -> file.getKey().length()))
                .map(file -> new Source(name, TextFiles.decode(file.getValue())))
                .orElseThrow();
    }

    private static Path copyOf(String file, Path folder) {
        Path path = Path.of(file);
        return folder.resolve(path.subpath(0, path.getNameCount()));
    }

    /** The encoded rows of these points. */
    List<String> rows(long from, long to) throws IOException {
        Path folder = Files.createTempDirectory("qbd-sweep");
        try {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                Path copy = copyOf(file.getKey(), folder);
                Files.createDirectories(Objects.requireNonNull(copy.getParent()));
                Files.write(copy, file.getValue());
            }
            Optional<String> model = files.keySet().stream()
                    .findFirst()
                    .map(file -> copyOf(file, folder).toString());
            StringBuilder asNamed = new StringBuilder();
            Sweep sweep = RemoteSweep.of(
                    new Caller() {
                        @Override
                        public Recipe model(Recipe named) {
                            asNamed.append(named.name());
                            if (!named.arrival().isEmpty() || !named.service().isEmpty()) {
                                return named.withLogs(Shipment.this::log);
                            }
                            return model.map(copy -> Recipe.of(copy, "", "").with(named.settings()))
                                    .orElse(named);
                        }
                    },
                    arguments.toArray(String[]::new));
            return LongStream.range(from, to)
                    .mapToObj(sweep::row)
                    .map(Journal::encode)
                    .map(row -> model.map(copy -> row.replace(copy, asNamed)).orElse(row))
                    .toList();
        } finally {
            try (Stream<Path> copies = Files.walk(folder)) {
                for (Path copy : copies.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(copy);
                }
            }
        }
    }
}
