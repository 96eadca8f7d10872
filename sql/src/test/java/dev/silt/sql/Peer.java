package dev.silt.sql;

import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** DuckDB in memory, set to PostgreSQL's behaviour where it has a choice, as the source of expected answers. */
final class Peer implements AutoCloseable {
    private static final double TOLERANCE = 1e-9;

    private final Connection connection;

    Peer() throws SQLException {
        connection = DriverManager.getConnection("jdbc:duckdb:");
        run("SET threads = 1; SET default_null_order = 'nulls_last_on_asc_first_on_desc'; SET integer_division = true");
    }

    void run(String script) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(script);
        }
    }

    List<List<Object>> query(String sql) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(sql)) {
            List<List<Object>> rows = new ArrayList<>();
            while (result.next()) {
                List<Object> row = new ArrayList<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(result.getObject(column));
                }
                rows.add(row);
            }
            return rows;
        }
    }

    /** Whether two results agree: numbers by value, exactly unless one is floating-point. */
    static boolean agree(List<List<Object>> left, List<List<Object>> right, boolean ordered) {
        List<List<Object>> first = ordered ? left : sorted(left);
        List<List<Object>> second = ordered ? right : sorted(right);
        return first.size() == second.size()
                && IntStream.range(0, first.size())
                        .allMatch(row ->
                                first.get(row).size() == second.get(row).size()
                                        && IntStream.range(0, first.get(row).size())
                                                .allMatch(column -> agree(
                                                        first.get(row).get(column),
                                                        second.get(row).get(column))));
    }

    static List<List<Object>> sorted(List<List<Object>> rows) {
        return rows.stream()
                .map(row -> Map.entry(sortKey(row), row))
                .sorted(Map.Entry.comparingByKey())
                .map(Map.Entry::getValue)
                .toList();
    }

    /** Numbers count by their rounded values, so that both engines' rows fall in the same order. */
    private static String sortKey(List<Object> row) {
        return row.stream()
                .map(value -> String.valueOf(value instanceof Number number ? number.floatValue() + 0f : value))
                .collect(Collectors.joining("|", "", row.toString()));
    }

    private static boolean agree(Object left, Object right) {
        if (!(left instanceof Number first) || !(right instanceof Number second)) {
            return (left == null) == (right == null) && String.valueOf(left).equals(String.valueOf(right));
        } else if (left instanceof Double || right instanceof Double) {
            return Math.abs(first.doubleValue() - second.doubleValue())
                    <= TOLERANCE * Math.max(1, Math.abs(first.doubleValue()));
        }
        return new BigDecimal(first.toString()).compareTo(new BigDecimal(second.toString())) == 0;
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
