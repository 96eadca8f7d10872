package dev.silt.api.csv;

import dev.silt.api.spelling.Spelling;
import dev.silt.engine.schema.Column;

/** The column that a row's field at {@code index} goes to. A field without one is padding, and must be empty. */
record FieldTarget(int index, Column column, Spelling spelling) {}
