package qbd.cli.worker;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.ReadableByteChannel;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import qbd.NotSolvedException;

/** Answers a client's requests, one at a time, until its input ends. A new request cancels the one before. */
public final class Worker {
    private static final long BEAT_MILLIS = 200;

    private final Wire wire;
    private final ThreadFactory threads =
            Thread.ofPlatform().name("qbd-worker-", 1).daemon().factory();
    private final BlockingQueue<Message> answers = new LinkedBlockingQueue<>();
    private volatile Future<?> job = CompletableFuture.completedFuture(true);

    public Worker(ReadableByteChannel in, OutputStream out) {
        wire = new Wire(in, out);
    }

    public void serve() {
        try (ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor(threads);
                ExecutorService jobs = Executors.newSingleThreadExecutor(threads)) {
            Future<?> beats = clock.scheduleWithFixedDelay(this::beat, BEAT_MILLIS, BEAT_MILLIS, TimeUnit.MILLISECONDS);
            try {
                while (true) {
                    Message request = wire.read();
                    Object operation = request.values().get("op");
                    if ("level".equals(operation)) {
                        answers.add(request);
                        continue;
                    }
                    job.cancel(true);
                    if (!"cancel".equals(operation)) {
                        job = jobs.submit(() -> reply(request));
                    }
                }
            } catch (IOException _) {
                // The client has gone.
            } finally {
                job.cancel(true);
                beats.cancel(false);
            }
        }
    }

    /** It gives a client that cannot be interrupted in a read the chance to be. */
    private void beat() {
        try {
            if (!job.isDone()) {
                wire.beat();
            }
        } catch (IOException _) {
            // The reader will see that too.
        }
    }

    private boolean reply(Message request) throws IOException {
        Message reply = new Message(request.id);
        try {
            request.text("refused").ifPresent(why -> {
                throw new NotSolvedException(why);
            });
            new Operations(request, reply, level -> ask(request.id, level)).run();
            reply.with("status", "ok");
        } catch (CancellationException _) {
            return false;
        } catch (RuntimeException | Error e) {
            // Without a reply the caller would wait for ever.
            reply = Message.failure(request.id, e);
        }
        try {
            wire.write(reply);
        } catch (RuntimeException | Error e) {
            // Part of the reply may be out, so only its end can tell the caller.
            wire.close();
            throw e;
        }
        return true;
    }

    private synchronized Message ask(int id, long level) {
        try {
            wire.write(new Message(id).with("status", "level").with("level", (double) level));
            Message answer;
            do {
                answer = answers.take();
            } while (answer.id != id);
            return answer;
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
            throw new CancellationException();
        } catch (IOException _) {
            throw new CancellationException();
        }
    }
}
