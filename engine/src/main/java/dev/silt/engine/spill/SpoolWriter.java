package dev.silt.engine.spill;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.MemoryAccount;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.PerWorker;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int128Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A sink that splits its rows into the parts of one file. Each worker fills a frame of its own for each part. */
final class SpoolWriter implements Sink, AutoCloseable {
    private static final long MIN_FRAME_BYTES = 8 << 10;
    private static final long MAX_FRAME_BYTES = 256 << 10;

    private final Spills spills;
    private final RowShape shape;
    private final Partitioner partitioner;
    private final int[] kept;
    private final long frameBytes;
    private final QueryContext scope;
    private final SpillFile file;
    private final PerWorker<Lane> lanes;
    private boolean handedOver;

    SpoolWriter(Spills spills, RowShape shape, Partitioner partitioner) {
        this.spills = spills;
        this.shape = shape;
        this.partitioner = partitioner;
        kept = shape.kept();
        scope = spills.query().scope();
        long buffers = (long) partitioner.parts() * scope.workers();
        frameBytes = Math.clamp(spills.bufferBytes() / buffers, MIN_FRAME_BYTES, MAX_FRAME_BYTES);
        file = spills.newFile();
        lanes = new PerWorker<>(scope, Lane::new);
    }

    static Spools write(Spills spills, RowShape shape, Partitioner partitioner, Rows rows) {
        try (SpoolWriter writer = new SpoolWriter(spills, shape, partitioner)) {
            rows.into(writer);
            return writer.finish();
        }
    }

    @Override
    public Operator open(Worker worker) {
        return lanes.get(worker);
    }

    /** The caller owns the file from now on. */
    Spools finish() {
        List<Lane> filled = lanes.drain();
        List<Spool> parts = new ArrayList<>();
        for (int part = 0; part < partitioner.parts(); part++) {
            List<Frame> frames = new ArrayList<>();
            for (Lane lane : filled) {
                lane.buffers[part].flush();
                frames.addAll(lane.buffers[part].frames);
            }
            parts.add(new Spool(spills.query(), shape, file, frames));
        }
        spills.report(file.bytes());
        handedOver = true;
        return new Spools(file, parts);
    }

    @Override
    public void close() {
        scope.close();
        if (!handedOver) {
            file.close();
        }
    }

    private final class Lane implements Operator {
        private final MemoryAccount memory = scope.newAccount();
        private final FrameCodec codec = new FrameCodec();
        private final Buffer[] buffers = new Buffer[partitioner.parts()];
        private final ValueVector[] values = new ValueVector[kept.length];
        private final long[] parts = new long[Batch.CAPACITY];
        private final int[] grouped = new int[Batch.CAPACITY];
        private final int[] ends = new int[partitioner.parts() + 1];

        Lane() {
            Arrays.setAll(buffers, _ -> new Buffer(codec));
        }

        @Override
        public void push(Chunk chunk) {
            chunk.columns(kept, values);
            partitioner.route(chunk, parts);
            group(chunk.selection());
            long retained = 0;
            for (int part = 0, from = 0; part < buffers.length; from = ends[part++]) {
                if (from < ends[part]) {
                    buffers[part].add(values, grouped, from, ends[part]);
                }
                retained += buffers[part].retainedBytes;
            }
            memory.resize(retained);
        }

        private void group(Selection selection) {
            int[] rows = selection.rows();
            int count = selection.count();
            Arrays.fill(ends, 0);
            for (int i = 0; i < count; i++) {
                ends[(int) parts[i] + 1]++;
            }
            for (int part = 1; part < ends.length; part++) {
                ends[part] += ends[part - 1];
            }
            for (int i = 0; i < count; i++) {
                grouped[ends[(int) parts[i]]++] = rows[i];
            }
        }
    }

    private final class Buffer {
        private final FrameCodec codec;
        private final List<Frame> frames = new ArrayList<>();
        private final ValueVector[] columns = new ValueVector[kept.length];
        private int rows;
        private long memoryBytes;
        private long retainedBytes;

        Buffer(FrameCodec codec) {
            this.codec = codec;
            renew();
        }

        void add(ValueVector[] values, int[] selected, int from, int to) {
            if (rows + to - from > Batch.CAPACITY) {
                flush();
            }
            rows += to - from;
            memoryBytes = 0;
            retainedBytes = 0;
            for (int slot = 0; slot < columns.length; slot++) {
                ValueVector column = columns[slot];
                column.appendRows(values[slot], selected, from, to);
                retainedBytes += column.retainedBytes();
                memoryBytes += (column instanceof Int128Vector ? 2L : 1L) * Long.BYTES * rows
                        + (column instanceof BytesVector text ? text.strings().usedBytes() : 0);
            }
            if (memoryBytes >= frameBytes) {
                flush();
            }
        }

        void flush() {
            if (rows == 0) {
                return;
            }
            frames.add(codec.write(columns, rows, memoryBytes, file));
            rows = 0;
            // With sorted input, each part in turn gets whole batches, and all would keep room for one.
            if (retainedBytes > 2 * frameBytes && partitioner.parts() > 1) {
                renew();
            }
            for (ValueVector column : columns) {
                column.reset(0);
            }
        }

        private void renew() {
            Arrays.setAll(
                    columns,
                    slot -> ValueVector.create(shape.types().get(kept[slot]).layout(), 0));
            retainedBytes = 0;
        }
    }
}
