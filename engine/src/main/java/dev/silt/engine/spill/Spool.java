package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.RowCollector;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;

/** Rows on disk. */
final class Spool implements Rows {
    private static final int FRAMES_PER_MORSEL = 4;

    private final QueryContext query;
    private final RowShape shape;
    private final SpillFile file;
    private final List<Frame> frames;

    Spool(QueryContext query, RowShape shape, SpillFile file, List<Frame> frames) {
        this.query = query;
        this.shape = shape;
        this.file = file;
        this.frames = frames;
    }

    RowShape shape() {
        return shape;
    }

    List<Frame> frames() {
        return frames;
    }

    long rows() {
        return frames.stream().mapToLong(Frame::rows).sum();
    }

    long memoryBytes() {
        return frames.stream().mapToLong(Frame::memoryBytes).sum();
    }

    Spool only(List<Frame> some) {
        return new Spool(query, shape, file, some);
    }

    /** Collects all rows in the memory of a scope. */
    RowCollector load(QueryContext scope) {
        RowCollector collector = new RowCollector(scope, shape.types(), shape.columns());
        into(collector);
        return collector;
    }

    @Override
    public void into(Sink sink) {
        into(0, Long.MAX_VALUE, sink);
    }

    /** Pushes the rows from position {@code from} up to {@code to}. */
    void into(long from, long to, Sink sink) {
        long[] starts = new long[frames.size() + 1];
        for (int index = 0; index < frames.size(); index++) {
            starts[index + 1] = starts[index] + frames.get(index).rows();
        }
        query.runPipeline(Math.ceilDiv(frames.size(), FRAMES_PER_MORSEL), sink, (worker, output) -> {
            Reader reader = new Reader();
            return morsel -> {
                int end = Math.min(frames.size(), (morsel + 1) * FRAMES_PER_MORSEL);
                for (int index = morsel * FRAMES_PER_MORSEL; index < end; index++) {
                    long first = Math.max(from, starts[index]) - starts[index];
                    long last = Math.min(to, starts[index + 1]) - starts[index];
                    if (first < last) {
                        worker.check();
                        output.push(reader.read(frames.get(index), (int) first, (int) last));
                    }
                }
            };
        });
    }

    Reader reader() {
        return new Reader();
    }

    /** One frame at a time, as a chunk. */
    final class Reader extends LazyChunk {
        private final FrameCodec codec = new FrameCodec();
        private final int[] kept = shape.kept();
        private final Selection rows = new Selection();

        private Reader() {
            super(shape.types());
        }

        Chunk read(Frame frame, int from, int to) {
            codec.read(frame, file);
            rows.selectAll(frame.rows());
            if (to - from < frame.rows()) {
                for (int row = from; row < to; row++) {
                    rows.rowBuffer()[row - from] = row;
                }
                rows.rowsChanged(to - from);
            }
            begin(rows);
            return this;
        }

        @Override
        protected ValueVector load(int index) {
            return codec.decode(Arrays.binarySearch(kept, index), rows.size(), buffer(index));
        }
    }
}
