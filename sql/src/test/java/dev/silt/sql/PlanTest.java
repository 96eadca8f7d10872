package dev.silt.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each rewrite must show in the plan, vanish with its switch, and leave the answer as it was. */
final class PlanTest {
    @TempDir
    static Path folder;

    private static TestDatabase silt;

    @BeforeAll
    static void load() {
        silt = new TestDatabase(folder, 4096);
        silt.run("""
                CREATE TABLE kinds (id INTEGER PRIMARY KEY, label VARCHAR NOT NULL);
                CREATE TABLE people (id INTEGER PRIMARY KEY, name VARCHAR, kind INTEGER);
                CREATE TABLE visits (id INTEGER PRIMARY KEY, person INTEGER, cost INTEGER);
                INSERT INTO kinds SELECT n, 'kind ' || n FROM generate_series(0, 49) n;
                INSERT INTO people SELECT n, 'name ' || n, n % 50 FROM generate_series(0, 1499) n;
                INSERT INTO visits SELECT n, n * 7 % 1400, nullif(n % 13, 0) FROM generate_series(0, 19999) n;
                CHECKPOINT""");
    }

    @AfterAll
    static void close() {
        silt.close();
    }

    @Test
    void pushesConditionsThroughAggregatesAndMakesOuterJoinsInner() {
        check(
                "predicate_pushdown",
                "SELECT * FROM (SELECT person, count(*) FROM visits GROUP BY 1) v WHERE person < 9",
                "Scan visits \\[person] filter");
        check(
                "predicate_pushdown",
                "SELECT name FROM people p LEFT JOIN kinds k ON k.id = p.kind WHERE label > 'kind 4'",
                "Join inner");
    }

    @Test
    void infersConditionsAcrossEqualitiesAndFromDisjunctions() {
        check(
                "predicate_inference",
                "SELECT cost FROM visits v, people p WHERE p.id = v.person AND p.id < 5",
                "Scan visits .* filter");
        check(
                "predicate_inference",
                "SELECT v.id FROM visits v JOIN people p ON p.id = v.person WHERE cost = 1 AND kind = 2 OR cost = 3 AND kind = 4",
                "Scan people .* filter");
    }

    @Test
    void joinsTheSmallTablesFirst() {
        check(
                "join_order",
                "SELECT count(*) FROM visits v JOIN people p ON p.id = v.person JOIN kinds k ON k.id = p.kind WHERE label = 'kind 7'",
                "\n( +)Scan (people|kinds).*\n\\1Scan (people|kinds)");
    }

    @Test
    void dropsGroupKeysThatAKeyDetermines() {
        check(
                "group_key_reduction",
                "SELECT p.id, name, label, count(*) FROM people p JOIN kinds k ON k.id = p.kind GROUP BY 1, 2, 3",
                "any_value.*any_value.* by \\[#\\d+]");
    }

    @Test
    void computesOnlyTheGroupsThatTheOuterRowsNeed() {
        check(
                "aggregate_restriction",
                "SELECT name, (SELECT count(cost) FROM visits WHERE person = p.id) FROM people p WHERE kind = 3",
                "Join semi");
    }

    @Test
    void aggregatesBeforeAJoin() {
        for (String join : List.of("JOIN", "LEFT JOIN", "RIGHT JOIN")) {
            check(
                    "eager_aggregation",
                    "SELECT kind, count(*), count(cost), sum(cost), max(cost), min(name) FROM people p %s visits v ON v.person = p.id GROUP BY 1"
                            .formatted(join),
                    "(?s)Aggregate.*Join.*Aggregate");
        }
    }

    @Test
    void groupsByFewPlainValuesBeforeComputedKeys() {
        String calls = "count(*), count(cost), sum(id) FILTER (WHERE person > 9), min(id), sum(id * 0.5)";
        for (String query : List.of(
                "SELECT cost % 3, " + calls + " FROM visits GROUP BY 1",
                "SELECT 'all', coalesce(cost, 4) / 4, " + calls + " FROM visits GROUP BY 1, 2")) {
            check("staged_aggregation", query, "(?s)Aggregate.*Aggregate");
        }
    }

    @Test
    void computesATwiceUsedQueryOnce() {
        check(
                "shared_subplans",
                "WITH t AS (SELECT person, sum(cost) AS s FROM visits GROUP BY 1) SELECT person FROM t WHERE s = (SELECT max(s) FROM t)",
                "(?s)Shared 1.*Shared 1");
    }

    @Test
    void aRandomSampleOfAJoinIsStillAHashJoin() {
        assertThat(silt.lines("EXPLAIN SELECT 1 FROM people p, visits v WHERE random() < 0.1 AND p.id = v.person"))
                .anyMatch(line -> line.contains("HashJoin"));
    }

    @Test
    void joinsManyTables() {
        String chain = IntStream.range(1, 70)
                .mapToObj(index -> " JOIN kinds k%d ON k%1$d.id = k%d.id + 0".formatted(index, index - 1))
                .collect(Collectors.joining());
        assertThat(silt.lines("SELECT count(*) FROM kinds k0" + chain + " WHERE k9.id < 7"))
                .containsExactly("7");
    }

    private static void check(String optimization, String query, String sign) {
        assertThat(String.join("\n", silt.lines("EXPLAIN " + query))).containsPattern(sign);
        assertThat(String.join(
                        "\n", silt.runWithout(optimization, "EXPLAIN " + query).lines()))
                .doesNotContainPattern(sign);
        assertThat(silt.lines(query))
                .isNotEmpty()
                .containsExactlyInAnyOrderElementsOf(
                        silt.runWithout(optimization, query).lines());
    }
}
