package dev.silt.engine.execution;

import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.OrderedDelivery;
import dev.silt.engine.pipeline.QueryContext;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** Takes its input in order, passes on a stretch of it, and then stops everything below. */
final class Limit {
    /** Unwinds the pipelines below a limit that has its rows. */
    private static final class Satisfied extends RuntimeException {
        Satisfied() {
            super(null, null, false, false);
        }
    }

    private final Satisfied satisfied = new Satisfied();
    private long toSkip;
    private long toPass;

    Limit(long offset, long limit) {
        toSkip = offset;
        toPass = limit;
    }

    @SuppressWarnings("ReferenceEquality") // The signal of a limit further up must pass through.
    void run(QueryContext query, List<DataType> types, BitSet columns, Consumer<Sink> input, Sink sink) {
        if (toPass == 0) {
            return;
        }
        query.runSerially(sink, (_, output) -> {
            try {
                input.accept(new OrderedDelivery(types, columns, chunk -> pass(chunk, output)));
            } catch (Satisfied signal) {
                if (signal != satisfied) {
                    throw signal;
                }
            }
        });
    }

    private void pass(Chunk chunk, Operator output) {
        Selection selection = chunk.selection();
        int skipped = (int) Math.min(toSkip, selection.count());
        int passed = (int) Math.min(toPass, selection.count() - skipped);
        toSkip -= skipped;
        toPass -= passed;
        if (passed > 0) {
            if (passed < selection.count()) {
                System.arraycopy(selection.rows(), skipped, selection.rowBuffer(), 0, passed);
                selection.rowsChanged(passed);
            }
            output.push(chunk);
        }
        if (toPass == 0) {
            throw satisfied;
        }
    }
}
