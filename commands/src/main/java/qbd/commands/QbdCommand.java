package qbd.commands;

import java.io.PrintWriter;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import qbd.Backend;
import qbd.ClassQueue;
import qbd.InvalidInputException;
import qbd.Matrices;
import qbd.Method;
import qbd.NoStationaryDistributionException;
import qbd.NotSolvedException;
import qbd.QbdException;
import qbd.modeling.matrices.MatrixFormat;
import qbd.modeling.text.Faults;
import qbd.output.Console;
import qbd.output.Format;

/** The commands, and the exit status and message of each way in which they can fail. */
@Command(
        name = "qbd",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        versionProvider = QbdCommand.Version.class,
        sortOptions = false,
        // An example that was wrapped could not be copied.
        usageHelpWidth = 112,
        abbreviateSynopsis = true,
        description = "Solves quasi-birth-death processes: Markov chains of levels and phases.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  qbd solve examples/breakdown.json",
            "  qbd solve M/M/3/10 --arrival 2.5 --service 1",
            "  qbd sweep M/M/c --arrival 300/h --service 3min --vary c=1:100 --seek 'serviceLevel:20s>80%%'",
            "  qbd solve examples/breakdown.qbd --set sigma=5 --measure working=P-1",
            "  qbd matrices examples/breakdown.json --which R --output results",
            "  qbd passage examples/erlang-service.json --from 1 --to 0",
            "  qbd compare examples/breakdown.json --methods naoumov,newton",
            "  qbd sweep examples/breakdown.qbd --vary sigma=1:1:6 --plot results/sweep.svg",
            "  qbd serve",
            "  qbd solve --help",
            "",
            "Exit status: 0 solved, 2 bad input, 3 no unique stationary distribution,",
            "4 no convergence, lost accuracy, or a limit of memory or size."
        })
public final class QbdCommand {
    private static final int INTERNAL_ERROR = 1;
    private static final int BAD_INPUT = 2;
    private static final int NO_DISTRIBUTION = 3;
    private static final int NOT_SOLVED = 4;
    private static final int INTERRUPTED = 130;

    private QbdCommand() {}

    static CommandLine withConverters(CommandLine line) {
        return line.registerConverter(Method.class, text -> choice(text, Method.values()))
                .registerConverter(Backend.class, text -> choice(text, Backend.values()))
                .registerConverter(MatrixFormat.class, text -> choice(text, MatrixFormat.values()))
                .registerConverter(ClassQueue.Order.class, text -> choice(text, ClassQueue.Order.values()))
                .registerConverter(Format.class, text -> choice(text, Format.values()))
                .registerConverter(Matrices.Kind.class, text -> choice(text, Matrices.Kind.values()))
                .registerConverter(Double.class, QbdCommand::number)
                .registerConverter(double.class, QbdCommand::number)
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true);
    }

    /** With every command, and these too, unless the arguments name one. */
    public static CommandLine parser(Console console, List<Subcommand> more, String... args) {
        CommandLine line = new CommandLine(new QbdCommand());
        if (args.length == 1 && args[0].equals("--version")) {
            return line;
        }
        List<Subcommand> commands = new ArrayList<>(List.of(
                new SolveCommand(console),
                new MatricesCommand(console),
                new PassageCommand(console),
                new CheckCommand(console),
                new SensitivityCommand(console),
                new SweepCommand(console),
                new SimulateCommand(console),
                new TransientCommand(console),
                new StaffCommand(console),
                new FitCommand(console),
                new FluidCommand(console),
                new ExportCommand(console),
                new CompareCommand(console),
                new PlanCommand(console),
                new CalibrateCommand(console),
                new BenchCommand(console)));
        commands.addAll(more);
        // Reading a command's annotations takes time, so only the one that is named is read.
        List<Subcommand> named = commands.stream()
                .filter(command -> args.length > 0 && command.name().equals(args[0]))
                .toList();
        (named.isEmpty() ? commands : named).forEach(command -> line.addSubcommand(command.name(), command));
        return withConverters(line);
    }

    public static int run(Console console, List<Subcommand> more, String... args) {
        try {
            execute(console, more, args);
            return 0;
        } catch (RuntimeException e) {
            return fail(console, e);
        }
    }

    /** Throws the command's failure. */
    public static void execute(Console console, List<Subcommand> more, String... args) {
        try {
            if (args.length == 2 && args[0].equals("solve") && !args[1].startsWith("-")) {
                // Setting up the parser takes longer than a small solve, and here there is nothing to parse.
                SolveCommand command = new SolveCommand(console);
                command.nameModel(args[1]);
                command.run();
                return;
            }
            CommandLine.ParseResult parsed = parser(console, more, args)
                    .setOut(new PrintWriter(console.out(), true, StandardCharsets.UTF_8))
                    .parseArgs(args.length == 0 ? new String[] {"--help"} : args);
            console.warn(RepeatedOptions.in(parsed));
            new CommandLine.RunLast().execute(parsed);
        } catch (CommandLine.ParameterException e) {
            throw misused(e);
        } catch (CommandLine.ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        } catch (OutOfMemoryError _) {
            throw new NotSolvedException(
                    "out of memory; use a smaller model, or give Java a larger heap with QBD_JAVA_OPTS=-Xmx...");
        } catch (StackOverflowError e) {
            throw new IllegalStateException(e);
        } finally {
            console.clearProgress();
        }
    }

    /** A decimal, a fraction or a percentage. */
    private static double number(String text) {
        try {
            String[] parts = text.strip().split("/", 2);
            return parts.length == 2
                    ? Double.parseDouble(parts[0]) / Double.parseDouble(parts[1])
                    : parts[0].endsWith("%")
                            ? new BigDecimal(parts[0].substring(0, parts[0].length() - 1)
                                            .strip())
                                    .movePointLeft(2)
                                    .doubleValue()
                            : Double.parseDouble(parts[0]);
        } catch (NumberFormatException _) {
            throw new CommandLine.TypeConversionException("'" + text + "' is no number; write one as 0.25, 1/4 or 25%");
        }
    }

    private static <T> T choice(String text, T[] choices) {
        for (T choice : choices) {
            if (choice.toString().equalsIgnoreCase(text)) {
                return choice;
            }
        }
        throw new CommandLine.TypeConversionException("'" + text + "' is not one of " + Arrays.toString(choices));
    }

    private static InvalidInputException misused(CommandLine.ParameterException e) {
        String guess = e instanceof CommandLine.UnmatchedArgumentException unmatched
                ? Faults.nearest(
                                unmatched.getUnmatched().isEmpty()
                                        ? ""
                                        : unmatched.getUnmatched().getFirst(),
                                List.copyOf(e.getCommandLine().getSubcommands().keySet()))
                        .or(() -> unmatched.getSuggestions().stream().findFirst())
                        .map(meant -> " Did you mean " + meant + "?")
                        .orElse("")
                : "";
        return new InvalidInputException(e.getMessage() + "." + guess + " See '"
                + e.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
    }

    private static int fail(Console console, Exception e) {
        if (e instanceof CancellationException || Thread.currentThread().isInterrupted()) {
            console.say("interrupted");
            return INTERRUPTED;
        }
        console.say(
                e instanceof QbdException known
                        ? known.getMessage()
                        : "internal error, please report it with the model: " + e);
        return switch (e) {
            case InvalidInputException _ -> BAD_INPUT;
            case NoStationaryDistributionException _ -> NO_DISTRIBUTION;
            case NotSolvedException _ -> NOT_SOLVED;
            default -> INTERNAL_ERROR;
        };
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "qbd "
                        + Objects.requireNonNullElse(
                                QbdCommand.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }
}
