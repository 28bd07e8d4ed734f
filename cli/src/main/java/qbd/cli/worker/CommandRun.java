package qbd.cli.worker;

import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import qbd.InvalidInputException;
import qbd.commands.QbdCommand;
import qbd.output.Console;
import qbd.output.Result;

/** Runs a command line for a client, and gives its result as JSON and as CSV. */
final class CommandRun extends Console {
    private static final List<String> NOT_FOR_CLIENTS = List.of("export");

    private final Set<String> said = new LinkedHashSet<>();
    private final Message reply;

    private CommandRun(Message reply) {
        super(OutputStream.nullOutputStream(), OutputStream.nullOutputStream(), false);
        this.reply = reply;
    }

    static void run(Message request, Message reply) {
        List<String> words = new ArrayList<>();
        while (request.has("word:" + words.size())) {
            words.add(request.text("word:" + words.size()).orElseThrow());
        }
        request.requireAllRead();
        if (words.isEmpty() || NOT_FOR_CLIENTS.contains(words.getFirst())) {
            throw new InvalidInputException("word:0 must name a command that has a result");
        }
        CommandRun console = new CommandRun(reply);
        QbdCommand.execute(console, List.of(), words.toArray(String[]::new));
        reply.warn(List.copyOf(console.said));
    }

    @Override
    public synchronized void warn(List<String> warnings) {
        said.addAll(warnings);
    }

    @Override
    public synchronized void say(String message) {
        said.add(message);
    }

    @Override
    public Optional<Consumer<Result>> collector() {
        return Optional.of(result -> reply.with("json", result.json().asText())
                .with("csv", result.csv().asText()));
    }
}
