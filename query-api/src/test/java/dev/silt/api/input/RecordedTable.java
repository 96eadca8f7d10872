package dev.silt.api.input;

import dev.silt.engine.schema.Column;
import dev.silt.engine.schema.TableSchema;
import dev.silt.engine.table.ChangeBatch;
import dev.silt.engine.text.ValueFormatter;
import dev.silt.engine.vector.Values;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A destination that keeps what a reader gives it. */
public final class RecordedTable implements Destination {
    public static final ImportOptions DETECT = new ImportOptions(null, null, null, null, null, null, "");

    public final List<List<Object>> rows = new ArrayList<>();
    /** Each row's values between bars. An absent value is a dash. */
    public final List<String> lines = new ArrayList<>();

    public final List<String> notes = new ArrayList<>();
    public long reservedBytes;
    private TableSchema schema;

    /** The schema is null for a table that does not exist yet. */
    public RecordedTable(TableSchema schema) {
        this.schema = schema;
    }

    public static Upload upload(byte[] file, ImportOptions options) throws IOException {
        return Upload.open(
                new ByteArrayInputStream(file), options, Path.of(System.getProperty("java.io.tmpdir")), () -> {});
    }

    public TableSchema schema() {
        return schema;
    }

    public String definition() {
        return schema.columns().stream()
                .map(column -> column.name() + " " + column.type())
                .collect(Collectors.joining(", "));
    }

    @Override
    public TableSchema existing() {
        return schema;
    }

    @Override
    public TableSchema create(List<Column> columns) {
        schema = TableSchema.create("created", columns, List.of(), List.of());
        return schema;
    }

    @Override
    public void add(ChangeBatch batch) {
        List<ValueFormatter> formatters = batch.columns().stream()
                .map(column -> new ValueFormatter(column.type(), ValueFormatter.Style.ISO))
                .toList();
        for (int row = 0; row < batch.size(); row++) {
            List<Object> values = new ArrayList<>();
            List<String> texts = new ArrayList<>();
            for (int slot = 0; slot < batch.columns().size(); slot++) {
                Object value = Values.read(batch.columns().get(slot).type(), batch.vector(slot), row);
                values.add(value);
                texts.add(
                        batch.isAbsent(slot, row)
                                ? "-"
                                : value == null ? "NULL" : formatters.get(slot).toString(batch.vector(slot), row));
            }
            rows.add(values);
            lines.add(String.join("|", texts));
        }
    }

    @Override
    public void note(String text) {
        notes.add(text);
    }

    @Override
    public void checkCancelled() {}

    @Override
    public void reserve(long bytes) {
        reservedBytes = bytes;
    }
}
