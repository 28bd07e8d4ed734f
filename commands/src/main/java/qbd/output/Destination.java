package qbd.output;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import qbd.internal.OutputFile;

/** Where a result goes: standard output, or a file. */
public final class Destination {
    private static final int FILE_TYPE = 0xF000;
    private static final int PIPE = 0x1000;
    private static final int SOCKET = 0xC000;

    private final Console console;
    private final @Nullable OutputFile file;

    /** Refuses at once a file that could not be written, or that is an input. */
    public Destination(Console console, @Nullable Path file, List<Path> inputs) {
        this.console = console;
        this.file = file == null ? null : OutputFile.checked(file, inputs);
    }

    public boolean isFile() {
        return file != null;
    }

    public void print(OutputFile.Page page) {
        write(page.encoded());
    }

    public void write(OutputFile.Content content) {
        if (file != null) {
            file.write(content);
            return;
        }
        try {
            content.writeTo(console.out());
        } catch (IOException | UncheckedIOException e) {
            // A reader that has had enough, such as head, is no fault.
            if (!isPiped()) {
                throw OutputFile.unwritable("the output", e);
            }
        }
    }

    private static boolean isPiped() {
        try {
            int type = (int) Files.getAttribute(Path.of("/dev/stdout"), "unix:mode") & FILE_TYPE;
            return type == PIPE || type == SOCKET;
        } catch (IOException | UnsupportedOperationException _) {
            return false;
        }
    }
}
