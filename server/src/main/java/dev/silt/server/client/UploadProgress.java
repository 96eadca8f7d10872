package dev.silt.server.client;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

/** Shows on one line of a terminal how much of a file has been sent. Closing it clears the line. */
public final class UploadProgress implements AutoCloseable {
    private static final int BAR_CELLS = 30;
    private static final long REDRAW_MILLIS = 200;
    private static final String CLEAR_LINE = "\r\u001b[K";

    private final PrintStream terminal;
    private final long totalBytes;
    private final long started = System.nanoTime();
    private final AtomicLong sentBytes = new AtomicLong();
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final ScheduledFuture<?> redrawing;
    private volatile boolean ended;

    /** @param totalBytes 0 if the size is not known */
    public UploadProgress(PrintStream terminal, long totalBytes) {
        this.terminal = terminal;
        this.totalBytes = totalBytes;
        redrawing = clock.scheduleAtFixedRate(this::draw, REDRAW_MILLIS, REDRAW_MILLIS, TimeUnit.MILLISECONDS);
    }

    /** The same file, counted as it is read. */
    public InputStream counting(InputStream file) {
        return new FilterInputStream(file) {
            @Override
            public int read(byte[] target, int offset, int length) throws IOException {
                int count = super.read(target, offset, length);
                sentBytes.addAndGet(Math.max(0, count));
                ended = count < 0;
                return count;
            }
        };
    }

    @Override
    public void close() {
        redrawing.cancel(false);
        clock.close();
        terminal.print(CLEAR_LINE);
        terminal.flush();
    }

    private void draw() {
        long sent = sentBytes.get();
        String bar = "";
        if (totalBytes > 0) {
            long percent = Math.min(100, 100 * sent / totalBytes);
            int filled = (int) (percent * BAR_CELLS / 100);
            bar = "[%s%s] %d%%  ".formatted("#".repeat(filled), " ".repeat(BAR_CELLS - filled), percent);
        }
        terminal.printf(
                Locale.ROOT,
                "%s%s%,.1f MB  %d s%s",
                CLEAR_LINE,
                bar,
                sent / 1e6,
                TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - started),
                ended ? "  sent; loading" : "");
        terminal.flush();
    }
}
