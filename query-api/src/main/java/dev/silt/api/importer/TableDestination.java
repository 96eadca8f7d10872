package dev.silt.api.importer;

import dev.silt.api.input.Destination;
import dev.silt.engine.database.BulkLoad;
import dev.silt.engine.database.Transaction;
import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.pipeline.Cancellation;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.Names;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.Table;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.catalog.View;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table of one import, inside its transaction. */
final class TableDestination implements Destination {
    private final Transaction transaction;
    private final String name;
    private final List<String> primaryKey;
    private final Cancellation cancellation;
    private final ImportMemory.Share memory;
    private final @Nullable TableSchema existing;
    private final List<String> notes = new ArrayList<>();
    private List<Column> created = List.of();
    private @Nullable BulkLoad load;
    private long rows;

    TableDestination(Transaction transaction, ImportRequest request, ImportMemory.Share memory) {
        this.transaction = transaction;
        this.memory = memory;
        name = request.table();
        primaryKey = request.primaryKey();
        cancellation = request.cancellation();
        if (!TableNames.schema(name).equals(TableNames.USER_SCHEMA)) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "nothing can be imported into a system table");
        } else if (transaction.properties(View.NAMESPACE).containsKey(Names.fold(name))) {
            throw new SiltException(ErrorCode.INVALID_REQUEST, "\"%s\" is a view: import into a table".formatted(name));
        }
        Table table = transaction.findTable(name);
        existing = table == null ? null : table.schema();
        if (existing != null && !primaryKey.isEmpty() && !hasRequestedKey(existing)) {
            throw new SiltException(
                    ErrorCode.INVALID_OPTION,
                    "table \"%s\" exists with another primary key, or none: leave the key option out".formatted(name));
        }
    }

    @Override
    public @Nullable TableSchema existing() {
        return existing;
    }

    @Override
    public TableSchema create(List<Column> columns) {
        TableSchema schema = transaction
                .createTable(TableSchema.create(name, columns, primaryKey, List.of()))
                .schema();
        created = schema.columns();
        return schema;
    }

    @Override
    public void add(ChangeBatch batch) {
        checkCancelled();
        if (batch.size() > 0) {
            if (load == null) {
                load = transaction.load(name);
            }
            load.add(batch);
            rows += batch.size();
        }
    }

    @Override
    public void note(String text) {
        notes.add(text);
    }

    @Override
    public void checkCancelled() {
        cancellation.check();
    }

    @Override
    public void reserve(long bytes) {
        memory.growTo(bytes);
    }

    ImportResult commit(ImportResult.Reading reading) {
        if (load != null) {
            load.finish();
        }
        if (!created.isEmpty()) {
            long replaced = rows - transaction.table(name).rowCount();
            if (replaced > 0) {
                note("later rows with the same key replaced %d of the file's rows".formatted(replaced));
            }
        }
        checkCancelled();
        transaction.commit();
        return new ImportResult(rows, reading, created, List.copyOf(notes));
    }

    private boolean hasRequestedKey(TableSchema schema) {
        return schema.primaryKey().stream()
                .map(id -> Names.fold(schema.column(id).name()))
                .toList()
                .equals(primaryKey.stream().map(Names::fold).toList());
    }
}
