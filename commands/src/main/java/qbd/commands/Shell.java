package qbd.commands;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import qbd.internal.Engines;
import qbd.output.Caller;
import qbd.output.Console;

/** The process around the command line: its streams, its signals and its exit status. */
public final class Shell {
    private Shell() {}

    /** Runs a command on this process's streams, and returns its exit status. */
    public static int run(Caller caller, Function<Console, List<Subcommand>> more, String... args) {
        System.setProperty("java.awt.headless", "true");
        // picocli would look for the classes of types that no option has.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        System.setProperty("picocli.disable.closures", "true");
        // Reading the profile need not wait for the arguments.
        Thread.ofPlatform().name("qbd-start").daemon().start(Engines::installed);
        Console console = new Console(
                new FileOutputStream(FileDescriptor.out), System.err, Boolean.getBoolean("qbd.terminal"), caller);
        CountDownLatch finished = new CountDownLatch(1);
        Thread main = Thread.currentThread();
        // Leaving while OpenBLAS computes can crash the JVM, and would leave temporary files.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            main.interrupt();
            try {
                finished.await(1, TimeUnit.MINUTES);
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        }));
        try {
            return QbdCommand.run(console, more.apply(console), args);
        } finally {
            finished.countDown();
        }
    }
}
