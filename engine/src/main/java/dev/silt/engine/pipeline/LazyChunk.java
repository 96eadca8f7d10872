package dev.silt.engine.pipeline;

import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A chunk that its producer uses again and again, and that makes each column at most once per use. */
public abstract class LazyChunk implements Chunk {
    private final List<DataType> types;
    private final @Nullable ValueVector[] loaded;
    private final @Nullable ValueVector[] buffers;
    private @Nullable Selection selection;

    protected LazyChunk(List<DataType> types) {
        this.types = types;
        loaded = new ValueVector[types.size()];
        buffers = new ValueVector[types.size()];
    }

    /** Forgets the columns, and stands for the rows of this selection from now on. */
    public final void begin(Selection rows) {
        selection = rows;
        Arrays.fill(loaded, null);
    }

    @Override
    public final Selection selection() {
        Selection rows = selection;
        if (rows == null) {
            throw new IllegalStateException("the chunk has no rows yet");
        }
        return rows;
    }

    @Override
    public final ValueVector column(int index) {
        ValueVector column = loaded[index];
        if (column == null) {
            column = load(index);
            loaded[index] = column;
        }
        return column;
    }

    protected abstract ValueVector load(int index);

    /** A vector to make this column in. */
    protected final ValueVector buffer(int index) {
        ValueVector buffer = buffers[index];
        if (buffer == null) {
            buffer = ValueVector.create(types.get(index).layout(), selection().size());
            buffers[index] = buffer;
        }
        return buffer;
    }

    /** This column with NULL in every row. */
    protected final ValueVector nulls(int index) {
        ValueVector none = ValueVector.create(types.get(index).layout(), 1);
        none.appendNull();
        ValueVector column = buffer(index);
        column.fill(none, 0, selection().size());
        return column;
    }
}
