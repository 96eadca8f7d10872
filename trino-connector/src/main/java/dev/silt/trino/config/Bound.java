package dev.silt.trino.config;

import static io.trino.spi.StandardErrorCode.INVALID_SESSION_PROPERTY;

import io.trino.spi.TrinoException;
import io.trino.spi.connector.ConnectorSession;
import io.trino.spi.session.PropertyMetadata;
import java.util.Locale;

/** The session properties that are positive numbers. */
public enum Bound {
    ROW_GROUPS_PER_SPLIT(16, "The fewest row groups that a split is given, where the shard has that many"),
    MAX_SPLITS_PER_SHARD(16, "The most splits that one scan of a shard is cut into"),
    MAX_MERGED_GROUPS(100_000, "Aggregations that are expected to have more groups stay in Trino");

    private final int standard;
    private final String description;

    Bound(int standard, String description) {
        this.standard = standard;
        this.description = description;
    }

    public int of(ConnectorSession session) {
        return session.getProperty(publicName(), Integer.class);
    }

    public PropertyMetadata<Integer> property() {
        return PropertyMetadata.integerProperty(publicName(), description, standard, this::validate, false);
    }

    private void validate(int value) {
        if (value < 1) {
            throw new TrinoException(INVALID_SESSION_PROPERTY, publicName() + " must be at least 1");
        }
    }

    private String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
