package dev.silt.trino.config;

import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.session.PropertyMetadata;
import java.util.Locale;

/** The session properties that are on or off. */
public enum Switch {
    WAIT_FOR_LATEST(false, "First wait until each shard shows all that Kafka holds"),
    COLUMN_PUSHDOWN(true, "Fetch only the columns that the query uses"),
    PREDICATE_PUSHDOWN(true, "Filter rows in the shards"),
    DYNAMIC_FILTER_PUSHDOWN(true, "Filter rows in the shards by the keys of a join's other side"),
    EXPRESSION_PUSHDOWN(true, "Compute decimal arithmetic and widening casts in the shards"),
    LIMIT_PUSHDOWN(true, "Fetch no more rows from a shard than a LIMIT needs"),
    TOP_N_PUSHDOWN(true, "Fetch only each shard's first rows for ORDER BY with LIMIT"),
    AGGREGATION_PUSHDOWN(true, "Aggregate in the shards, and merge their groups"),
    STATISTICS(true, "Give the planner the shards' statistics");

    private final boolean standard;
    private final String description;

    Switch(boolean standard, String description) {
        this.standard = standard;
        this.description = description;
    }

    public boolean isOn(ConnectorSession session) {
        return session.getProperty(publicName(), Boolean.class);
    }

    public PropertyMetadata<Boolean> property() {
        return PropertyMetadata.booleanProperty(publicName(), description, standard, false);
    }

    private String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
