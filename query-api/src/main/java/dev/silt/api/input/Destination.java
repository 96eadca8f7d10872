package dev.silt.api.input;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The table that a reader fills. All calls come from the import's own thread. */
public interface Destination {
    /** Null if there is no such table yet: the reader must then {@link #create} it. */
    @Nullable
    TableSchema existing();

    TableSchema create(List<Column> columns);

    /** The batch may be reused as soon as this returns. */
    void add(ChangeBatch batch);

    /** Tells the user of a choice that they may not expect. */
    void note(String text);

    /** Fails if the import has been cancelled. For stretches of work that add no rows. */
    void checkCancelled();

    /** Waits until this much of the heap is the import's, or fails if it never can be. Readers of text need not ask. */
    void reserve(long bytes);

    static SiltException noValues() {
        return new SiltException(
                ErrorCode.INVALID_REQUEST,
                "the file has no values that tell the types of a new table: create the table first");
    }

    static ChangeKind kindFor(TableSchema schema) {
        return schema.isKeyless() ? ChangeKind.INSERT : ChangeKind.UPSERT;
    }
}
