package dev.silt.engine.scan;

import dev.silt.engine.schema.Column;
import java.util.List;

/**
 * What to read.
 *
 * @param filters only prune: the caller still tests each row
 * @param ordered whether pending inserts must come in their place. If not, they follow the stored rows of their morsel,
 *     and stored vectors pass without a copy
 */
public record ScanRequest(List<Column> columns, List<RangeFilter> filters, boolean ordered) {}
