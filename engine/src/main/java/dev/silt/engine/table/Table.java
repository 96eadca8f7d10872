package dev.silt.engine.table;

import dev.silt.engine.pdt.DeltaTree;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One immutable version of a table. Its first <em>part</em> is its rows. Where the clustering has columns outside the
 * primary key, a second part is the index: each row's sort columns, sorted on the primary key.
 */
public final class Table {
    /** A table after a batch, and how many of the batch's rows had an effect. */
    public record Applied(Table table, long changedRows) {}

    private final long id;
    private final TableSchema schema;
    private final List<LayeredRows> parts;
    // Shared by all versions, so that concurrent transactions never draw the same key.
    private final AtomicLong nextRowKey;

    private Table(long id, TableSchema schema, List<LayeredRows> parts, AtomicLong nextRowKey) {
        this.id = id;
        this.schema = schema;
        this.parts = List.copyOf(parts);
        this.nextRowKey = nextRowKey;
    }

    public static Table empty(long id, TableSchema schema) {
        return new Table(id, schema, emptyParts(schema), new AtomicLong());
    }

    /** Whether values of one type can be read as the other without being rewritten. */
    public static boolean storesAlike(DataType first, DataType second) {
        return first.layout() == second.layout()
                && first.scale() == second.scale()
                && (first.kind() == second.kind() || (first.isNumeric() && second.isNumeric()));
    }

    public long id() {
        return id;
    }

    public TableSchema schema() {
        return schema;
    }

    public List<LayeredRows> parts() {
        return parts;
    }

    public LayeredRows rows() {
        return parts.getFirst();
    }

    public long rowCount() {
        return rows().rowCount();
    }

    public int rowGroupCount() {
        return rows().groups().size();
    }

    public Stream<DataFile> files() {
        return parts.stream().flatMap(part -> part.groups().stream()).flatMap(group -> group.files().stream());
    }

    public long bytesOnDisk() {
        return files().mapToLong(DataFile::bytes).sum();
    }

    /** Rows with an entry in some layer, counted once per layer. */
    public long pendingChanges() {
        return rows().pendingChanges();
    }

    /** Covers every current value of a column, pending ones too. It may be wider than they are. */
    public ValueRange range(Column column) {
        return ColumnSummaries.range(rows(), column);
    }

    public long distinctEstimate(Column column) {
        return schema.keyColumns().size() == 1 && schema.keyColumns().getFirst().id() == column.id()
                ? rowCount()
                : ColumnSummaries.distinctEstimate(rows(), column);
    }

    /** Finds rows by primary key, given a vector for each of the schema's key columns. */
    public Lookup lookup(ValueVector[] keys, List<Column> wanted) {
        return Lookup.byPrimaryKey(this, keys, wanted);
    }

    /** Turns changes by key into changes by position, and adds them to the trans layer. */
    public Applied apply(BoundBatch batch, RejectionHandler rejections) {
        LayeredRows index = index();
        NetChanges changes = new NetChanges(batch, index == null ? rows() : index, rejections);
        if (changes.count() == 0) {
            return new Applied(this, changes.effectiveRows());
        }
        if (index == null) {
            return new Applied(withPart(0, rows().withStatement(delta(batch, changes))), changes.effectiveRows());
        }
        IndexedChanges placed = new IndexedChanges(rows(), index, batch, changes);
        List<LayeredRows> changed =
                List.of(rows().withStatement(placed.rowsDelta()), index.withStatement(placed.indexDelta()));
        return new Applied(new Table(id, schema, changed, nextRowKey), changes.effectiveRows());
    }

    /** The same rows under a schema with the same key and clustering, whose columns are stored alike. */
    public Table withSchema(TableSchema altered) {
        List<LayeredRows> models = emptyParts(altered);
        List<LayeredRows> renamed = new ArrayList<>();
        for (int part = 0; part < parts.size(); part++) {
            LayeredRows model = models.get(part);
            renamed.add(parts.get(part).withColumns(model.columns(), model.sortColumns()));
        }
        return new Table(id, altered, renamed, nextRowKey);
    }

    /** This table without rows, under any schema. */
    public Table emptied(TableSchema altered) {
        return new Table(id, altered, emptyParts(altered), nextRowKey);
    }

    public Table withPart(int part, LayeredRows changed) {
        List<LayeredRows> replaced = new ArrayList<>(parts);
        replaced.set(part, changed);
        return new Table(id, schema, replaced, nextRowKey);
    }

    public Table withEachPart(UnaryOperator<LayeredRows> change) {
        return new Table(id, schema, parts.stream().map(change).toList(), nextRowKey);
    }

    /** The same rows, with every committed change in the slice of its row group. */
    public Table withChangesSliced() {
        return withPart(0, rows().withWritePropagated());
    }

    /** For reading only: the rows of some segments. A key that the index finds elsewhere is then missing. */
    public Table withOnlySegments(int from, int to) {
        if (!rows().write().isEmpty() || !rows().trans().isEmpty()) {
            throw new IllegalStateException("the changes above the read layer would be lost");
        }
        return withPart(0, rows().withOnly(rows().segments().subList(from, to)));
    }

    /** The least hidden key that has not been drawn. */
    public long nextRowKey() {
        return nextRowKey.get();
    }

    public void skipRowKeysBelow(long next) {
        nextRowKey.accumulateAndGet(next, Math::max);
    }

    long drawRowKeys(int count) {
        return nextRowKey.getAndAdd(count);
    }

    @Nullable
    LayeredRows index() {
        return parts.size() > 1 ? parts.get(1) : null;
    }

    private DeltaTree delta(BoundBatch batch, NetChanges changes) {
        EntryWriter entries = new EntryWriter(rows(), batch, changes);
        ValueVector[] keys = batch.vectorsOf(rows().sortColumns());
        for (int change = 0; change < changes.count(); change++) {
            switch (changes.kind(change)) {
                case INSERT -> entries.insert(changes.rid(change), change);
                case DELETE -> entries.delete(changes.rid(change), keys, changes.lastRow(change));
                case MODIFY -> entries.modify(changes.rid(change), change);
            }
        }
        return entries.build();
    }

    private static List<LayeredRows> emptyParts(TableSchema schema) {
        List<Column> sortColumns = schema.sortColumns();
        LayeredRows rows = LayeredRows.empty(schema.storedColumns(), sortColumns);
        return sortColumns.size() == schema.keyColumns().size()
                ? List.of(rows)
                : List.of(rows, LayeredRows.empty(sortColumns, schema.keyColumns()));
    }
}
