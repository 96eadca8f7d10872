package dev.silt.sql.spi;

import dev.silt.engine.type.DataType;

/** A column of a result or of a system table. */
public record ResultColumn(String name, DataType type) {}
