package dev.silt.bench.peer;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** A process that ends when it is closed, or when the benchmark does. */
final class ChildProcess implements AutoCloseable {
    private static final Duration QUIET_PERIOD = Duration.ofMillis(100);
    private static final Duration QUIET_CPU = Duration.ofMillis(10);
    private static final int MAX_QUIET_WAITS = 300;

    private final Process process;

    ChildProcess(ProcessBuilder builder) throws IOException {
        process = builder.start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    }

    Process process() {
        return process;
    }

    /** Waits until the process is nearly idle, for half a minute at most. */
    void settle() throws InterruptedException {
        for (int wait = 0; wait < MAX_QUIET_WAITS; wait++) {
            Duration before = cpuTime();
            Thread.sleep(QUIET_PERIOD);
            if (cpuTime().minus(before).compareTo(QUIET_CPU) <= 0) {
                return;
            }
        }
    }

    @Override
    public void close() {
        process.destroy();
        Process unused = process.onExit()
                .completeOnTimeout(process, 30, TimeUnit.SECONDS)
                .join()
                .destroyForcibly()
                .onExit()
                .join();
    }

    private Duration cpuTime() {
        return process.info().totalCpuDuration().orElse(Duration.ZERO);
    }
}
