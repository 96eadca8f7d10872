package dev.silt.server.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import dev.silt.server.client.SiltClient;
import dev.silt.server.kafka.TestKafka;
import java.io.IOException;
import java.io.InputStream;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.apache.kafka.clients.producer.ProducerRecord;

/** What Debezium emitted for a PostgreSQL workload, and the tables that PostgreSQL held at its end. */
public record Capture(String name) {
    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();

    public String text(String file) throws IOException {
        try (InputStream input = open(file)) {
            return new String(input.readAllBytes(), UTF_8);
        }
    }

    /** The records, with {@code prefix} in place of the first part of each topic's name. */
    public List<ProducerRecord<byte[], byte[]>> records(String prefix) throws IOException {
        List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
        try (InputStream input = new GZIPInputStream(open("events.tsv.gz"))) {
            for (String line : new String(input.readAllBytes(), UTF_8).lines().toList()) {
                String[] fields = line.split("\t", -1);
                ProducerRecord<byte[], byte[]> record = TestKafka.record(
                        prefix + fields[0].substring(fields[0].indexOf('.')),
                        fields[1].isEmpty() ? null : fields[1],
                        fields[2].isEmpty() ? null : fields[2]);
                for (int i = 3; i < fields.length; i++) {
                    String[] header = fields[i].split("=", 2);
                    record.headers().add(header[0], header[1].getBytes(UTF_8));
                }
                records.add(record);
            }
        }
        return records;
    }

    public void assertTablesEqualPostgres(SiltClient silt) throws IOException {
        JsonNode tables = JSON.readTree(text("expected.json"));
        assertThat(tables).isNotEmpty();
        for (Map.Entry<String, JsonNode> table : tables.properties()) {
            JsonNode types = table.getValue().get("types");
            List<String> columns = types.propertyStream().map(Map.Entry::getKey).toList();
            List<List<Object>> expected = new ArrayList<>();
            for (JsonNode row : table.getValue().get("rows")) {
                expected.add(comparable(columns.stream().map(row::get).toList(), types, true));
            }
            List<List<Object>> found = new ArrayList<>();
            for (JsonNode row : silt.latestRows(
                    "SELECT \"%s\" FROM \"%s\"".formatted(String.join("\", \"", columns), table.getKey()))) {
                found.add(comparable(row.valueStream().toList(), types, false));
            }
            assertThat(found).as(table.getKey()).containsExactlyInAnyOrderElementsOf(expected);
        }
    }

    private static List<Object> comparable(List<JsonNode> row, JsonNode types, boolean fromPostgres)
            throws IOException {
        List<Object> values = new ArrayList<>();
        for (JsonNode type : types) {
            JsonNode value = row.get(values.size());
            values.add(value.isNull() ? null : comparable(value, type.asText(), fromPostgres));
        }
        return values;
    }

    private static Object comparable(JsonNode value, String type, boolean fromPostgres) throws IOException {
        String text = value.asText();
        if (type.startsWith("json") || type.startsWith("_")) {
            return fromPostgres ? value : JSON.readTree(text);
        }
        return switch (type) {
            case "float4" -> Float.parseFloat(text);
            case "float8" -> Double.parseDouble(text);
            case "numeric" -> value.decimalValue().stripTrailingZeros();
            case "time" -> LocalTime.parse(text);
            case "timestamp" -> LocalDateTime.parse(text);
            case "timestamptz" -> OffsetDateTime.parse(text).toInstant();
            case "bytea" ->
                fromPostgres
                        ? text.substring("\\x".length())
                        : HexFormat.of().formatHex(Base64.getDecoder().decode(text));
            default -> value;
        };
    }

    private InputStream open(String file) {
        return Capture.class.getResourceAsStream("/captures/" + name + "/" + file);
    }
}
