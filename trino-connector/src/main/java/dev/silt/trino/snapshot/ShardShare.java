package dev.silt.trino.snapshot;

import dev.silt.trino.client.Part;
import dev.silt.trino.client.TableDescription;
import java.net.URI;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one node has of a table, at a lease.
 *
 * @param found null if the node lacks the table
 */
public record ShardShare(URI node, String lease, @Nullable TableDescription found) {
    public TableDescription table() {
        return Objects.requireNonNull(found);
    }

    Part whole() {
        return new Part(node, lease, table().name(), 0, table().rowGroups() - 1);
    }
}
