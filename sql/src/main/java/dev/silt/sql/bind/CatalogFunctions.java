package dev.silt.sql.bind;

import dev.silt.engine.expression.Expression;
import dev.silt.engine.function.Coercion;
import dev.silt.engine.kernel.CastMode;
import dev.silt.engine.kernel.Row;
import dev.silt.engine.kernel.RowFunction;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.sql.catalog.PostgresType;
import dev.silt.sql.catalog.Relations;
import dev.silt.sql.catalog.Relations.Entry;
import dev.silt.sql.parse.FunctionCall;
import dev.silt.sql.parse.Identifiers;
import java.util.List;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Binds the functions with which PostgreSQL's clients read its catalog. */
final class CatalogFunctions {
    private static final List<String> SIZE_UNITS = List.of("bytes", "kB", "MB", "GB", "TB", "PB");
    private static final int UTF8 = 6;

    private final ExpressionBinder binder;
    private final FunctionCall call;

    CatalogFunctions(ExpressionBinder binder, FunctionCall call) {
        this.binder = binder;
        this.call = call;
    }

    /** Null if there is no such function. */
    @Nullable
    Expression bind() {
        return switch (call.name()) {
            case "quote_ident" ->
                define(DataType.VARCHAR, row -> row.setString(Identifiers.quote(row.getString(0))), text(1, 1));
            case "format_type" -> formatType();
            // A default is stored as its text.
            case "pg_get_expr" -> text(2, 3);
            case "pg_get_userbyid" ->
                name(
                        oid(1, 1),
                        oid -> oid == Relations.OWNER_OID ? Relations.OWNER : "unknown (OID=%d)".formatted(oid));
            case "pg_encoding_to_char" -> name(oid(1, 1), encoding -> encoding == UTF8 ? "UTF8" : "");
            case "pg_size_pretty" -> name(oid(1, 1), CatalogFunctions::prettySize);
            case "obj_description", "col_description", "shobj_description" -> {
                RowCalls.requireArguments(call, 1, 2);
                call.getOperandList().forEach(binder::comparable);
                yield new Expression.Literal(DataType.VARCHAR, null);
            }
            case "pg_is_in_recovery" -> {
                RowCalls.requireArguments(call, 0, 0);
                yield Expression.FALSE;
            }
            case "pg_type_is_visible" -> new Expression.Not(new Expression.IsNull(oid(1, 1)));
            case "pg_table_is_visible" ->
                ofRelation(DataType.BOOLEAN, 1, (entry, row) -> row.setBoolean(entry.isVisible()));
            case "pg_table_size", "pg_relation_size", "pg_total_relation_size" ->
                ofRelation(DataType.BIGINT, 1, (entry, row) -> row.setLong(bytesOnDisk(entry)));
            case "pg_get_viewdef" ->
                ofRelation(DataType.VARCHAR, 2, (entry, row) -> RowCalls.setText(row, entry.definition()));
            case "pg_get_constraintdef" ->
                ofRelation(DataType.VARCHAR, 2, (entry, row) -> RowCalls.setText(row, keyText(entry, "PRIMARY KEY")));
            case "pg_get_indexdef" -> indexDefinition();
            default -> ObjectNames.isCast(call) ? new ObjectNames(binder, call).name() : null;
        };
    }

    private Expression formatType() {
        Expression type = oid(2, 2);
        Expression modifier = new Expression.Coalesce(
                List.of(integer(1), new Expression.Literal(DataType.BIGINT, PostgresType.NO_MODIFIER)));
        return define(
                DataType.VARCHAR,
                row -> row.setString(
                        Objects.requireNonNullElse(PostgresType.format(row.getLong(0), row.getLong(1)), "???")),
                type,
                modifier);
    }

    private Expression indexDefinition() {
        Relations relations = binder.context.relations();
        Expression index = oid(1, 3);
        Expression column = call.getOperandList().size() > 1 ? integer(1) : new Expression.Literal(DataType.BIGINT, 0);
        RowFunction body = row -> {
            Entry entry = relations.find(row.getLong(0));
            long number = row.getLong(1);
            if (entry == null || entry.kind() != Relations.Kind.INDEX) {
                row.setNull();
            } else if (number == 0) {
                String start = "CREATE UNIQUE INDEX %s ON %s USING btree"
                        .formatted(Identifiers.quote(entry.name()), Identifiers.quote(entry.storedName()));
                RowCalls.setText(row, keyText(entry, start));
            } else {
                boolean exists = number > 0 && number <= entry.key().size();
                row.setString(
                        exists
                                ? Identifiers.quote(
                                        entry.key().get((int) number - 1).name())
                                : "");
            }
        };
        return define(DataType.VARCHAR, body, index, column);
    }

    /** The first argument is an OID or a name, and any other only asks for a layout. Without the relation, it is NULL. */
    private Expression ofRelation(DataType result, int mostArguments, BiConsumer<Entry, Row> body) {
        RowCalls.requireArguments(call, 1, mostArguments);
        Relations relations = binder.context.relations();
        Expression oid = ObjectNames.relation(binder, call.getOperandList().getFirst());
        RowFunction lookUp = row -> {
            Entry entry = relations.find(row.getLong(0));
            if (entry == null) {
                row.setNull();
            } else {
                body.accept(entry, row);
            }
        };
        return define(result, lookUp, oid);
    }

    private Expression name(Expression number, LongFunction<String> text) {
        return define(DataType.VARCHAR, row -> row.setString(text.apply(row.getLong(0))), number);
    }

    private Expression define(DataType result, RowFunction body, Expression... arguments) {
        return RowCalls.call(binder.context.function(call.name(), body), result, arguments);
    }

    private Expression oid(int leastArguments, int mostArguments) {
        RowCalls.requireArguments(call, leastArguments, mostArguments);
        return integer(0);
    }

    private Expression integer(int argument) {
        return Coercion.cast(
                binder.comparable(call.getOperandList().get(argument)), DataType.BIGINT, CastMode.ASSIGNMENT);
    }

    private Expression text(int leastArguments, int mostArguments) {
        RowCalls.requireArguments(call, leastArguments, mostArguments);
        return RowCalls.as(
                DataType.VARCHAR, binder.partial(call.getOperandList().getFirst()));
    }

    private static @Nullable String keyText(Entry entry, String start) {
        return entry.kind() != Relations.Kind.INDEX
                ? null
                : entry.key().stream()
                        .map(column -> Identifiers.quote(column.name()))
                        .collect(Collectors.joining(", ", start + " (", ")"));
    }

    private static long bytesOnDisk(Entry entry) {
        Table table = entry.table();
        return table == null || entry.kind() != Relations.Kind.TABLE ? 0 : table.bytesOnDisk();
    }

    /** In the largest unit of which there are ten, rounded. */
    private static String prettySize(long bytes) {
        int unit = 0;
        double size = Math.abs((double) bytes);
        for (; unit < SIZE_UNITS.size() - 1 && Math.round(size) >= 10 * 1024; unit++) {
            size /= 1024;
        }
        return Long.signum(bytes) * Math.round(size) + " " + SIZE_UNITS.get(unit);
    }
}
