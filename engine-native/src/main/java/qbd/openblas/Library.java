package qbd.openblas;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Finds OpenBLAS and loads it, once, or remembers why it could not. */
final class Library {
    /** Names an OpenBLAS with 32-bit indices and LAPACKE, to use in place of the packaged one. */
    private static final String OVERRIDE = "qbd.openblas";

    private static final @Nullable SymbolLookup SYMBOLS;
    private static final @Nullable String OBSTACLE;

    static {
        SymbolLookup symbols = null;
        String obstacle = null;
        try {
            symbols = load();
        } catch (IOException | RuntimeException | LinkageError e) {
            obstacle = e instanceof FileSystemException || e.getMessage() == null ? e.toString() : e.getMessage();
        }
        SYMBOLS = symbols;
        OBSTACLE = obstacle;
    }

    private Library() {}

    static Optional<String> obstacle() {
        return Optional.ofNullable(OBSTACLE);
    }

    static MemorySegment symbol(String name) {
        return Objects.requireNonNull(SYMBOLS).findOrThrow(name);
    }

    @SuppressWarnings("restricted")
    private static SymbolLookup load() throws IOException {
        String override = System.getProperty(OVERRIDE);
        SymbolLookup last = SymbolLookup.loaderLookup();
        for (Path file : override == null ? Binaries.unpack() : List.of(Path.of(override))) {
            last = SymbolLookup.libraryLookup(file, Arena.global());
        }
        for (String name : List.of("openblas_get_config", "cblas_dgemm", "LAPACKE_dgetrf_work")) {
            last.findOrThrow(name);
        }
        return last;
    }
}
