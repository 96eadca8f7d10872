package dev.silt.sql.parse;

import dev.silt.engine.type.DataType;
import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A parsed statement. Queries and expressions inside it are Calcite's syntax trees. */
public sealed interface Statement {
    /** A statement that has a plan. */
    sealed interface Planned extends Statement {}

    /** A statement that changes tables' or views' definitions. */
    sealed interface Definition extends Statement {}

    record Query(SqlNode query) implements Planned {}

    /** Without a query, it inserts one row of defaults. */
    record Insert(
            Target target,
            List<SqlIdentifier> columns,
            @Nullable SqlNode query,
            @Nullable OnConflict onConflict) implements Planned {}

    record Update(
            Target target,
            List<Assignment> assignments,
            @Nullable SqlNode from,
            @Nullable SqlNode where) implements Planned {}

    record Delete(
            Target target,
            @Nullable SqlNode using,
            @Nullable SqlNode where) implements Planned {}

    /** The table that a statement changes, and the WITH queries before the statement. */
    record Target(SqlIdentifier table, String alias, List<SqlNode> with) {}

    record Assignment(SqlIdentifier column, SqlNode value) {}

    /** Without assignments, it is DO NOTHING. */
    record OnConflict(
            List<SqlIdentifier> key,
            List<Assignment> assignments,
            @Nullable SqlNode where) {}

    record Explain(Planned statement, boolean analyze) implements Statement {}

    record ColumnDefinition(
            SqlIdentifier name,
            DataType type,
            boolean notNull,
            @Nullable SqlNode defaultValue) {}

    /** With a query, the columns come from it, under {@code columnNames} where given. */
    record CreateTable(
            SqlIdentifier name,
            boolean ifAbsent,
            List<ColumnDefinition> columns,
            List<String> columnNames,
            List<String> primaryKey,
            List<String> clustering,
            @Nullable SqlNode query,
            boolean withData)
            implements Definition {}

    record CreateView(
            SqlIdentifier name, boolean replace, boolean ifAbsent, List<String> columnNames, SqlNode query, String text)
            implements Definition {}

    record Drop(boolean views, List<SqlIdentifier> names, boolean ifPresent, boolean cascade) implements Definition {}

    record Truncate(List<SqlIdentifier> tables) implements Definition {}

    record AlterTable(SqlIdentifier table, boolean ifPresent, List<Alteration> alterations) implements Definition {}

    /** One action of ALTER TABLE. */
    sealed interface Alteration {}

    record AddColumn(ColumnDefinition column, boolean ifAbsent) implements Alteration {}

    record DropColumn(SqlIdentifier column, boolean ifPresent) implements Alteration {}

    record RenameColumn(SqlIdentifier column, String newName) implements Alteration {}

    record RenameTable(SqlIdentifier newName) implements Alteration {}

    record ChangeType(
            SqlIdentifier column, DataType type, @Nullable SqlNode using) implements Alteration {}

    record ChangeDefault(SqlIdentifier column, @Nullable SqlNode value) implements Alteration {}

    record ChangeNullable(SqlIdentifier column, boolean nullable) implements Alteration {}

    record CreateSource(
            String name, boolean ifAbsent, @Nullable SqlIdentifier table, Map<String, String> options)
            implements Statement {}

    /** The position is empty except for RESET. */
    record AlterSource(String name, boolean ifPresent, SourceAction action, String position) implements Statement {}

    enum SourceAction {
        PAUSE,
        RESUME,
        RESET,
        RETRY,
        DROP
    }

    record Checkpoint(@Nullable SqlIdentifier table) implements Statement {}

    /** Its modes are settings for the length of the transaction. */
    record Begin(String command, List<SettingChange> modes) implements Statement {}

    record EndTransaction(boolean commit) implements Statement {}

    record ChangeSettings(String command, List<SettingChange> changes) implements Statement {}

    /**
     * A null value restores the default, and the name {@code all} stands for every setting.
     *
     * @param local whether it ends with the transaction
     */
    record SettingChange(String name, @Nullable String value, boolean local) {}

    /**
     * What connection pools send between users.
     *
     * @param prepared the prepared statement to drop, if any; the empty name stands for all
     */
    record Release(String command, @Nullable String prepared, boolean portals, boolean settings) implements Statement {}

    record ShowSetting(String name) implements Statement {}

    record Describe(SqlIdentifier table) implements Statement {}

    /** A statement that asks for what Silt does by itself, such as ANALYZE. */
    record Unneeded(String command) implements Statement {}
}
