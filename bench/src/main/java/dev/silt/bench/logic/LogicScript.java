package dev.silt.bench.logic;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.silt.bench.peer.Answer;
import java.math.BigDecimal;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The part of SQLite's sqllogictest format that the select scripts use: statements, and queries of integers. */
final class LogicScript {
    /** A statement, or a query with its values, one to a line, or their hash. */
    record Step(String sql, boolean isQuery, boolean sortsRows, List<String> expected) {
        boolean accepts(Answer answer) {
            List<String[]> rows = new ArrayList<>();
            answer.rows()
                    .forEach(row ->
                            rows.add(row.stream().map(LogicScript::format).toArray(String[]::new)));
            if (sortsRows) {
                rows.sort(Arrays::compare);
            }
            List<String> values = rows.stream().flatMap(Arrays::stream).toList();
            return expected.equals(values) || expected.equals(List.of(hash(values)));
        }
    }

    private LogicScript() {}

    static List<Step> parse(String text) {
        List<Step> steps = new ArrayList<>();
        for (String record : text.split("\\R{2,}", -1)) {
            List<String> lines = record.strip().lines().toList();
            if (lines.isEmpty() || lines.getFirst().startsWith("hash-threshold")) {
                continue;
            }
            String header = lines.getFirst();
            if (!header.matches("statement ok|query I+ (nosort|rowsort)( .*)?")) {
                throw new IllegalArgumentException("this kind of record is not supported: " + header);
            }
            int separator = lines.contains("----") ? lines.indexOf("----") : lines.size();
            steps.add(new Step(
                    String.join("\n", lines.subList(1, separator)),
                    header.startsWith("query"),
                    header.contains("rowsort"),
                    lines.subList(Math.min(separator + 1, lines.size()), lines.size())));
        }
        return steps;
    }

    private static String format(@Nullable Object value) {
        return switch (value) {
            case null -> "NULL";
            case Number number ->
                new BigDecimal(number.toString()).toBigInteger().toString();
            default -> value.toString();
        };
    }

    private static String hash(List<String> values) {
        try {
            MessageDigest digest = MessageDigest.getInstance("MD5");
            values.forEach(value -> digest.update((value + "\n").getBytes(UTF_8)));
            return values.size() + " values hashing to " + HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
