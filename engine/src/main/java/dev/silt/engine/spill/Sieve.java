package dev.silt.engine.spill;

import dev.silt.engine.expression.ColumnSource;
import dev.silt.engine.join.JoinBuild;
import dev.silt.engine.pipeline.Chunk;
import dev.silt.engine.pipeline.Operator;
import dev.silt.engine.pipeline.Relay;
import dev.silt.engine.pipeline.Sink;
import dev.silt.engine.pipeline.Worker;
import dev.silt.engine.plan.JoinType;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A semi, anti or mark join whose right side comes a block at a time. A left row leaves at its first match. The others
 * go back to disk, those for which IN has been unknown apart from the rest.
 */
final class Sieve implements AutoCloseable {
    private final Spills spills;
    private final JoinType type;
    private final RowShape shape;
    private final Sink output;
    private Spool unmatched;
    private Spool unknown;
    private List<Spools> files = List.of();

    Sieve(Spills spills, JoinType type, Spool left, Sink output) {
        this.spills = spills;
        this.type = type;
        this.output = output;
        shape = left.shape();
        unmatched = left;
        unknown = left.only(List.of());
    }

    /** The block is built as a mark join. */
    void pass(JoinBuild block) {
        try (SpoolWriter stillUnmatched = new SpoolWriter(spills, shape, Partitioner.NONE);
                SpoolWriter stillUnknown = new SpoolWriter(spills, shape, Partitioner.NONE)) {
            unmatched.into(block.probe(worker -> new Sorter(worker, stillUnmatched, stillUnknown)));
            unknown.into(block.probe(worker -> new Sorter(worker, stillUnknown, stillUnknown)));
            close();
            files = List.of(stillUnmatched.finish(), stillUnknown.finish());
            unmatched = files.getFirst().whole();
            unknown = files.getLast().whole();
        }
    }

    void finish() {
        if (type != JoinType.SEMI) {
            unmatched.into(marking(false));
            unknown.into(marking(null));
        }
    }

    @Override
    public void close() {
        files.forEach(Spools::close);
    }

    private Sink marking(@Nullable Boolean mark) {
        ValueVector value = Values.single(DataType.BOOLEAN, mark);
        return worker -> new Relay(output.open(worker)) {
            private final Int64Vector marks = new Int64Vector(0);

            @Override
            public void push(Chunk chunk) {
                marks.fill(value, 0, chunk.selection().size());
                emit(new View(index -> index == shape.types().size() ? marks : chunk.column(index), chunk.selection()));
            }
        };
    }

    private record View(ColumnSource source, Selection selection) implements Chunk {
        @Override
        public ValueVector column(int index) {
            return source.column(index);
        }
    }

    private final class Sorter extends Relay {
        private final Operator ifFalse;
        private final Operator ifUnknown;
        private final Selection some = new Selection();

        Sorter(Worker worker, Sink ifFalse, Sink ifUnknown) {
            super(output.open(worker));
            this.ifFalse = ifFalse.open(worker);
            this.ifUnknown = ifUnknown.open(worker);
        }

        @Override
        public void push(Chunk chunk) {
            Chunk view = new View(chunk, some);
            if (select(chunk, false, 0)) {
                ifFalse.push(view);
            }
            if (type == JoinType.MARK && select(chunk, true, 0)) {
                ifUnknown.push(view);
            }
            if (type != JoinType.ANTI && select(chunk, false, 1)) {
                emit(view);
            }
        }

        private boolean select(Chunk chunk, boolean isNull, long value) {
            Int64Vector marks = (Int64Vector) chunk.column(shape.types().size());
            int[] rows = chunk.selection().rows();
            some.selectNone(chunk.selection().size());
            int count = 0;
            for (int i = 0; i < chunk.selection().count(); i++) {
                if (marks.isNull(rows[i]) ? isNull : !isNull && marks.get(rows[i]) == value) {
                    some.rowBuffer()[count++] = rows[i];
                }
            }
            some.rowsChanged(count);
            return count > 0;
        }
    }
}
