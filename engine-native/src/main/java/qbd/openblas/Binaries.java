package qbd.openblas;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;

/** Unpacks the packaged OpenBLAS into the user's cache. */
final class Binaries {
    private static final String VERSION = "0.3.31";

    private Binaries() {}

    /** The libraries in the order in which they must be loaded. */
    static List<Path> unpack() throws IOException {
        String os = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        String arch =
                System.getProperty("os.arch", "").replace("amd64", "x86_64").replace("aarch64", "arm64");
        String platform = (os.startsWith("mac") ? "macosx" : os.startsWith("windows") ? "windows" : os) + "-" + arch;
        List<String> names =
                switch (platform) {
                    case "linux-x86_64" ->
                        List.of("libgcc_s.so.1", "libquadmath.so.0", "libgfortran.so.5", "libopenblas.so.0");
                    case "linux-arm64" -> List.of("libgcc_s.so.1", "libgfortran.so.5", "libopenblas.so.0");
                    case "macosx-arm64" ->
                        List.of(
                                "libgcc_s.1.1.dylib",
                                "libquadmath.0.dylib",
                                "libgfortran.5.dylib",
                                "libopenblas.0.dylib");
                    case "windows-x86_64" -> List.of("libopenblas.dll");
                    default -> throw new IOException("no OpenBLAS is packaged for " + platform);
                };
        Path folder = folder(cache(os).resolve("openblas-" + VERSION + "-" + platform));
        List<Path> files = new ArrayList<>();
        for (String name : names) {
            URL packaged =
                    Binaries.class.getClassLoader().getResource("org/bytedeco/openblas/" + platform + "/" + name);
            if (packaged == null) {
                throw new IOException("the jar org.bytedeco:openblas for " + platform + " is not on the class path");
            }
            files.add(unpack(packaged, folder.resolve(name)));
        }
        return files;
    }

    private static Path cache(String os) {
        String home = System.getProperty("user.home", "");
        String given = System.getenv(os.startsWith("windows") ? "LOCALAPPDATA" : "XDG_CACHE_HOME");
        return given != null && !given.isEmpty()
                ? Path.of(given, "qbd")
                : Path.of(home, os.startsWith("mac") ? "Library/Caches" : ".cache", "qbd");
    }

    /** Without a usable cache, as in many containers, a private folder serves for this run. */
    private static Path folder(Path cache) throws IOException {
        try {
            if (cache.isAbsolute() && Files.isWritable(Files.createDirectories(cache))) {
                return cache;
            }
        } catch (IOException _) {
            // The temporary folder is tried next, and its failure reported.
        }
        Path temporary = Files.createTempDirectory("qbd-openblas");
        temporary.toFile().deleteOnExit();
        return temporary;
    }

    /** Another process may be doing the same, so a file appears whole or not at all. */
    static Path unpack(URL packaged, Path file) throws IOException {
        URLConnection connection = packaged.openConnection();
        if (Files.isRegularFile(file) && Files.size(file) == connection.getContentLengthLong()) {
            return file;
        }
        Path folder = Objects.requireNonNull(file.getParent());
        Path partial = Files.createTempFile(folder, "unpacking", null);
        try (InputStream in = connection.getInputStream()) {
            Files.copy(in, partial, StandardCopyOption.REPLACE_EXISTING);
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
        if (String.valueOf(folder.getFileName()).startsWith("qbd-openblas")) {
            file.toFile().deleteOnExit();
        }
        return file;
    }
}
