package qbd.cli.page;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import qbd.InvalidInputException;
import qbd.commands.ModelInput;
import qbd.commands.Subcommand;
import qbd.modeling.recipes.Recipe;
import qbd.output.Console;
import qbd.output.Destination;

@Command(
        description = "Serves the web page on this machine, until Ctrl-C.",
        footer = {"  qbd serve", "  qbd serve examples/impatient.m --port 8080"})
public final class ServeCommand extends Subcommand {
    @Mixin
    private ModelInput input = new ModelInput();

    @Option(names = "--port", paramLabel = "N", order = 1, description = "Default: any that is free.")
    private int port;

    @Option(
            names = "--time-limit",
            paramLabel = "S",
            order = 2,
            description = "The seconds that one request gets (default: 300).")
    private double timeLimit = 300;

    @Option(names = "--no-browser", order = 3, description = "Only print the address.")
    private boolean noBrowser;

    public ServeCommand(Console console) {
        super("serve", console);
    }

    @Override
    public void run() {
        if (port < 0 || port > 65_535 || !(timeLimit > 0 && timeLimit <= 1e6)) {
            throw new InvalidInputException("--port lies between 0 and 65535, and --time-limit between 0 and 1e6");
        }
        Optional<Recipe> given = input.name().isEmpty() ? Optional.empty() : Optional.of(input.recipe(console));
        // The page shows the faults of a text that it can edit, and asks for its open constants.
        given.filter(recipe -> recipe.isQueue() || !Files.isRegularFile(Path.of(recipe.name())))
                .ifPresent(
                        recipe -> recipe.read().description().origin().release().run());
        try (PageServer server = new PageServer(port, given, timeLimit)) {
            new Destination(console, null, List.of())
                    .print(out -> out.write("The page is at " + server.address() + " until Ctrl-C.\n"));
            if (!noBrowser) {
                open(server.address());
            }
            new CountDownLatch(1).await();
        } catch (IOException e) {
            throw new InvalidInputException(
                    "cannot listen on port " + port + ": " + e.getMessage() + "; choose another --port");
        } catch (InterruptedException _) {
            // That is how it ends.
        }
    }

    private static void open(String address) {
        String system = System.getProperty("os.name");
        List<String> command = system.startsWith("Windows")
                ? List.of("rundll32", "url.dll,FileProtocolHandler", address)
                : List.of(
                        Objects.requireNonNullElse(
                                System.getenv("BROWSER"), system.startsWith("Mac") ? "open" : "xdg-open"),
                        address);
        try {
            new ProcessBuilder(command)
                    .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                    .redirectError(ProcessBuilder.Redirect.DISCARD)
                    .start();
        } catch (IOException _) {
            // The address has been printed.
        }
    }
}
