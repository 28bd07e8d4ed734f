package qbd.cli.worker;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.commands.Subcommand;
import qbd.output.Console;

@Command(
        description = "Serves a client in another language, over standard input and output.",
        footer = "  The Python and Octave clients start it by themselves.")
public final class WorkerCommand extends Subcommand {
    @Option(names = "--host", paramLabel = "PID", description = "The process to end with (default: its parent).")
    private @Nullable Long host;

    @Option(names = "--shared", paramLabel = "FILE", description = "A file in memory that holds large matrices.")
    private @Nullable Path shared;

    public WorkerCommand(Console console) {
        super("worker", console);
    }

    private ByteBuffer mapped() {
        if (shared == null) {
            return ByteBuffer.allocate(0);
        }
        try (FileChannel file = FileChannel.open(shared)) {
            return file.map(FileChannel.MapMode.READ_ONLY, 0, Math.min(file.size(), Integer.MAX_VALUE));
        } catch (IOException e) {
            throw new InvalidInputException("--shared: cannot map " + shared + ": " + e.getMessage());
        }
    }

    @Override
    public void run() {
        // A child that the client forked may hold the pipe open after the client has gone.
        Thread main = Thread.currentThread();
        Optional<ProcessHandle> client = host == null ? ProcessHandle.current().parent() : ProcessHandle.of(host);
        Optional<Future<?>> watch = client.map(process -> process.onExit().thenRun(main::interrupt));
        Worker worker =
                new Worker(new Wire(new FileInputStream(FileDescriptor.in).getChannel(), console.out(), mapped()));
        worker.warmUp();
        worker.serve();
        watch.ifPresent(each -> each.cancel(false));
    }
}
