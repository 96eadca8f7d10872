package dev.silt.api.importer;

import dev.silt.api.csv.CsvReader;
import dev.silt.api.input.ImportFormat;
import dev.silt.engine.schema.Column;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a committed import did.
 *
 * @param createdColumns empty if the table was there before
 */
public record ImportResult(long rows, Reading reading, List<Column> createdColumns, List<String> notes) {
    /** What the file was taken for. */
    public record Reading(ImportFormat format, CsvReader.@Nullable Summary csv) {}
}
