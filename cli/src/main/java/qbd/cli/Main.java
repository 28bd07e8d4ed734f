package qbd.cli;

import java.util.Arrays;
import java.util.List;
import qbd.cli.page.ServeCommand;
import qbd.cli.worker.WorkerCommand;
import qbd.commands.QbdCommand;
import qbd.commands.Shell;
import qbd.commands.Subcommand;
import qbd.output.Caller;
import qbd.output.Console;

/** The program: the commands, with the page and the worker. */
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        int status = Shell.run(Caller.SHELL, Main::servers, args);
        // System.exit opens every jar in search of a logger, so a run that needs no more than to return does that.
        if (status != 0 || !isLastThread()) {
            System.exit(status);
        }
    }

    private static boolean isLastThread() {
        Thread[] threads = new Thread[Thread.activeCount() + 1];
        int count = Thread.enumerate(threads);
        return count < threads.length
                && Arrays.stream(threads, 0, count)
                                .filter(each -> !each.isDaemon())
                                .count()
                        == 1;
    }

    static List<Subcommand> servers(Console console) {
        return List.of(new ServeCommand(console), new WorkerCommand(console));
    }

    /** Runs a command within this process, and returns its exit status. */
    static int run(Console console, String... args) {
        return QbdCommand.run(console, servers(console), args);
    }
}
