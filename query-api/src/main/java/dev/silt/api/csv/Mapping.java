package dev.silt.api.csv;

import dev.silt.engine.schema.TableSchema;
import java.util.List;

/** How a file's rows become a table's. The title's rows stand above the header. */
record Mapping(TableSchema schema, Dialect dialect, List<FieldTarget> fields, int titleRows) {}
