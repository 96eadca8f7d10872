package dev.silt.engine.aggregate;

import dev.silt.engine.pipeline.LazyChunk;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueVector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Some groups as rows: their keys, then the results of their calls. */
final class GroupChunk extends LazyChunk {
    private final Selection all = new Selection();
    private final int[] groups = new int[Batch.CAPACITY];
    private final long[] scratch = new long[Batch.CAPACITY];
    private @Nullable Groups source;

    GroupChunk(GroupShape shape) {
        super(shape.outputTypes);
    }

    /** Becomes the groups from {@code from} up to {@code to}, or as many of the first as fit. */
    GroupChunk selectRange(Groups of, int from, int to) {
        int count = Math.min(to - from, Batch.CAPACITY);
        for (int i = 0; i < count; i++) {
            groups[i] = from + i;
        }
        return begin(of, count);
    }

    /** Becomes the groups {@code list[from..to)}, or as many of the first as fit. */
    GroupChunk selectListed(Groups of, int[] list, int from, int to) {
        int count = Math.min(to - from, Batch.CAPACITY);
        System.arraycopy(list, from, groups, 0, count);
        return begin(of, count);
    }

    private GroupChunk begin(Groups of, int count) {
        source = of;
        all.selectAll(count);
        begin(all);
        return this;
    }

    Groups source() {
        return Objects.requireNonNull(source);
    }

    int[] groups() {
        return groups;
    }

    @Override
    protected ValueVector load(int index) {
        ValueVector target = buffer(index);
        source().read(index, groups, all.size(), scratch, target);
        return target;
    }
}
