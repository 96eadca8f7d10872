package dev.silt.sql.spi;

import java.util.Locale;

/** What a client may do. Each role includes those before it. */
public enum Role {
    READ,
    WRITE,
    ADMIN;

    public boolean includes(Role other) {
        return compareTo(other) >= 0;
    }

    public String publicName() {
        return name().toLowerCase(Locale.ROOT);
    }
}
