package dev.silt.sql.bind;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import java.util.List;

/**
 * How the rows of an INSERT, UPDATE or DELETE change a table.
 *
 * @param columns what each row holds, after the leading values that its mode names
 */
public record Change(Mode mode, TableSchema table, List<Column> columns) {
    /** What a row means. */
    public enum Mode {
        INSERT,
        INSERT_IF_ABSENT,
        UPDATE,
        DELETE,
        /** An update of the primary key. The row's old key comes first. */
        MOVE,
        /** ON CONFLICT DO UPDATE. First come whether the key exists, and how many times the statement has named it. */
        MERGE
    }

    public String command() {
        return switch (mode) {
            case INSERT, INSERT_IF_ABSENT, MERGE -> "INSERT";
            case UPDATE, MOVE -> "UPDATE";
            case DELETE -> "DELETE";
        };
    }
}
