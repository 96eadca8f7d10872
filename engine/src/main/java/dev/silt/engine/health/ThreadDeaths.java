package dev.silt.engine.health;

import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices when one of Silt's threads ends with an exception. It is the process's handler of last resort, so it covers
 * every platform thread whose name starts with {@code silt-}, whoever starts it.
 */
public final class ThreadDeaths implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(ThreadDeaths.class);

    private final Thread.@Nullable UncaughtExceptionHandler previous = Thread.getDefaultUncaughtExceptionHandler();
    private final AtomicInteger count = new AtomicInteger();
    private volatile String lastThread = "";

    private ThreadDeaths() {}

    public static ThreadDeaths watch() {
        ThreadDeaths deaths = new ThreadDeaths();
        Thread.setDefaultUncaughtExceptionHandler(deaths::note);
        return deaths;
    }

    /** For a periodic task. Its executor would stop it at its first exception, and tell nobody. */
    public static Runnable reporting(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException | Error thrown) {
                Thread thread = Thread.currentThread();
                thread.getUncaughtExceptionHandler().uncaughtException(thread, thrown);
                throw thrown;
            }
        };
    }

    public int count() {
        return count.get();
    }

    /** The name of the thread that died last. */
    public String lastThread() {
        return lastThread;
    }

    @Override
    public void close() {
        Thread.setDefaultUncaughtExceptionHandler(previous);
    }

    /** Allocates nothing before the death is noted, since the cause may be a lack of memory. */
    private void note(Thread thread, Throwable cause) {
        if (!thread.isVirtual() && thread.getName().startsWith("silt-")) {
            lastThread = thread.getName();
            count.incrementAndGet();
        }
        LOG.error("Thread {} has died", thread.getName(), cause);
    }
}
