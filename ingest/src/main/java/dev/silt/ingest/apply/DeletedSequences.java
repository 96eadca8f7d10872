package dev.silt.ingest.apply;

import dev.silt.engine.database.Transaction;
import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.table.ChangeKind;
import dev.silt.engine.table.Lookup;
import dev.silt.engine.table.Table;
import dev.silt.engine.text.TextBuffer;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.text.ValueParser;
import dev.silt.engine.type.DataType;
import dev.silt.engine.vector.BytesVector;
import dev.silt.engine.vector.Int64Vector;
import dev.silt.engine.vector.ValueVector;
import java.util.List;

/** The sequence values with which some keys were deleted. They are kept as text, which outlives a change of type. */
final class DeletedSequences {
    static final TableSchema SCHEMA = TableSchema.create(
            "system.$deleted_sequences",
            List.of(
                    Column.of("table_id", DataType.BIGINT),
                    Column.of("key", DataType.VARCHAR),
                    Column.of("sequence", DataType.VARCHAR)),
            List.of("table_id", "key"),
            List.of());

    private final Transaction transaction;
    private final Int64Vector tableIds = new Int64Vector(0);
    private final BytesVector keyTexts = new BytesVector(0);
    private final ValueVector values;
    private final ValueFormatter formatter;
    private final ChangeBatch changes = new ChangeBatch(SCHEMA);

    DeletedSequences(Transaction transaction, Table table, Column sequence, ValueVector[] keys) {
        this.transaction = transaction;
        formatter = new ValueFormatter(sequence.type(), ValueFormatter.Style.POSTGRES);
        KeyText speller = new KeyText(table.schema());
        for (int key = 0; key < keys[0].size(); key++) {
            TextBuffer text = speller.spell(keys, key);
            tableIds.append(table.id());
            keyTexts.append(text.data(), 0, text.length());
        }
        Table stored = SystemTables.ensure(transaction, SCHEMA);
        Lookup found = stored.lookup(
                new ValueVector[] {tableIds, keyTexts}, List.of(stored.schema().column("sequence")));
        BytesVector texts = (BytesVector) found.column(0);
        ValueParser parser = new ValueParser(sequence.type(), ValueParser.Mode.ROUND);
        values = ValueVector.create(sequence.type().layout(), tableIds.size());
        for (int key = 0; key < tableIds.size(); key++) {
            if (found.found(key)) {
                parser.parse(texts.data(), texts.start(key), texts.length(key), values);
            } else {
                values.appendNull();
            }
        }
    }

    /** A row for each key: NULL if it was never deleted. */
    ValueVector values() {
        return values;
    }

    void put(int key, ValueVector sequences, int row) {
        changes.vector(0).appendFrom(tableIds, key);
        changes.vector(1).appendFrom(keyTexts, key);
        ((BytesVector) changes.vector(2)).append(formatter.toString(sequences, row));
        changes.endRow(ChangeKind.UPSERT);
    }

    void save() {
        transaction.apply(SCHEMA.name(), changes);
    }
}
