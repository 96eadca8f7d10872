package dev.silt.engine.database;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The plain model of a table: a map from key to row, where a row maps column ids to boxed values. */
final class ModelTable {
    /** Columns that are missing from the values are absent. */
    record Change(ChangeKind kind, Map<Integer, Object> values) {}

    TableSchema schema;
    final Map<List<Object>, Map<Integer, Object>> rows = new HashMap<>();

    ModelTable(TableSchema schema) {
        this.schema = schema;
    }

    ModelTable copy() {
        ModelTable copy = new ModelTable(schema);
        copy.rows.putAll(rows);
        return copy;
    }

    List<Object> keyOf(Map<Integer, Object> values) {
        return project(values, schema.keyColumns());
    }

    /** Returns null if the change is rejected, and otherwise whether it had an effect. */
    Boolean apply(Change change) {
        List<Object> key = keyOf(change.values());
        Map<Integer, Object> old = rows.get(key);
        ChangeKind kind = change.kind();
        if (kind == ChangeKind.DELETE) {
            return rows.remove(key) != null;
        }
        boolean fromScratch = kind != ChangeKind.UPDATE && (kind != ChangeKind.UPSERT || old == null);
        Map<Integer, Object> row = new HashMap<>(fromScratch || old == null ? Map.of() : old);
        for (Column column : schema.storedColumns()) {
            if (change.values().containsKey(column.id())) {
                row.put(column.id(), change.values().get(column.id()));
            } else if (fromScratch) {
                row.put(column.id(), Values.read(column.type(), column.defaultValue(), 0));
            }
            if (!column.nullable() && row.containsKey(column.id()) && row.get(column.id()) == null) {
                return null;
            }
        }
        if (old != null && kind == ChangeKind.INSERT) {
            return null;
        }
        if (kind == (old == null ? ChangeKind.UPDATE : ChangeKind.INSERT_IF_ABSENT)) {
            return false;
        }
        rows.put(key, row);
        return true;
    }

    void addColumn(TableSchema altered) {
        schema = altered;
        Column added = altered.columns().getLast();
        rows.replaceAll((_, old) -> {
            Map<Integer, Object> row = new HashMap<>(old);
            row.put(added.id(), Values.read(added.type(), added.defaultValue(), 0));
            return row;
        });
    }

    /** Some columns of all rows, in sort order. */
    List<List<Object>> sorted(List<Column> columns) {
        Comparator<Map<Integer, Object>> order = (_, _) -> 0;
        for (Column column : schema.sortColumns()) {
            order = order.thenComparing(row -> row.get(column.id()), ModelTable::compare);
        }
        return rows.values().stream()
                .sorted(order)
                .map(row -> project(row, columns))
                .toList();
    }

    @SuppressWarnings("unchecked") // Both values come from one column.
    static int compare(Object left, Object right) {
        if (left == null || right == null) {
            return Boolean.compare(left == null, right == null);
        }
        return ((Comparable<Object>) left).compareTo(right);
    }

    static List<Object> project(Map<Integer, Object> row, List<Column> columns) {
        List<Object> values = new ArrayList<>();
        columns.forEach(column -> values.add(row.get(column.id())));
        return values;
    }
}
