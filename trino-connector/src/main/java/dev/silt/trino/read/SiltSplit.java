package dev.silt.trino.read;

import dev.silt.trino.client.Part;
import io.trino.spi.connector.ColumnHandle;
import io.trino.spi.connector.ConnectorSplit;
import io.trino.spi.predicate.TupleDomain;
import java.util.List;

/**
 * One part of a table; or for an aggregation, all of its parts.
 *
 * @param dynamicFilter what the coordinator knew when it made the split
 */
public record SiltSplit(List<Part> parts, TupleDomain<ColumnHandle> dynamicFilter) implements ConnectorSplit {}
