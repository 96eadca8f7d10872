package dev.silt.server.node;

import static dev.silt.engine.type.DataType.BIGINT;
import static dev.silt.engine.type.DataType.DOUBLE;
import static dev.silt.engine.type.DataType.INTEGER;
import static dev.silt.engine.type.DataType.TIMESTAMPTZ;
import static dev.silt.engine.type.DataType.VARCHAR;

import dev.silt.checkpointer.CheckpointHistory;
import dev.silt.checkpointer.CheckpointHistory.Step;
import dev.silt.engine.database.Database;
import dev.silt.engine.database.Snapshot;
import dev.silt.engine.storage.DataFile;
import dev.silt.engine.storage.RowGroup;
import dev.silt.engine.table.LayeredRows;
import dev.silt.engine.table.Segment;
import dev.silt.engine.table.Table;
import dev.silt.sql.catalog.TableNames;
import dev.silt.sql.spi.SystemTable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code system.row_groups} and {@code system.checkpoints}. Neither reads a block. */
final class StorageTables {
    private record Group(String table, int position, RowGroup stored, long pendingChanges) {
        @Nullable
        Long newestFile() {
            return stored.files().stream()
                    .map(DataFile::number)
                    .max(Long::compare)
                    .orElse(null);
        }
    }

    private static final List<SystemColumn<Group>> ROW_GROUPS = List.of(
            new SystemColumn<>("table_name", VARCHAR, Group::table),
            new SystemColumn<>("position", INTEGER, Group::position),
            new SystemColumn<>("stored_rows", BIGINT, group -> (long) group.stored.rowCount()),
            new SystemColumn<>("pending_changes", BIGINT, Group::pendingChanges),
            new SystemColumn<>("bytes_on_disk", BIGINT, group -> group.stored.bytesOnDisk()),
            new SystemColumn<>("newest_file", BIGINT, Group::newestFile));
    private static final List<SystemColumn<Step>> CHECKPOINTS = List.of(
            new SystemColumn<>("id", BIGINT, Step::id),
            new SystemColumn<>("finished_at", TIMESTAMPTZ, Step::finishedAt),
            new SystemColumn<>("step", VARCHAR, Step::kind),
            new SystemColumn<>("table_name", VARCHAR, Step::table),
            new SystemColumn<>("cause", VARCHAR, Step::cause),
            new SystemColumn<>("row_groups", BIGINT, Step::rowGroups),
            new SystemColumn<>("changes", BIGINT, Step::changes),
            new SystemColumn<>("bytes_written", BIGINT, Step::bytes),
            new SystemColumn<>("elapsed_ms", DOUBLE, step -> Math.round((double) step.nanos() / 1000) / 1000.0));

    private StorageTables() {}

    static List<SystemTable> of(Database database, CheckpointHistory history) {
        return List.of(
                SystemColumn.table("system.row_groups", ROW_GROUPS, () -> groups(database)),
                SystemColumn.table(
                        "system.checkpoints",
                        CHECKPOINTS,
                        () -> history.steps().stream()
                                .filter(step -> step.table() == null || isUsers(step.table()))
                                .toList()));
    }

    private static List<Group> groups(Database database) {
        List<Group> groups = new ArrayList<>();
        try (Snapshot snapshot = database.snapshot()) {
            for (Table table : snapshot.tables()) {
                if (isUsers(table.schema().name())) {
                    addGroups(table.schema().name(), table.rows(), groups);
                }
            }
        }
        return groups;
    }

    private static void addGroups(String table, LayeredRows rows, List<Group> groups) {
        for (int index = 0; index < rows.segments().size(); index++) {
            Segment segment = rows.segments().get(index);
            long pending = (long) segment.slice().entryCount() + rows.writeEntries(index);
            if (pending > 0 || segment.group().rowCount() > 0) {
                groups.add(new Group(table, index + 1, segment.group(), pending));
            }
        }
    }

    private static boolean isUsers(String table) {
        return TableNames.schema(table).equals(TableNames.USER_SCHEMA);
    }
}
