package dev.silt.trino;

import dev.silt.trino.testing.Deployment;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The table {@code samples}: a column of each type, whose awkward values are dealt to rows on both shards. */
final class Samples {
    /** The values are text that both systems cast to the same value. */
    record Column(String name, String siltType, String trinoType, List<String> values) {
        Column(String name, String siltType, String trinoType, String values) {
            this(name, siltType, trinoType, List.of(values.split("\\|", -1)));
        }

        String siltLiteral(String value) {
            String prefix = siltType.equals("VARBINARY") ? "\\x" : "";
            return value == null ? "NULL" : "CAST(%s AS %s)".formatted(quote(prefix + value), siltType);
        }

        String trinoLiteral(String value) {
            return value != null && siltType.equals("VARBINARY")
                    ? "X" + quote(value)
                    : "CAST(%s AS %s)".formatted(value == null ? "NULL" : quote(value), trinoType);
        }

        private static String quote(String text) {
            return "'" + text.replace("'", "''") + "'";
        }

        @Override
        public String toString() {
            return name;
        }
    }

    static final int ROWS = 150;
    static final List<Column> COLUMNS = List.of(
            new Column("flag", "BOOLEAN", "boolean", "true|false"),
            new Column("small", "SMALLINT", "smallint", "-32768|-1|0|32767"),
            new Column("medium", "INTEGER", "integer", "-2147483648|0|7|2147483647"),
            new Column("large", "BIGINT", "bigint", "-9223372036854775808|0|1|9223372036854775807"),
            new Column("single", "REAL", "real", "-Infinity|-0.0|0.0|1.4E-45|0.1|3.4028235E38|Infinity|NaN"),
            new Column("floating", "DOUBLE", "double", "-Infinity|-0.0|0.0|4.9E-324|0.1|1.0E308|Infinity|NaN"),
            new Column("price", "DECIMAL(12,2)", "decimal(12,2)", "-9999999999.99|-0.01|0|0.02|0.05|9999999999.99"),
            new Column("wide", "DECIMAL(25,5)", "decimal(25,5)", "-99999999999999999999.99999|-0.00001|0.00002|3"),
            new Column("widest", "DECIMAL(38,0)", "decimal(38,0)", "-" + "9".repeat(38) + "|0|" + "9".repeat(38)),
            new Column("words", "VARCHAR", "varchar", "| |a|a |A|a\\b|a%|é|\uFFFD|\uD83D\uDE00|'; --|$1 ?"),
            new Column("code", "VARCHAR(2)", "varchar(2)", "|a|ab|éé"),
            new Column("bytes", "VARBINARY", "varbinary", "|00|7f|80|ff00"),
            new Column("born", "DATE", "date", "0001-01-01|1582-10-10|1969-12-31|2024-02-29|9999-12-31"),
            new Column("clock", "TIME", "time(6)", "00:00:00|00:00:00.000001|12:30:00|23:59:59.999999"),
            new Column(
                    "wall",
                    "TIMESTAMP",
                    "timestamp(6)",
                    "0001-01-01 00:00:00|1969-12-31 23:59:59.999999|2024-03-31 02:30:00|9999-12-31 23:59:59.999999"),
            new Column(
                    "moment",
                    "TIMESTAMPTZ",
                    "timestamp(6) with time zone",
                    "1969-12-31 23:59:59.999999+00:00|2024-01-01 05:45:00+05:45|2024-01-01 00:00:00.000001+00:00"),
            new Column(
                    "token",
                    "UUID",
                    "uuid",
                    "00000000-0000-0000-0000-000000000001|7fffffff-0000-0000-8000-000000000000|"
                            + "7fffffff-0000-0000-0100-0000000000ff|ff000000-0000-0000-0000-000000000000"),
            new Column("document", "JSON", "varchar", "{\"b\": 1.10, \"a\": 1e400}|[]|null|\"x\""));

    private static final List<List<String>> VALUES = deal();
    private static boolean loaded;

    private Samples() {}

    /** Null for NULL. */
    static String value(int row, Column column) {
        return VALUES.get(row).get(COLUMNS.indexOf(column));
    }

    static synchronized void load(Deployment deployment) throws Exception {
        if (!loaded) {
            deployment.onShards(script(0), script(1));
            loaded = true;
        }
    }

    private static String script(int shard) {
        String columns = COLUMNS.stream()
                .map(column -> column.name() + " " + column.siltType())
                .collect(Collectors.joining(", "));
        String rows = IntStream.range(0, ROWS)
                .filter(row -> row % 2 == shard)
                .mapToObj(row -> COLUMNS.stream()
                        .map(column -> column.siltLiteral(value(row, column)))
                        .collect(Collectors.joining(", ", "(" + row + ", ", ")")))
                .collect(Collectors.joining(", "));
        // One shard has its rows stored, and the other pending.
        return "CREATE TABLE samples (id INTEGER PRIMARY KEY, %s); INSERT INTO samples VALUES %s; %s"
                .formatted(columns, rows, shard == 0 ? "CHECKPOINT samples" : "");
    }

    private static List<List<String>> deal() {
        Random random = new Random(5);
        return Stream.generate(() -> {
                    List<String> row = new ArrayList<>();
                    for (Column column : COLUMNS) {
                        int index = random.nextInt(column.values().size() + 1);
                        row.add(index == 0 ? null : column.values().get(index - 1));
                    }
                    return row;
                })
                .limit(ROWS)
                .toList();
    }
}
