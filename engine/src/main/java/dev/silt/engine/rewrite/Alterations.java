package dev.silt.engine.rewrite;

import dev.silt.engine.error.ErrorCode;
import dev.silt.engine.error.SiltException;
import dev.silt.engine.scan.ScanRequest;
import dev.silt.engine.scan.TableScan;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Table;
import dev.silt.engine.type.DataType;
import dev.silt.engine.type.TypeKind;
import dev.silt.engine.vector.Batch;
import dev.silt.engine.vector.ValueVector;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Carries a table's rows over to a changed definition. */
public final class Alterations {
    private Alterations() {}

    /** The same stored rows under another schema, after checking that they obey it. */
    public static Table withSchema(Table table, TableSchema altered) {
        TableSchema schema = table.schema();
        if (!altered.primaryKey().equals(schema.primaryKey())
                || !altered.clustering().equals(schema.clustering())
                || altered.nextColumnId() < schema.nextColumnId()) {
            throw new IllegalArgumentException("the schema does not derive from that of " + schema.name());
        }
        Table result = table.withSchema(altered);
        for (Column column : altered.columns()) {
            int slot = Column.slotOf(schema.columns(), column.id());
            Column old = slot < 0 ? null : schema.columns().get(slot);
            if (old != null && !holdsAsStored(column.type(), old.type())) {
                throw new IllegalArgumentException("the new type of " + column.name() + " needs a rewrite");
            }
            if (!column.nullable() && (old == null ? column.backfill().isNull(0) : old.nullable())) {
                requireNoNulls(result, column);
            }
        }
        return result;
    }

    /** Whether every value of {@code old} is, bit for bit, the same value of {@code type}. */
    public static boolean holdsAsStored(DataType type, DataType old) {
        return Table.storesAlike(type, old)
                && (type.equals(old) || capacity(type) >= capacity(old) + (type.kind() == old.kind() ? 0 : 1));
    }

    /** The column with another type, its default converted. */
    public static Column retyped(Column column, DataType type, UnaryOperator<ValueVector> convert) {
        ValueVector defaultValue = ValueVector.create(type.layout(), 1);
        defaultValue.appendFrom(convert.apply(column.defaultValue()), 0);
        // A table that must be converted is rewritten, and then no row needs the backfill.
        ValueVector backfill = holdsAsStored(type, column.type()) ? column.backfill() : defaultValue;
        return new Column(column.id(), column.name(), type, column.nullable(), defaultValue, backfill);
    }

    /** A copy of the table with one column converted. The rows may come to lie in another order. */
    public static Table withColumnConverted(
            Table table,
            Column column,
            DataType type,
            UnaryOperator<ValueVector> convert,
            Function<Table, TableFiller> fillers) {
        TableSchema altered = table.schema().withColumnChanged(retyped(column, type, convert));
        TableFiller filler = fillers.apply(table.emptied(altered));
        List<Column> columns = table.schema().storedColumns();
        int slot = Column.slotOf(columns, column.id());
        ChangeBatch batch = new ChangeBatch(altered, altered.storedColumns());
        new TableScan(table, new ScanRequest(columns, List.of(), true)).forEachDense((vectors, count) -> {
            ValueVector[] converted = vectors.clone();
            converted[slot] = convert.apply(vectors[slot]);
            batch.clear();
            batch.append(ChangeKind.INSERT, Batch.of(count, converted));
            filler.add(batch);
        });
        return filler.finish();
    }

    /** Orders types that are stored alike by how much they hold: in digits, for exact numbers. */
    private static int capacity(DataType type) {
        return switch (type.kind()) {
            case SMALLINT -> 5;
            case INTEGER, REAL -> 10;
            case BIGINT, DOUBLE -> 19;
            default ->
                type.precision() == DataType.UNSPECIFIED
                        ? (type.kind() == TypeKind.VARCHAR ? Integer.MAX_VALUE : 6)
                        : type.precision();
        };
    }

    private static void requireNoNulls(Table table, Column column) {
        new TableScan(table, new ScanRequest(List.of(column), List.of(), false)).forEachDense((vectors, count) -> {
            for (int row = 0; row < count; row++) {
                if (vectors[0].isNull(row)) {
                    throw new SiltException(
                            ErrorCode.NOT_NULL_VIOLATION,
                            "column \"%s\" of table \"%s\" would hold NULLs; give it values or a default first"
                                    .formatted(column.name(), table.schema().name()));
                }
            }
        });
    }
}
