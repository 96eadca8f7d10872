package dev.silt.api.csv;

import dev.silt.api.csv.ChunkReader.Chunk;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.ObjLongConsumer;
import java.util.function.Supplier;

/**
 * Works on a file's chunks in parallel, and hands the outcomes on in the file's order.
 *
 * @param windowBytes of chunks that may be under way at once
 */
record ChunkPipeline(Executor threads, int chunkBytes, long windowBytes) {
    private record Task<W>(W worker, Chunk chunk, CompletableFuture<Void> done) {}

    /**
     * Calls {@code sink} on this thread, with the worker of each chunk and the lines before that. A failure names the
     * file's first mistake, by its line and field.
     */
    <W extends ChunkWorker> void run(InputStream rows, Dialect dialect, Supplier<W> workers, ObjLongConsumer<W> sink)
            throws IOException {
        ChunkReader chunks = new ChunkReader(rows, dialect, chunkBytes);
        Queue<Task<W>> pending = new ArrayDeque<>();
        Deque<W> idle = new ArrayDeque<>();
        long lines = dialect.preambleLines();
        long pendingBytes = 0;
        CsvFault unreadable = null;
        boolean more = true;
        while (more || !pending.isEmpty()) {
            if (more
                    && (pending.isEmpty()
                            || (pendingBytes < windowBytes
                                    && !pending.element().done.isDone()))) {
                try {
                    Chunk chunk = chunks.next();
                    more = chunk != null;
                    if (chunk != null) {
                        pending.add(submit(idle.isEmpty() ? workers.get() : idle.pop(), chunk));
                        pendingBytes += chunk.data.length;
                    }
                } catch (CsvFault fault) {
                    // It waits behind the chunks that tell its line and may hold an earlier mistake.
                    unreadable = fault;
                    more = false;
                }
                continue;
            }
            Task<W> task = pending.remove();
            await(task.done, lines);
            pendingBytes -= task.chunk.data.length;
            sink.accept(task.worker, lines);
            lines += task.worker.lines();
            // What has grown for a huge row is left to the collector.
            if (task.chunk.data.length == chunkBytes) {
                chunks.recycle(task.chunk);
                idle.push(task.worker);
            }
        }
        if (unreadable != null) {
            throw unreadable.placed(lines);
        }
    }

    private <W extends ChunkWorker> Task<W> submit(W worker, Chunk chunk) {
        return new Task<>(worker, chunk, CompletableFuture.runAsync(() -> worker.process(chunk), threads));
    }

    private static void await(CompletableFuture<Void> work, long linesBefore) {
        try {
            work.join();
        } catch (CompletionException failure) {
            switch (failure.getCause()) {
                case CsvFault fault -> throw fault.placed(linesBefore);
                case OutOfMemoryError exhausted -> throw exhausted;
                case null, default -> throw failure;
            }
        }
    }
}
