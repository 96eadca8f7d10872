package dev.silt.bench.ingest;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.bench.ingest.Lineitems.Column;
import dev.silt.bench.ingest.Lineitems.Kind;
import java.math.BigInteger;
import java.util.Base64;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Changes to lineitem, spelled as Debezium's PostgreSQL connector does with its defaults, but without tombstones. */
final class Events {
    private static final long FIRST_MILLIS = 1_750_000_000_000L;
    private static final String KEY_SCHEMA = struct(
            field(Lineitems.COLUMNS.get(Lineitems.ORDER)) + "," + field(Lineitems.COLUMNS.get(Lineitems.LINE)),
            false,
            "Key",
            "");
    private static final String VALUE_SCHEMA = valueSchema();

    /** A record's key and value without schemas. */
    record Event(String key, String value) {
        ProducerRecord<byte[], byte[]> plain(String topic) {
            return new ProducerRecord<>(topic, key.getBytes(UTF_8), value.getBytes(UTF_8));
        }

        ProducerRecord<byte[], byte[]> withSchemas(String topic) {
            return new Event(wrap(KEY_SCHEMA, key), wrap(VALUE_SCHEMA, value)).plain(topic);
        }
    }

    private final Lineitems table;
    private final SplittableRandom random = new SplittableRandom(1);
    private final StringBuilder out = new StringBuilder();
    private long count;

    Events(Lineitems table) {
        this.table = table;
    }

    /** Changes the table: an update in 60 cases of 100, an insert in 25, and a delete in 15. */
    Event next() {
        int dice = random.nextInt(100);
        char operation = dice < 60 ? 'u' : dice < 85 ? 'c' : 'd';
        int row = dice < 60 ? table.update(random) : dice < 85 ? table.insert(random) : random.nextInt(table.size());
        String key = "{\"l_orderkey\":" + table.number(Lineitems.ORDER, row) + ",\"l_linenumber\":"
                + table.number(Lineitems.LINE, row) + "}";
        out.setLength(0);
        if (operation == 'd') {
            out.append("{\"before\":");
            appendRow(row, true);
            out.append(",\"after\":null");
            table.delete(row);
        } else {
            out.append("{\"before\":null,\"after\":");
            appendRow(row, false);
        }
        appendOrigin(operation);
        return new Event(key, out.toString());
    }

    /** A deleted row has its key, and fillers in the other columns. */
    private void appendRow(int row, boolean deleted) {
        for (int index = 0; index < Lineitems.COLUMNS.size(); index++) {
            Column column = Lineitems.COLUMNS.get(index);
            boolean filler = deleted && index != Lineitems.ORDER && index != Lineitems.LINE;
            int number = filler ? 0 : table.number(index, row);
            out.append(index == 0 ? "{\"" : ",\"").append(column.name()).append("\":");
            if (column.kind() == Kind.VARCHAR) {
                out.append('"').append(filler ? "" : table.text(index, row)).append('"');
            } else if (column.kind() == Kind.DECIMAL) {
                out.append('"')
                        .append(Base64.getEncoder()
                                .encodeToString(BigInteger.valueOf(number).toByteArray()))
                        .append('"');
            } else {
                out.append(number);
            }
        }
        out.append('}');
    }

    private void appendOrigin(char operation) {
        long micros = FIRST_MILLIS * 1000 + 37 * count;
        long position = 22_000_000 + 216 * count;
        out.append(",\"source\":{\"version\":\"3.7.1.Final\",\"connector\":\"postgresql\",\"name\":\"tpch\",\"ts_ms\":")
                .append(micros / 1000);
        out.append(",\"snapshot\":\"false\",\"db\":\"postgres\",\"sequence\":\"[\\\"")
                .append(position - 216);
        out.append("\\\",\\\"").append(position).append("\\\"]\",\"ts_us\":").append(micros);
        out.append(",\"ts_ns\":")
                .append(micros * 1000)
                .append(",\"schema\":\"public\",\"table\":\"lineitem\",\"txId\":")
                .append(700 + count / 4);
        out.append(",\"lsn\":").append(position).append(",\"xmin\":null,\"origin\":null,\"origin_lsn\":null}");
        out.append(",\"transaction\":null,\"op\":\"")
                .append(operation)
                .append("\",\"ts_ms\":")
                .append(micros / 1000 + 40);
        out.append(",\"ts_us\":")
                .append(micros + 40_000)
                .append(",\"ts_ns\":")
                .append((micros + 40_000) * 1000 + count % 1000)
                .append('}');
        count++;
    }

    private static String wrap(String schema, String payload) {
        return "{\"schema\":" + schema + ",\"payload\":" + payload + "}";
    }

    private static String valueSchema() {
        String row = Lineitems.COLUMNS.stream().map(Events::field).collect(Collectors.joining(","));
        String source = plainFields("string", "version connector name snapshot db sequence schema table origin") + ","
                + plainFields("int64", "ts_ms ts_us ts_ns txId lsn xmin origin_lsn");
        String transaction =
                plainFields("string", "id") + "," + plainFields("int64", "total_order data_collection_order");
        List<String> envelope = List.of(
                struct(row, true, "Value", "before"),
                struct(row, true, "Value", "after"),
                struct(source, false, "Source", "source"),
                struct(transaction, true, "Block", "transaction"),
                plainFields("string", "op"),
                plainFields("int64", "ts_ms ts_us ts_ns"));
        return struct(String.join(",", envelope), false, "Envelope", "");
    }

    private static String struct(String fields, boolean optional, String name, String field) {
        return "{\"type\":\"struct\",\"fields\":[%s],\"optional\":%b,\"name\":\"tpch.public.lineitem.%s\"%s}"
                .formatted(fields, optional, name, field.isEmpty() ? "" : ",\"field\":\"" + field + "\"");
    }

    private static String plainFields(String type, String names) {
        return names.replaceAll("(\\w+)", "{\"type\":\"" + type + "\",\"optional\":true,\"field\":\"$1\"}")
                .replace(' ', ',');
    }

    private static String field(Column column) {
        String type = switch (column.kind()) {
            case BIGINT -> "\"int64\"";
            case INTEGER -> "\"int32\"";
            case VARCHAR -> "\"string\"";
            case DATE -> "\"int32\",\"name\":\"io.debezium.time.Date\",\"version\":1";
            case DECIMAL ->
                "\"bytes\",\"name\":\"org.apache.kafka.connect.data.Decimal\",\"version\":1,"
                        + "\"parameters\":{\"scale\":\"2\",\"connect.decimal.precision\":\"15\"}";
        };
        return "{\"type\":%s,\"optional\":false,\"field\":\"%s\"}".formatted(type, column.name());
    }
}
