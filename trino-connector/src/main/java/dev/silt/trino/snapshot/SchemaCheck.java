package dev.silt.trino.snapshot;

import static dev.silt.trino.config.SiltError.SILT_SCHEMA_MISMATCH;

import dev.silt.trino.client.TableDescription;
import io.trino.spi.TrinoException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Requires the same columns, types and key on every node. The columns' order may differ, as sources add them. */
final class SchemaCheck {
    private SchemaCheck() {}

    static void run(ShardShare model, List<ShardShare> holdings) {
        String table = model.table().name();
        Map<String, String> expected = facts(model.table());
        for (ShardShare holding : holdings) {
            if (holding.found() == null) {
                throw new TrinoException(
                        SILT_SCHEMA_MISMATCH,
                        "table \"%s\" is on %s, but missing on %s: create it there"
                                .formatted(table, model.node(), holding.node()));
            }
            Map<String, String> actual = facts(holding.table());
            Set<String> subjects = new TreeSet<>(expected.keySet());
            subjects.addAll(actual.keySet());
            for (String subject : subjects) {
                if (!Objects.equals(expected.get(subject), actual.get(subject))) {
                    throw new TrinoException(
                            SILT_SCHEMA_MISMATCH,
                            "in table \"%s\", %s is %s on %s, but %s on %s"
                                    .formatted(
                                            table,
                                            subject,
                                            expected.getOrDefault(subject, "missing"),
                                            model.node(),
                                            actual.getOrDefault(subject, "missing"),
                                            holding.node()));
                }
            }
        }
    }

    private static Map<String, String> facts(TableDescription table) {
        Map<String, String> facts = new TreeMap<>();
        table.columns()
                .forEach(column -> facts.put("column \"" + NameMatching.fold(column.name()) + "\"", column.type()));
        if (!table.primaryKey().isEmpty()) {
            facts.put("the primary key", "(" + NameMatching.fold(String.join(", ", table.primaryKey())) + ")");
        }
        return facts;
    }
}
