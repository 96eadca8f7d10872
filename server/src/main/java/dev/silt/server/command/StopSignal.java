package dev.silt.server.command;

import java.util.concurrent.CountDownLatch;

/** Turns SIGTERM and Ctrl-C into a return from {@link #await}, and holds the JVM's exit until it is closed. */
final class StopSignal implements AutoCloseable {
    private final CountDownLatch requested = new CountDownLatch(1);
    private final CountDownLatch finished = new CountDownLatch(1);

    StopSignal() {
        Runtime.getRuntime().addShutdownHook(new Thread(this::requestAndWait, "silt-stop"));
    }

    /** An interrupt of the waiting thread is a request to stop as well. */
    void await() {
        await(requested);
    }

    @Override
    public void close() {
        finished.countDown();
    }

    private void requestAndWait() {
        requested.countDown();
        await(finished);
    }

    private static void await(CountDownLatch latch) {
        try {
            latch.await();
        } catch (InterruptedException _) {
            // The flag stays clear: it would close the files that the stop still has to write.
        }
    }
}
