package qbd.cli.worker;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import qbd.InvalidInputException;
import qbd.Options;
import qbd.internal.InOrder;
import qbd.modeling.syntax.Parses;

/** Answers the requests whose entries start with {@code 0/}, {@code 1/} and so on, each on one core. One that fails does not stop the others. */
final class ManyRequests {
    private static final Pattern PART = Pattern.compile("(\\d{1,7}/)(.+)", Pattern.DOTALL);

    private ManyRequests() {}

    static void run(Message request, Message reply, Parses parses) {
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
        List<Message> requests = List.copyOf(parts.values());
        Iterator<String> prefixes = parts.keySet().iterator();
        InOrder.run(
                0,
                requests.size(),
                Options.defaults(),
                "requests",
                index -> answer(requests.get((int) index), parses),
                answer -> {
                    String prefix = prefixes.next();
                    answer.values().forEach((name, value) -> reply.values().put(prefix + name, value));
                });
    }

    static Message answer(Message request, Parses parses) {
        Message reply = new Message(request.id);
        try {
            new Operations(request, reply, parses, _ -> {
                        throw new InvalidInputException("a function of the level needs a request of its own");
                    })
                    .run();
            return reply.with("status", "ok");
        } catch (RuntimeException | Error e) {
            return Message.failure(request.id, e);
        }
    }
}
