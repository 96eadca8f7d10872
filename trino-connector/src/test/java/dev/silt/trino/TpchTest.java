package dev.silt.trino;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.silt.trino.testing.Deployment;
import io.trino.testing.MaterializedRow;
import io.trino.tpch.TpchColumn;
import io.trino.tpch.TpchEntity;
import io.trino.tpch.TpchTable;
import java.io.InputStream;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** After a stream of inserts, updates and deletes, Trino over the shards answers as one node does by itself. */
class TpchTest {
    private static final double SCALE = 0.01;
    private static final Map<String, List<String>> COMPOUND_KEYS =
            Map.of("lineitem", List.of("l_orderkey", "l_linenumber"), "partsupp", List.of("ps_partkey", "ps_suppkey"));
    /** The tables that change, each with the column that its updates set. */
    private static final Map<String, String> UPDATED =
            Map.of("lineitem", "l_extendedprice", "orders", "o_totalprice", "customer", "c_acctbal");

    private static Deployment deployment;
    private static long lineitems;

    @BeforeAll
    static void load() throws Exception {
        deployment = Deployment.shared();
        Random random = new Random(8);
        for (TpchTable<?> table : TpchTable.getTables()) {
            String name = table.getTableName();
            deployment.createTopic(name);
            String script = definition(table)
                    + "CREATE SOURCE %1$s_feed INTO %1$s WITH (topic = '%1$s', format = 'json'%%s)".formatted(name);
            boolean replicated = name.equals("nation") || name.equals("region");
            deployment.single.sql(script.formatted(""));
            deployment.onShards(
                    script.formatted(replicated ? "" : ", partitions = '0-1'"),
                    script.formatted(replicated ? "" : ", partitions = '2,3'"));

            List<ObjectNode> rows = rows(table);
            deployment.send(rows.stream().map(row -> record(table, row, true)).toList());
            if (name.equals("lineitem")) {
                lineitems += rows.size();
                // So that its changes are pending over stored rows.
                deployment.onShards("CHECKPOINT", "CHECKPOINT");
            }
            if (UPDATED.containsKey(name)) {
                deployment.send(changes(table, rows, random));
            }
        }
    }

    static IntStream queries() {
        return IntStream.rangeClosed(1, 22);
    }

    @ParameterizedTest
    @MethodSource("queries")
    void answersAsOneNodeDoes(int number) throws Exception {
        String query = query(number);
        List<MaterializedRow> actual = deployment
                .trino
                .execute(deployment.session("wait_for_latest=true"), query)
                .getMaterializedRows();
        JsonNode expected = deployment.single.sql(query);
        assertThat(actual).isNotEmpty().hasSize(expected.get("rows").size());
        for (int row = 0; row < actual.size(); row++) {
            for (int column = 0; column < expected.get("columns").size(); column++) {
                compare(
                        actual.get(row).getField(column),
                        expected.get("rows").get(row).get(column),
                        expected.get("columns").get(column).get("type").asText());
            }
        }
    }

    @Test
    void eachShardHoldsOnlyItsShare() throws Exception {
        String count = "SELECT count(*) FROM lineitem";
        long first = deployment.first.sql(count).at("/rows/0/0").asLong();
        long second = deployment.second.sql(count).at("/rows/0/0").asLong();
        assertThat(first).isBetween(lineitems / 3, 2 * lineitems / 3);
        assertThat(first + second).isEqualTo(lineitems);
        assertThat(deployment.replica.sql(count).at("/rows/0/0").asLong()).isEqualTo(first);
    }

    private static void compare(Object actual, JsonNode expected, String siltType) {
        if (expected.isNull()) {
            assertThat(actual).isNull();
        } else if (siltType.equals("DOUBLE")) {
            // Averages and quotients, which Trino rounds to a decimal's scale.
            BigDecimal rounded = (BigDecimal) actual;
            assertThat(rounded).isCloseTo(expected.decimalValue(), within(rounded.ulp()));
        } else if (expected.isNumber()) {
            assertThat(new BigDecimal(actual.toString())).isEqualByComparingTo(expected.decimalValue());
        } else {
            assertThat(actual).hasToString(expected.asText());
        }
    }

    /** The generator's text, with Q6's bounds as plain numbers and Q15's view as a WITH. */
    private static String query(int number) throws Exception {
        try (InputStream text = TpchTable.class.getResourceAsStream("queries/q" + number + ".sql")) {
            return new String(text.readAllBytes(), UTF_8)
                    .replaceAll("--.*", "")
                    .replaceAll("decimal '([\\d.]+)'", "$1")
                    .replaceAll("CREATE OR REPLACE VIEW (\\w+) AS([^;]*);", "WITH $1 AS ($2)")
                    .replace(";", "");
        }
    }

    private static List<ProducerRecord<String, String>> changes(
            TpchTable<?> table, List<ObjectNode> rows, Random random) {
        List<ProducerRecord<String, String>> changes = new ArrayList<>();
        String key = key(table).getLast();
        int growth = 0;
        for (ObjectNode row : rows) {
            int draw = random.nextInt(100);
            if (draw < 6) {
                row.put(UPDATED.get(table.getTableName()), BigDecimal.valueOf(random.nextInt(900_000), 2));
                changes.add(record(table, row, true));
            } else if (draw < 8) {
                changes.add(record(table, row, false));
                growth--;
            } else if (draw < 11) {
                changes.add(record(table, row.put(key, row.get(key).asLong() + 1_000_000), true));
                growth++;
            }
        }
        lineitems += table.getTableName().equals("lineitem") ? growth : 0;
        return changes;
    }

    private static ProducerRecord<String, String> record(TpchTable<?> table, ObjectNode row, boolean exists) {
        String key = row.deepCopy().retain(key(table)).toString();
        return new ProducerRecord<>(table.getTableName(), key, exists ? row.toString() : null);
    }

    private static List<ObjectNode> rows(TpchTable<?> table) {
        List<ObjectNode> rows = new ArrayList<>();
        for (TpchEntity entity : table.createGenerator(SCALE, 1, 1)) {
            String[] fields = entity.toLine().split("\\|", -1);
            ObjectNode row = JsonNodeFactory.instance.objectNode();
            for (TpchColumn<?> column : table.getColumns()) {
                String field = fields[row.size()];
                switch (column.getType().getBase()) {
                    case DATE, VARCHAR -> row.put(column.getColumnName(), field);
                    case IDENTIFIER, INTEGER, DOUBLE -> row.put(column.getColumnName(), new BigDecimal(field));
                }
            }
            rows.add(row);
        }
        return rows;
    }

    private static String definition(TpchTable<?> table) {
        String columns = table.getColumns().stream()
                .map(column -> column.getColumnName() + " "
                        + switch (column.getType().getBase()) {
                            case IDENTIFIER -> "BIGINT";
                            case DOUBLE -> "DECIMAL(12,2)";
                            case INTEGER, DATE, VARCHAR -> column.getType().getBase();
                        })
                .collect(Collectors.joining(", "));
        return "CREATE TABLE %s (%s, PRIMARY KEY (%s));"
                .formatted(table.getTableName(), columns, String.join(", ", key(table)));
    }

    private static List<String> key(TpchTable<?> table) {
        return COMPOUND_KEYS.getOrDefault(
                table.getTableName(), List.of(table.getColumns().getFirst().getColumnName()));
    }
}
