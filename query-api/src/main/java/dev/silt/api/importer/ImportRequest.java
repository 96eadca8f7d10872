package dev.silt.api.importer;

import dev.silt.api.input.ImportOptions;
import dev.silt.engine.pipeline.Cancellation;
import java.io.InputStream;
import java.util.List;

/**
 * One file for one table.
 *
 * @param primaryKey the names of a new table's key; empty for none
 * @param whenReceived runs if the whole body has been read while much work remains
 */
public record ImportRequest(
        String table,
        List<String> primaryKey,
        ImportOptions options,
        InputStream body,
        Cancellation cancellation,
        Runnable whenReceived) {}
