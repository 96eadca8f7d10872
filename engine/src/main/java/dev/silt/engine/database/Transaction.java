package dev.silt.engine.database;

import dev.silt.engine.catalog.Catalog;
import dev.silt.engine.catalog.Commit;
import dev.silt.engine.catalog.TableChange;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.rewrite.Alterations;
import dev.silt.engine.rewrite.Rewriter;
import dev.silt.engine.rewrite.TableFiller;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.table.BoundBatch;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.RejectionHandler;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.ValueVector;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot with private changes on top, for one thread at a time. A method that fails changes nothing. Closing it
 * without {@link #commit} rolls it back.
 */
public final class Transaction extends ReadView {
    /** What the transaction began with, and what others have committed since. */
    record Base(Catalog catalog, Backlog backlog) {}

    private static final long MAX_PRIVATE_BYTES = 512L << 20;

    /** Each commit copies the map of them. */
    private static final int MAX_TABLES = 10_000;

    private final Database database;
    private final Set<Long> touchedTables = new TreeSet<>();
    private final Set<Long> replacedTables = new HashSet<>();
    private final Map<List<String>, Commit.Property> properties = new LinkedHashMap<>();
    private final List<Commit.Property> unappliedProperties = new ArrayList<>();
    private final List<DataFile> writtenFiles = new ArrayList<>();
    private final Pin pin;
    private @Nullable Base base;
    private Catalog catalog;

    Transaction(Database database, Base base, Pin pin) {
        this.database = database;
        this.pin = pin;
        this.base = base;
        catalog = base.catalog();
    }

    public Table createTable(TableSchema schema) {
        if (catalog().tables().size() >= MAX_TABLES && !schema.name().startsWith("system.")) {
            throw new SiltException(
                    ErrorCode.LIMIT_EXCEEDED, "a database can have at most %d tables: drop some".formatted(MAX_TABLES));
        }
        Table table = Table.empty(database.nextTableId(), schema);
        put(table);
        return table;
    }

    public void dropTable(String name) {
        long id = table(name).id();
        catalog = catalog().without(id);
        touchedTables.add(id);
    }

    /** Renames the table, or adds, drops or changes columns, without rewriting anything. */
    public void alterTable(String name, TableSchema altered) {
        put(Alterations.withSchema(table(name), altered));
    }

    /**
     * Gives a column another type. Unless the new type holds the stored values as they are, the table is rewritten.
     *
     * @param convert turns all rows of a vector into the new type, or fails
     */
    public void changeColumnType(String name, Column column, DataType type, UnaryOperator<ValueVector> convert) {
        Table table = table(name);
        if (Alterations.holdsAsStored(type, column.type())) {
            put(table.withSchema(table.schema().withColumnChanged(Alterations.retyped(column, type, value -> value))));
        } else {
            replaceRows(Alterations.withColumnConverted(table, column, type, convert, this::fillerFor));
        }
    }

    public void truncate(String name) {
        Table table = table(name);
        replaceRows(table.emptied(table.schema()));
    }

    /** Applies changes in order, and returns how many had an effect. One that breaks a constraint fails them all. */
    public long apply(String name, ChangeBatch batch) {
        return apply(name, batch, RejectionHandler.FAIL);
    }

    public long apply(String name, ChangeBatch batch, RejectionHandler rejections) {
        Table table = table(name);
        Table.Applied applied = table.apply(new BoundBatch(table, batch), rejections);
        Table changed = applied.table();
        List<Table> others = touchedTables.stream()
                .filter(id -> id != changed.id())
                .map(catalog::find)
                .filter(Objects::nonNull)
                .toList();
        if (transBytes(changed)
                        + others.stream().mapToLong(Transaction::transBytes).sum()
                <= privateBudgetBytes()) {
            put(changed);
        } else {
            // Too much for memory and for one log record: the transaction makes its own copy of the changed groups.
            Table largest = others.stream()
                    .filter(other -> transBytes(other) > transBytes(changed))
                    .max(Comparator.comparingLong(Transaction::transBytes))
                    .orElse(changed);
            Table written = largest.withEachPart(rewriter()::rewriteChanged);
            put(changed);
            replaceRows(written);
        }
        return applied.changedRows();
    }

    public BulkLoad load(String name) {
        Table table = table(name);
        return new BulkLoad(this, name, table.rowCount() == 0 ? fillerFor(table.emptied(table.schema())) : null);
    }

    /** What it sees now, whatever it changes later: for a statement that reads while it writes. */
    public ReadView frozen() {
        return new FrozenView(catalog());
    }

    public void putProperty(String namespace, String key, String value) {
        change(new Commit.Property(namespace, key, value));
    }

    public void removeProperty(String namespace, String key) {
        change(new Commit.Property(namespace, key, null));
    }

    /** Makes the changes durable and visible, or fails and discards them. Either way the transaction is closed. */
    public void commit() {
        try {
            database.commit(changes(), base(), pin);
        } finally {
            close();
        }
    }

    @Override
    public void close() {
        if (base != null) {
            database.forget(base.backlog());
            pin.end();
            base = null;
            writtenFiles.forEach(DataFile::release);
        }
    }

    @Override
    synchronized Catalog catalog() {
        base();
        if (!unappliedProperties.isEmpty()) {
            catalog = catalog.with(unappliedProperties);
            unappliedProperties.clear();
        }
        return catalog;
    }

    void replaceRows(Table table) {
        put(table);
        replacedTables.add(table.id());
    }

    Commit changes() {
        List<TableChange> changes = new ArrayList<>();
        for (long id : touchedTables) {
            Table before = base().catalog().find(id);
            Table after = catalog.find(id);
            if (after == null) {
                if (before != null) {
                    changes.add(new TableChange.Drop(id));
                }
                continue;
            }
            boolean redefined = before == null || !Objects.equals(before.schema(), after.schema());
            TableChange.Write write = TableChange.Write.of(after, redefined, replacedTables.contains(id));
            if (write.isStructural() || write.hasEntries()) {
                changes.add(write);
            }
        }
        return new Commit(changes, List.copyOf(properties.values()));
    }

    private Base base() {
        if (base == null) {
            throw new SiltException(ErrorCode.INVALID_TRANSACTION_STATE, "the transaction has ended");
        }
        pin.checkValid();
        return base;
    }

    private void put(Table table) {
        catalog = catalog().with(table);
        touchedTables.add(table.id());
    }

    private void change(Commit.Property property) {
        properties.put(property.name(), property);
        unappliedProperties.add(property);
    }

    private static long transBytes(Table table) {
        return table.parts().stream()
                .mapToLong(part -> part.trans().retainedBytes())
                .sum();
    }

    private TableFiller fillerFor(Table empty) {
        return new TableFiller(empty, rewriter(), privateBudgetBytes());
    }

    private Rewriter rewriter() {
        return new Rewriter(database.store(), database.options().rowGroupRows(), writtenFiles::add);
    }

    private long privateBudgetBytes() {
        return Math.min(MAX_PRIVATE_BYTES, database.options().deltaBytes() / 2);
    }
}
