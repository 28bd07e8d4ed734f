package qbd.cli.worker;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;

/** Answers the requests whose entries start with {@code 0/}, {@code 1/} and so on, each on one core. One that fails does not stop the others. */
final class ManyRequests {
    private static final Pattern PART = Pattern.compile("(\\d{1,7}/)(.+)", Pattern.DOTALL);

    private ManyRequests() {}

    static void run(Message request, Message reply) {
        Map<String, Message> parts = new LinkedHashMap<>();
        request.values().forEach((name, value) -> {
            Matcher found = PART.matcher(name);
            if (found.matches()) {
                parts.computeIfAbsent(found.group(1), _ -> new Message(request.id).with("threads", 1))
                        .values()
                        .put(found.group(2), value);
            } else if (!name.equals("op")) {
                throw new InvalidInputException(
                        "\"" + name + "\" does not start with the number of a request, as 0/op does");
            }
        });
        try (ExecutorService cores =
                Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors())) {
            Iterator<Future<Message>> answers = cores.invokeAll(parts.values().stream()
                            .<Callable<Message>>map(part -> () -> answer(part))
                            .toList())
                    .iterator();
            for (String prefix : parts.keySet()) {
                answers.next()
                        .resultNow()
                        .values()
                        .forEach((name, value) -> reply.values().put(prefix + name, value));
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        }
    }

    private static Message answer(Message request) {
        Message reply = new Message(request.id);
        try {
            new Operations(request, reply, _ -> {
                        throw new InvalidInputException("a function of the level needs a request of its own");
                    })
                    .run();
            return reply.with("status", "ok");
        } catch (RuntimeException | Error e) {
            return Message.failure(request.id, e);
        }
    }
}
