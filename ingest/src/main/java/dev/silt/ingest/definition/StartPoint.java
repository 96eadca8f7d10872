package dev.silt.ingest.definition;

import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoField;
import java.util.Locale;

/** Where to begin reading a partition. */
public sealed interface StartPoint {
    enum Edge implements StartPoint {
        EARLIEST,
        LATEST
    }

    /** The first record that Kafka stamped at or after an instant. */
    record Time(Instant instant) implements StartPoint {}

    record Offset(long offset) implements StartPoint {}

    /** Reads {@code earliest}, {@code latest} or a timestamp, which is in UTC unless it says otherwise. */
    static StartPoint parse(String text) {
        String spelling = text.strip().toUpperCase(Locale.ROOT);
        for (Edge edge : Edge.values()) {
            if (edge.name().equals(spelling)) {
                return edge;
            }
        }
        DateTimeFormatter timestamps = new DateTimeFormatterBuilder()
                .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
                .appendPattern("[XXX][X]")
                .parseDefaulting(ChronoField.OFFSET_SECONDS, 0)
                .toFormatter(Locale.ROOT);
        try {
            Instant instant = spelling.contains(":")
                    ? OffsetDateTime.parse(spelling.replace(' ', 'T'), timestamps)
                            .toInstant()
                    : LocalDate.parse(spelling).atStartOfDay().toInstant(ZoneOffset.UTC);
            return instant.isAfter(Instant.EPOCH) ? new Time(instant) : Edge.EARLIEST;
        } catch (DateTimeParseException _) {
            throw OptionValues.invalid(
                    "cannot start at '%s': use 'earliest', 'latest' or a timestamp such as '2025-01-31 12:00:00'"
                            .formatted(text));
        }
    }
}
