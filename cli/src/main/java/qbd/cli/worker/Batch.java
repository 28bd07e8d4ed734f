package qbd.cli.worker;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import qbd.InvalidInputException;
import qbd.Matrix;
import qbd.Options;
import qbd.internal.InOrder;
import qbd.modeling.syntax.Parses;

/** Many requests of one form, whose matrices travel in stacks, and whose replies come back in stacks too. */
final class Batch {
    private static final String STACK = "stack:";

    /** It parts the texts of the replies. */
    private static final String SEPARATOR = "\u001e";

    /** Several requests make one job, as long as each thread still gets many jobs. */
    private static final int MAX_IN_A_JOB = 16;

    private static final int MIN_JOBS = 64;

    private final int count;
    private final Map<String, Object> shared = new LinkedHashMap<>();
    private final Map<String, Matrix> stacks = new LinkedHashMap<>();

    private Batch(Message request) {
        count = request.count("count", 0);
        shared.put("threads", Matrix.diagonal(1));
        request.values().forEach((name, value) -> {
            if (name.startsWith(STACK)) {
                Matrix stack = request.required(name);
                if (count == 0 || stack.columns() % count != 0) {
                    throw new InvalidInputException(name + " must hold " + count + " matrices side by side");
                }
                stacks.put(name.substring(STACK.length()), stack);
            } else if (!name.equals("op") && !name.equals("count")) {
                shared.put(name.equals("each") ? "op" : name, value);
            }
        });
    }

    static void run(Message request, Message reply, Parses parses) {
        Batch batch = new Batch(request);
        int together = Math.clamp(batch.count / MIN_JOBS, 1, MAX_IN_A_JOB);
        List<Message> replies = new ArrayList<>();
        InOrder.run(
                0,
                Math.ceilDiv(batch.count, together),
                Options.defaults(),
                "requests",
                job -> LongStream.range(job * together, Math.min(batch.count, (job + 1) * together))
                        .mapToObj(index -> ManyRequests.answer(batch.request((int) index), parses))
                        .toList(),
                replies::addAll);
        replies.stream()
                .flatMap(each -> each.values().keySet().stream())
                .distinct()
                .forEach(name -> stack(name, replies, reply));
    }

    private Message request(int index) {
        Message one = new Message(index);
        one.values().putAll(shared);
        stacks.forEach((name, stack) -> {
            int columns = stack.columns() / count;
            int entries = stack.rows() * columns;
            one.with(
                    name,
                    Matrix.ofColumns(stack.rows(), columns, stack.asBuffer().slice(index * entries, entries)));
        });
        return one;
    }

    private static void stack(String name, List<Message> replies, Message reply) {
        if (replies.stream().anyMatch(each -> each.values().get(name) instanceof String)) {
            reply.with(
                    STACK + name,
                    replies.stream()
                            .map(each -> each.text(name).orElse("").replace(SEPARATOR, " "))
                            .collect(Collectors.joining(SEPARATOR)));
            return;
        }
        double[][] parts = replies.stream().map(each -> each.numbers(name)).toArray(double[][]::new);
        DoubleBuffer all = DoubleBuffer.allocate(
                Arrays.stream(parts).mapToInt(part -> part.length).sum());
        Arrays.stream(parts).forEach(all::put);
        reply.with(STACK + name, all.array())
                .with(
                        "sizes:" + name,
                        Arrays.stream(parts).mapToDouble(part -> part.length).toArray());
    }
}
