package qbd.cli.worker;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.ReadableByteChannel;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import qbd.NotSolvedException;
import qbd.internal.Interruption;
import qbd.modeling.syntax.Parses;

/**
 * Answers a client's requests, one at a time, until its input ends. A new request cancels the one before. The thread that
 * has read a request answers it too, since waking another would take as long as a small solve. Only if that takes long
 * does a new thread go on reading.
 */
public final class Worker {
    private static final long TICK_MILLIS = 40;
    private static final int TICKS_A_BEAT = 5;

    private final Wire wire;
    private final ThreadFactory threads =
            Thread.ofPlatform().name("qbd-worker-", 1).daemon().factory();
    private final BlockingQueue<Message> answers = new LinkedBlockingQueue<>();
    private final Semaphore turn = new Semaphore(1);
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private final Parses parses = new Parses();
    private volatile Job job = new Job(false);

    /** One request on its thread. */
    private final class Job {
        private final Thread thread = Thread.currentThread();
        private boolean running;
        private boolean relieved;
        private int ticks;

        Job(boolean running) {
            this.running = running;
        }

        synchronized void relieve() {
            if (running && !relieved) {
                relieved = true;
                threads.newThread(Worker.this::read).start();
            }
        }

        /** Says whether a beat is due. */
        synchronized boolean tick() {
            if (running && ++ticks > 1) {
                relieve();
            }
            return running && ticks % TICKS_A_BEAT == 0;
        }

        /** A thread that will read again must not be interrupted, as that closes the channel. */
        synchronized void cancel() {
            if (running) {
                relieved = true;
                thread.interrupt();
            }
        }

        /** Says whether its thread is still the one that reads. */
        synchronized boolean finish() {
            running = false;
            return !relieved;
        }
    }

    public Worker(ReadableByteChannel in, OutputStream out) {
        this(new Wire(in, out));
    }

    Worker(Wire wire) {
        this.wire = wire;
    }

    public void serve() {
        try (ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor(threads)) {
            Future<?> ticks = clock.scheduleWithFixedDelay(this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
            threads.newThread(this::read).start();
            try {
                ended.get();
            } catch (InterruptedException _) {
                // The client has gone.
            } catch (ExecutionException e) {
                throw e.getCause() instanceof RuntimeException known ? known : new IllegalStateException(e.getCause());
            } finally {
                ticks.cancel(false);
                job.cancel();
                turn.acquireUninterruptibly();
            }
        }
    }

    /** Uses the time between requests to have the code of small solves compiled. */
    void warmUp() {
        threads.newThread(new WarmUp(() -> job, () -> turn.availablePermits() == 0))
                .start();
    }

    private void read() {
        try {
            while (take(wire.read())) {
                // This thread still reads.
            }
        } catch (IOException _) {
            ended.complete(true);
        } catch (RuntimeException | Error e) {
            ended.completeExceptionally(e);
        }
    }

    private boolean take(Message request) throws IOException {
        Object operation = request.values().get("op");
        if ("level".equals(operation)) {
            return answers.add(request);
        }
        job.cancel();
        if ("cancel".equals(operation)) {
            return true;
        }
        Job own = new Job(true);
        job = own;
        try {
            turn.acquire();
        } catch (InterruptedException _) {
            return own.finish();
        }
        try {
            reply(request, own);
        } finally {
            turn.release();
        }
        return own.finish();
    }

    /** A beat gives a client that cannot be interrupted in a read the chance to be. */
    private void tick() {
        try {
            if (job.tick()) {
                wire.beat();
            }
        } catch (IOException _) {
            // The reader will see that too.
        }
    }

    private void reply(Message request, Job own) throws IOException {
        Message reply = new Message(request.id);
        try {
            request.text("refused").ifPresent(why -> {
                throw new NotSolvedException(why);
            });
            new Operations(request, reply, parses, level -> {
                        own.relieve();
                        return ask(request.id, level);
                    })
                    .run();
            reply.with("status", "ok");
        } catch (CancellationException _) {
            return;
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
            throw Interruption.ofWait();
        } catch (IOException _) {
            throw new CancellationException();
        }
    }
}
