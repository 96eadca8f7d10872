package dev.silt.api.csv;

import dev.silt.api.csv.ChunkParser.Parsed;
import dev.silt.api.csv.ChunkReader.Chunk;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/** Streams a CSV file into batches of upserts. Chunks are parsed in parallel, and handed on in the file's order. */
public final class CsvReader {
    private static final int SAMPLE_BYTES = 256 << 10;
    /** A chunk and its vectors stay in a core's own cache. */
    private static final int CHUNK_BYTES = 256 << 10;

    private static final int CHUNKS_PER_THREAD = 8;

    /** What was read, and how. Empty rows are skipped. */
    public record Summary(long rows, long emptyRows, char delimiter, boolean header) {}

    private final Executor parsers;
    private final int window;
    private final int chunkBytes;

    public CsvReader(Executor parsers, int threads) {
        this(parsers, threads, CHUNK_BYTES);
    }

    CsvReader(Executor parsers, int threads, int chunkBytes) {
        this.parsers = parsers;
        this.window = CHUNKS_PER_THREAD * threads;
        this.chunkBytes = chunkBytes;
    }

    /**
     * Calls {@code sink} on this thread, with batches that are valid only during the call. A failure names the file's
     * first mistake, by its line and field.
     */
    public Summary read(InputStream file, TableSchema schema, CsvOptions options, Consumer<ChangeBatch> sink)
            throws IOException {
        InputStream text = Utf8Input.open(file, options.encoding());
        byte[] head = text.readNBytes(SAMPLE_BYTES);
        if (head.length == 0) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "the file is empty: check the export that made it");
        }
        Dialect dialect = new DialectDetector(schema, options).detect(head, head.length < SAMPLE_BYTES);
        InputStream body = new SequenceInputStream(
                new ByteArrayInputStream(head, dialect.preambleBytes(), head.length - dialect.preambleBytes()), text);
        ChunkReader chunks = new ChunkReader(body, dialect.delimiter(), chunkBytes);

        Queue<CompletableFuture<Parsed>> pending = new ArrayDeque<>();
        Deque<ChunkParser> idle = new ArrayDeque<>();
        long lines = dialect.preambleLines();
        long rows = 0;
        long emptyRows = 0;
        boolean more = true;
        while (more || !pending.isEmpty()) {
            if (more
                    && pending.size() < window
                    && (pending.isEmpty() || !pending.element().isDone())) {
                ChunkParser parser = idle.isEmpty() ? new ChunkParser(schema, dialect, options.nullText()) : idle.pop();
                more = submitNext(chunks, parser, pending);
                continue;
            }
            Parsed parsed = join(pending.remove(), lines);
            chunks.recycle(parsed.chunk());
            if (parsed.batch().size() > 0) {
                sink.accept(parsed.batch());
            }
            lines += parsed.lines();
            rows += parsed.batch().size();
            emptyRows += parsed.emptyRows();
            idle.push(parsed.parser());
        }
        return new Summary(rows, emptyRows, (char) dialect.delimiter(), dialect.header());
    }

    private boolean submitNext(ChunkReader chunks, ChunkParser parser, Queue<CompletableFuture<Parsed>> pending)
            throws IOException {
        try {
            Chunk chunk = chunks.next();
            if (chunk != null) {
                pending.add(CompletableFuture.supplyAsync(() -> parser.parse(chunk), parsers));
            }
            return chunk != null;
        } catch (CsvFault fault) {
            // It waits its turn, behind the chunks that tell its line and may hold an earlier mistake.
            pending.add(CompletableFuture.failedFuture(fault));
            return false;
        }
    }

    private static Parsed join(CompletableFuture<Parsed> parsing, long linesBefore) {
        try {
            return parsing.join();
        } catch (CompletionException failure) {
            if (failure.getCause() instanceof CsvFault fault) {
                throw fault.placed(linesBefore);
            }
            throw failure;
        }
    }
}
