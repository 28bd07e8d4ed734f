package qbd.cli.worker;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class WorkerTest {
    @Test
    void anErrorBecomesAReply() {
        Message reply = Message.failure(7, new StackOverflowError());
        assertEquals("failed", reply.text("status").orElseThrow());
    }

    /** The caller must not wait for the rest of a reply that will never come. */
    @Test
    void anErrorWithinAReplyEndsTheOutput() throws Exception {
        Pipe requests = Pipe.open();
        CountDownLatch closed = new CountDownLatch(1);
        OutputStream failing = new OutputStream() {
            @Override
            public void write(int beat) {}

            @Override
            public void write(byte[] bytes, int from, int count) {
                throw new StackOverflowError();
            }

            @Override
            public void close() {
                closed.countDown();
            }
        };
        Thread worker = Thread.ofPlatform().start(new Worker(requests.source(), failing)::serve);
        new Wire(requests.source(), Channels.newOutputStream(requests.sink()))
                .write(new Message(1).with("op", "solve"));
        assertTrue(closed.await(1, TimeUnit.MINUTES));
        requests.sink().close();
        worker.join();
    }
}
