package qbd.commands;

import java.io.OutputStream;
import picocli.CommandLine;
import qbd.analysis.Sweep;
import qbd.output.Caller;
import qbd.output.Console;

/** A sweep as another process sees it. */
public final class RemoteSweep {
    private RemoteSweep() {}

    /** The sweep that these arguments of {@code qbd sweep} describe. Nothing is run or written. */
    public static Sweep of(Caller caller, String... args) {
        SweepCommand command = new SweepCommand(
                new Console(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false, caller));
        QbdCommand.withConverters(new CommandLine(command)).parseArgs(args);
        return command.sweep();
    }
}
