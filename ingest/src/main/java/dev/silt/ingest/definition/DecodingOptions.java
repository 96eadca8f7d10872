package dev.silt.ingest.definition;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * How to read a source's records.
 *
 * @param decimalEncoding null to take a string that reads only one way
 * @param timestampUnit null to go by the column's precision
 * @param unavailableValue what Debezium sends for a value that has not changed
 * @param sourceTable the only table to take from a topic that Maxwell or Canal shares between tables
 */
public record DecodingOptions(
        Format format,
        Encoding encoding,
        @Nullable DecimalEncoding decimalEncoding,
        BinaryEncoding binaryEncoding,
        @Nullable TimestampUnit timestampUnit,
        @Nullable DateOrder dateOrder,
        UnknownFields unknownFields,
        String unavailableValue,
        @Nullable String sequenceColumn,
        @Nullable String sourceTable) {
    public enum Format {
        DEBEZIUM,
        MAXWELL,
        CANAL,
        JSON;

        public String publicName() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Whether each event names its table, and values are spelled as MySQL prints them. */
        public boolean isMysqlLog() {
            return this == MAXWELL || this == CANAL;
        }
    }

    public enum Encoding {
        JSON,
        AVRO
    }

    public enum DecimalEncoding {
        BASE64,
        TEXT
    }

    public enum BinaryEncoding {
        BASE64,
        HEX
    }

    public enum TimestampUnit {
        SECONDS,
        MILLISECONDS,
        MICROSECONDS,
        NANOSECONDS
    }

    public enum DateOrder {
        DMY,
        MDY
    }

    public enum UnknownFields {
        ADD,
        IGNORE
    }

    static DecodingOptions from(OptionValues options) {
        Format format = options.choice("format", Format.class);
        if (format == null) {
            throw OptionValues.invalid("a source needs a format: one of " + OptionValues.choices(Format.class));
        }
        DecodingOptions decoding = new DecodingOptions(
                format,
                options.choice("encoding", Encoding.JSON),
                options.choice("decimal_encoding", DecimalEncoding.class),
                options.choice("binary_encoding", BinaryEncoding.BASE64),
                options.choice("timestamp_unit", TimestampUnit.class),
                options.choice("date_order", DateOrder.class),
                options.choice("unknown_fields", UnknownFields.ADD),
                Objects.requireNonNullElse(options.text("unavailable_value"), "__debezium_unavailable_value"),
                options.text("sequence_column"),
                options.text("source_table"));
        if (format.isMysqlLog() && decoding.encoding == Encoding.AVRO) {
            throw OptionValues.invalid("encoding = 'avro' needs the format 'debezium' or 'json'");
        }
        if (!format.isMysqlLog() && decoding.sourceTable != null) {
            throw OptionValues.invalid("source_table needs the format 'maxwell' or 'canal'");
        }
        return decoding;
    }
}
