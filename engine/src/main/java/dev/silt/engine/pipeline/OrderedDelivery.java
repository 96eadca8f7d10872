package dev.silt.engine.pipeline;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A sink that hands chunks to a consumer in the order of their morsels, on the query's own thread. A worker that is
 * ahead queues copies up to a bound and then waits, during which the pool replaces it: so a slow consumer holds neither
 * much memory nor the pool's threads.
 */
public final class OrderedDelivery implements Sink {
    private static final long QUEUE_BYTES = 4 << 20;
    private static final long COPY_OVERHEAD_BYTES = 256;
    private static final long POLL_MILLIS = 5;
    private static final int FINISHED = Integer.MAX_VALUE;

    private final List<DataType> types;
    private final int[] wanted;
    private final Consumer<Chunk> consumer;
    private final Object lock = new Object();
    private final List<Lane> lanes = new ArrayList<>();
    private @Nullable Selection replayed;

    public OrderedDelivery(List<DataType> types, BitSet wanted, Consumer<Chunk> consumer) {
        this.types = types;
        this.wanted = wanted.stream().toArray();
        this.consumer = consumer;
    }

    @Override
    public Operator open(Worker worker) {
        Lane lane = new Lane(worker);
        synchronized (lock) {
            lanes.add(lane);
        }
        return lane;
    }

    /** The lane whose next rows come first. The caller holds the lock. */
    private Lane firstLane() {
        Lane first = lanes.getFirst();
        for (Lane lane : lanes) {
            if (lane.nextMorsel() < first.nextMorsel()) {
                first = lane;
            }
        }
        return first;
    }

    private void deliverReady() {
        while (true) {
            Copy copy;
            synchronized (lock) {
                Lane first = firstLane();
                copy = first.queue.poll();
                if (copy == null) {
                    return;
                }
                first.queuedBytes -= copy.bytes;
                lock.notifyAll();
            }
            Selection selection = replayed == null ? new Selection() : replayed;
            replayed = selection;
            selection.selectAll(copy.rows);
            consumer.accept(new Replay(copy.columns, selection));
        }
    }

    private record Copy(int morsel, List<ValueVector> columns, int rows, long bytes) {}

    private record Replay(List<ValueVector> columns, Selection selection) implements Chunk {
        @Override
        public ValueVector column(int index) {
            return columns.get(index);
        }
    }

    private final class Lane implements Operator, ForkJoinPool.ManagedBlocker {
        private final Worker worker;
        private final ArrayDeque<Copy> queue = new ArrayDeque<>();
        private long queuedBytes;
        private int morsel = -1;

        Lane(Worker worker) {
            this.worker = worker;
        }

        /** No row that this lane has yet to deliver lies in an earlier morsel. */
        int nextMorsel() {
            Copy head = queue.peek();
            return head == null ? morsel : head.morsel;
        }

        @Override
        public void beginMorsel(int next) {
            moveTo(next);
            if (isCaller()) {
                deliverReady();
            }
        }

        @Override
        public void push(Chunk chunk) {
            if (isCaller()) {
                deliverReady();
                if (isNextInLine()) {
                    consumer.accept(chunk);
                    return;
                }
            }
            Copy copy = copy(chunk);
            synchronized (lock) {
                queue.add(copy);
                queuedBytes += copy.bytes;
                lock.notifyAll();
            }
            try {
                while (isCaller() && !isReleasable()) {
                    awaitAndDeliver();
                }
                ForkJoinPool.managedBlock(this);
            } catch (InterruptedException interruption) {
                throw interrupted(interruption);
            }
        }

        @Override
        public void finish() {
            moveTo(FINISHED);
            try {
                while (isCaller() && !closeIfDone()) {
                    awaitAndDeliver();
                }
            } catch (InterruptedException interruption) {
                throw interrupted(interruption);
            }
        }

        @Override
        public boolean isReleasable() {
            synchronized (lock) {
                return queuedBytes < QUEUE_BYTES;
            }
        }

        @Override
        public boolean block() throws InterruptedException {
            synchronized (lock) {
                while (queuedBytes >= QUEUE_BYTES) {
                    worker.checkWhileWaiting();
                    lock.wait(POLL_MILLIS);
                }
            }
            return true;
        }

        private boolean isCaller() {
            return worker.index() == 0;
        }

        private boolean isNextInLine() {
            synchronized (lock) {
                return queue.isEmpty() && firstLane() == this;
            }
        }

        private void moveTo(int next) {
            synchronized (lock) {
                morsel = next;
                lock.notifyAll();
            }
        }

        /** A helper that joins later finds no morsel left, so its lane stays empty. */
        private boolean closeIfDone() {
            synchronized (lock) {
                if (firstLane().nextMorsel() != FINISHED) {
                    return false;
                }
                lanes.clear();
                return true;
            }
        }

        private void awaitAndDeliver() throws InterruptedException {
            synchronized (lock) {
                while (firstLane().queue.isEmpty() && firstLane().morsel != FINISHED) {
                    worker.check();
                    lock.wait(POLL_MILLIS);
                }
            }
            deliverReady();
        }

        private Copy copy(Chunk chunk) {
            Selection selection = chunk.selection();
            List<ValueVector> columns = new ArrayList<>();
            types.forEach(type -> columns.add(ValueVector.create(type.layout(), 0)));
            long bytes = COPY_OVERHEAD_BYTES;
            for (int index : wanted) {
                ValueVector column = columns.get(index);
                column.appendRows(chunk.column(index), selection.rows(), 0, selection.count());
                bytes += column.retainedBytes();
            }
            return new Copy(morsel, columns, selection.count(), bytes);
        }

        private static SiltException interrupted(InterruptedException cause) {
            Thread.currentThread().interrupt();
            return new SiltException(ErrorCode.CANCELLED, "the query was cancelled: its thread was interrupted", cause);
        }
    }
}
