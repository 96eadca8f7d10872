package dev.silt.engine.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.engine.codec.BlockStatistics;
import dev.silt.engine.scan.RangeFilter;
import dev.silt.engine.scan.ScanCursor;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.table.Lookup;
import dev.silt.engine.table.Table;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.Selection;
import dev.silt.engine.vector.ValueRange;
import dev.silt.engine.vector.ValueVector;
import dev.silt.engine.vector.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Compares every way of reading a table with the model. */
final class TableChecks {
    /** Passes one value, or only NULL. */
    record Equals(Column column, Object value) implements RangeFilter {
        @Override
        public boolean mayMatch(ValueRange range) {
            if (value == null) {
                return range.mayHaveNulls();
            }
            Object least = Values.read(column.type(), range.bounds(), ValueRange.MINIMUM);
            Object greatest = Values.read(column.type(), range.bounds(), ValueRange.MAXIMUM);
            return range.mayHaveValues()
                    && (least == null || ModelTable.compare(least, value) <= 0)
                    && ModelTable.compare(value, greatest) <= 0;
        }
    }

    private TableChecks() {}

    static void assertMatches(ReadView view, ModelTable model, Workload workload) {
        Table table = view.table(model.schema.name());
        List<Column> columns = model.schema.columns();
        List<List<Object>> expected = model.sorted(columns);
        assertThat(table.rowCount()).isEqualTo(expected.size());
        assertSame(rows(table, columns, List.of(), true), expected, true);
        assertSame(rows(table, columns, List.of(), false), expected, false);
        for (int slot = 0; slot < columns.size(); slot++) {
            int filtered = slot;
            Column column = columns.get(slot);
            Object value = expected.isEmpty() || workload.random.nextInt(4) == 0
                    ? workload.anyValue(column.type())
                    : expected.get(workload.random.nextInt(expected.size())).get(slot);
            Equals filter = new Equals(column, value);
            boolean ordered = workload.random.nextBoolean();
            List<List<Object>> matching = expected.stream()
                    .filter(row -> Objects.equals(row.get(filtered), value))
                    .toList();
            assertSame(rows(table, columns, List.of(filter), ordered), matching, ordered);
            assertThat(matching.isEmpty() || filter.mayMatch(table.range(column)))
                    .isTrue();
        }
        assertLookups(table, model, workload);
    }

    static List<List<Object>> rows(Table table, List<Column> columns, List<Equals> filters, boolean ordered) {
        TableScan scan = new TableScan(table, new ScanRequest(columns, List.copyOf(filters), ordered));
        return rows(scan.cursor(), columns, filters);
    }

    static List<List<Object>> rows(ScanCursor cursor, List<Column> columns, List<Equals> filters) {
        List<List<Object>> rows = new ArrayList<>();
        while (cursor.nextMorsel() >= 0) {
            while (cursor.nextVector()) {
                Selection live = cursor.selection();
                for (Equals filter : filters) {
                    narrow(live, cursor.column(columns.indexOf(filter.column())), filter);
                }
                int first = rows.size();
                for (int i = 0; i < live.count(); i++) {
                    rows.add(Arrays.asList(new Object[columns.size()]));
                }
                for (int slot = 0; slot < columns.size() && !live.isEmpty(); slot++) {
                    BlockStatistics summary = cursor.summary(slot);
                    for (int i = 0; i < live.count(); i++) {
                        Object value = read(columns.get(slot), cursor.column(slot), live.rows()[i]);
                        rows.get(first + i).set(slot, value);
                        if (summary != null && !new Equals(columns.get(slot), value).mayMatch(summary.range())) {
                            throw new AssertionError("a summary does not cover " + value);
                        }
                    }
                }
            }
        }
        return rows;
    }

    private static void narrow(Selection live, ValueVector values, Equals filter) {
        int[] rows = live.rows();
        int kept = 0;
        for (int i = 0; i < live.count(); i++) {
            if (Objects.equals(read(filter.column(), values, rows[i]), filter.value())) {
                live.rowBuffer()[kept++] = rows[i];
            }
        }
        live.rowsChanged(kept);
    }

    /** Also checks the hints, which operators trust blindly. */
    private static Object read(Column column, ValueVector values, int row) {
        if (values instanceof Int64Vector longs
                && !longs.isNull(row)
                && (longs.get(row) < longs.lowerBound() || longs.get(row) > longs.upperBound())) {
            throw new AssertionError("a value lies outside its vector's bounds");
        }
        if (values.isConstant() && values.compare(row, values, 0) != 0) {
            throw new AssertionError("a constant vector has two values");
        }
        return Values.read(column.type(), values, row);
    }

    private static void assertSame(List<List<Object>> found, List<List<Object>> expected, boolean ordered) {
        assertThat(found.size()).isEqualTo(expected.size());
        if (ordered) {
            assertThat(found).isEqualTo(expected);
        } else {
            assertThat(new HashSet<>(found)).isEqualTo(new HashSet<>(expected));
        }
    }

    private static void assertLookups(Table table, ModelTable model, Workload workload) {
        List<Column> keyColumns = model.schema.keyColumns();
        List<Column> columns = model.schema.columns();
        List<ModelTable.Change> probes = workload.changes(model.schema, 60);
        ValueVector[] keys = Column.vectorsFor(keyColumns);
        for (ModelTable.Change probe : probes) {
            for (int i = 0; i < keys.length; i++) {
                Values.append(
                        keyColumns.get(i).type(),
                        keys[i],
                        model.keyOf(probe.values()).get(i));
            }
        }
        Lookup lookup = table.lookup(keys, columns);
        for (int i = 0; i < probes.size(); i++) {
            Map<Integer, Object> row = model.rows.get(model.keyOf(probes.get(i).values()));
            assertThat(lookup.found(i)).isEqualTo(row != null);
            for (int slot = 0; slot < columns.size(); slot++) {
                assertThat(Values.read(columns.get(slot).type(), lookup.column(slot), i))
                        .isEqualTo(
                                row == null ? null : row.get(columns.get(slot).id()));
            }
        }
    }
}
