package dev.silt.trino;

import static io.trino.sql.planner.optimizations.PlanNodeSearcher.searchFrom;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.trino.testing.Deployment;
import io.trino.Session;
import io.trino.execution.QueryStats;
import io.trino.sql.planner.plan.AggregationNode;
import io.trino.sql.planner.plan.FilterNode;
import io.trino.sql.planner.plan.PlanNode;
import io.trino.sql.planner.plan.TableScanNode;
import io.trino.testing.MaterializedRow;
import io.trino.testing.QueryRunner.MaterializedResultWithPlan;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each test looks at what was pushed, and compares the answer with the one that Trino computes by itself. */
class PushdownTest {
    private record Outcome(List<MaterializedRow> rows, PlanNode plan, QueryStats statistics) {
        List<String> scans() {
            return searchFrom(plan).whereIsInstanceOfAny(TableScanNode.class).findAll().stream()
                    .map(scan ->
                            ((TableScanNode) scan).getTable().connectorHandle().toString())
                    .toList();
        }

        boolean has(Class<? extends PlanNode> step) {
            return searchFrom(plan).where(step::isInstance).matches();
        }
    }

    private static Deployment deployment;
    private static Session nothingPushed;

    @BeforeAll
    static void load() throws Exception {
        deployment = Deployment.shared();
        Samples.load(deployment);
        nothingPushed = deployment.session(
                "column_pushdown=false",
                "predicate_pushdown=false",
                "dynamic_filter_pushdown=false",
                "expression_pushdown=false",
                "limit_pushdown=false",
                "top_n_pushdown=false",
                "aggregation_pushdown=false");
    }

    static List<Samples.Column> columns() {
        return Samples.COLUMNS;
    }

    /** Many small queries ride in one, since most of a query's time here is Trino's own. */
    @ParameterizedTest
    @MethodSource("columns")
    void filtersOrdersAndGroupsByEachType(Samples.Column column) {
        Random random = new Random(column.name().hashCode());
        List<String> literals =
                column.values().stream().map(column::trinoLiteral).toList();
        Supplier<String> literal = () -> literals.get(random.nextInt(literals.size()));
        String name = column.name();
        List<String> branches = List.of(
                "WHERE %s > %s".formatted(name, literal.get()),
                "WHERE %1$s <= %2$s OR %1$s IS NULL".formatted(name, literal.get()),
                "WHERE %s <> %s".formatted(name, literal.get()),
                "WHERE %s IN (%s, %s)".formatted(name, literals.getFirst(), literals.get(literals.size() / 2)),
                "WHERE %s >= %s OR id < 9".formatted(name, literal.get()),
                "ORDER BY %s DESC, id LIMIT 40".formatted(name),
                "ORDER BY %s NULLS FIRST, id LIMIT 70".formatted(name));
        boolean floats = name.equals("single") || name.equals("floating");
        Outcome pushed = compare(IntStream.range(0, branches.size())
                        .mapToObj(branch -> "(SELECT %d, id FROM samples %s)".formatted(branch, branches.get(branch)))
                        .collect(Collectors.joining(" UNION ALL "))
                + " UNION ALL SELECT -min(id), count(*) FROM samples GROUP BY " + name);
        assertThat(pushed.scans()).anyMatch(scan -> scan.contains("WHERE"));
        assertThat(pushed.scans()).filteredOn(scan -> scan.contains("LIMIT")).hasSize(floats ? 0 : 2);
        assertThat(pushed.has(FilterNode.class)).isEqualTo(floats);
        assertThat(pushed.has(AggregationNode.class)).isEqualTo(floats);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            floating = 0                                                 | true
            floating >= -0e0 AND single <= REAL '0'                      | true
            floating > 0 AND single IS NOT NULL                          | true
            floating <> -infinity()                                      | false
            floating < single                                            | false
            NOT (floating < 1)                                           | false
            words LIKE '%\\b' OR words LIKE '_'                          | true
            words LIKE '%!%' ESCAPE '!'                                  | false
            words < concat('a', chr(0))                                  | false
            lower(words) = 'a'                                           | false
            code = 'abc' OR code = words OR small IS DISTINCT FROM medium | true
            price * (1 - price) > 0 OR small NOT IN (0, -1)              | true
            price BETWEEN wide AND 1                                     | true
            medium / 2 = 3                                               | false
            wall < TIMESTAMP '1969-12-31 23:59:59.9999995'               | true
            moment = TIMESTAMP '2024-01-01 01:00:00 Europe/Berlin'       | true
            """)
    void filtersOnlyWhereSiltAgrees(String condition, boolean entirely) {
        Outcome pushed = compare("SELECT id FROM samples WHERE " + condition);
        assertThat(pushed.rows()).isNotEmpty();
        assertThat(pushed.has(FilterNode.class)).isEqualTo(!entirely);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            count(*), count(floating), sum(small), sum(medium), sum(price), sum(wide) FROM samples | true
            small, code, avg(price), avg(wide), count(*) FROM samples GROUP BY 1, 2               | true
            sum(price * (1 - price)), min(price + wide) FROM samples WHERE id > 3                 | true
            count(*), sum(price), avg(price), max(words) FROM samples WHERE id < 0                | true
            flag, count(*) FROM samples WHERE id < 0 GROUP BY 1                                   | true
            min(flag), max(bytes), min(token), max(token), max(code), min(document) FROM samples  | true
            max(born), min(clock), max(wall), min(moment), max(widest), min(large) FROM samples   | true
            DISTINCT words, bytes FROM samples                                                    | true
            * FROM (SELECT small, count(*) n FROM samples GROUP BY 1) WHERE n > 25 AND small < 1  | true
            max(floating), min(single) FROM samples                                               | false
            sum(widest) FROM samples WHERE widest = 0                                             | false
            avg(small) FROM samples                                                               | false
            sum(wide * wide) FROM samples WHERE wide > -1                                         | false
            count(*) FILTER (WHERE flag), count(*) FROM samples                                   | false
            flag, small, count(*) FROM samples GROUP BY ROLLUP (flag, small)                      | false
            sum(id) FROM (SELECT id FROM samples ORDER BY id LIMIT 5) WHERE id > 1                | false
            """)
    void aggregatesOnlyWhereMergingIsExact(String query, boolean entirely) {
        assertThat(compare("SELECT " + query).has(AggregationNode.class)).isEqualTo(!entirely);
    }

    /** Trino is no judge here: its own short IN lists compare the bits of a REAL, though its = does not. */
    @Test
    void aListOfRealsMatchesZerosOfBothSigns() {
        Samples.Column single = Samples.COLUMNS.stream()
                .filter(column -> column.name().equals("single"))
                .findFirst()
                .orElseThrow();
        assertThat(deployment
                        .trino
                        .execute("SELECT id FROM samples WHERE single IN (REAL '0.1', REAL '-0.0')")
                        .getOnlyColumn())
                .containsExactlyInAnyOrderElementsOf(IntStream.range(0, Samples.ROWS)
                        .filter(row ->
                                List.of("0.1", "0.0", "-0.0").contains(String.valueOf(Samples.value(row, single))))
                        .boxed()
                        .toList());
    }

    @Test
    void onlyATotalCanOverflow() throws Exception {
        String table = "CREATE TABLE extremes (n BIGINT); INSERT INTO extremes VALUES (%1$d), (%1$d)";
        deployment.onShards(table.formatted(Long.MAX_VALUE), table.formatted(1 - Long.MAX_VALUE));
        assertThat(deployment.trino.execute("SELECT sum(n) FROM extremes").getOnlyValue())
                .isEqualTo(2L);
        assertThatThrownBy(() -> deployment.trino.execute("SELECT sum(n) FROM extremes WHERE n > 0"))
                .hasMessageContaining("overflows bigint");
    }

    @Test
    void manyGroupsStayInTrino() {
        String query = "SELECT id, count(*) FROM samples GROUP BY id";
        assertThat(compare(query).has(AggregationNode.class)).isFalse();
        assertThat(run(deployment.session("max_merged_groups=100"), query).has(AggregationNode.class))
                .isTrue();
    }

    @Test
    void aLongListIsSentAsItsRangeAndCheckedInTrino() {
        Outcome pushed = compare(IntStream.range(10, 1100)
                .mapToObj(index -> Integer.toString(2 * index))
                .collect(Collectors.joining(", ", "SELECT id FROM samples WHERE id IN (", ")")));
        assertThat(pushed.scans().getFirst()).contains(">= CAST('20' AS INTEGER)");
        assertThat(pushed.has(FilterNode.class)).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            column_pushdown         | SELECT id FROM samples
            predicate_pushdown      | SELECT * FROM samples WHERE id = 7
            limit_pushdown          | SELECT count(lower(words)) < 3 FROM (SELECT * FROM samples LIMIT 2)
            top_n_pushdown          | SELECT * FROM samples ORDER BY id LIMIT 2
            aggregation_pushdown    | SELECT sum(price), sum(wide) FROM samples
            expression_pushdown     | SELECT sum(price * price + wide) FROM samples
            dynamic_filter_pushdown | SELECT a.* FROM samples a JOIN samples b ON a.id = b.small WHERE b.id < 20
            """)
    void eachSwitchSavesBytes(String name, String query) {
        Outcome on = run(deployment.session(), query);
        Outcome off = run(deployment.session(name + "=false"), query);
        assertThat(on.rows()).isNotEmpty().containsExactlyInAnyOrderElementsOf(off.rows());
        assertThat(on.statistics().getPhysicalInputDataSize())
                .isLessThan(off.statistics().getPhysicalInputDataSize());
    }

    @Test
    void dynamicFiltersKeepZerosOfBothSigns() {
        compare("SELECT a.id, b.id FROM samples a JOIN samples b ON a.floating = b.floating "
                + "AND a.words IS NOT DISTINCT FROM b.words WHERE b.id < 30");
    }

    @Test
    void thePlannerGetsTheSumOfTheShardsStatistics() {
        String query = "SHOW STATS FOR (SELECT id FROM samples)";
        assertThat(deployment.trino.execute(query).getMaterializedRows())
                .hasToString("[[id, null, 150.0, 0.0, null, 0, 149], [null, null, null, null, 150.0, null, null]]");
        assertThat(deployment
                        .trino
                        .execute(deployment.session("statistics=false"), query)
                        .toString())
                .doesNotContain("150");
    }

    private static Outcome compare(String query) {
        Outcome pushed = run(deployment.session(), query);
        Outcome plain = run(nothingPushed, query);
        assertThat(plain.scans()).containsOnly("samples");
        assertThat(pushed.rows()).as(query).containsExactlyInAnyOrderElementsOf(plain.rows());
        return pushed;
    }

    private static Outcome run(Session session, String query) {
        MaterializedResultWithPlan outcome = deployment.trino.executeWithPlan(session, query);
        return new Outcome(
                outcome.result().getMaterializedRows(),
                outcome.queryPlan().orElseThrow().getRoot(),
                deployment
                        .trino
                        .getCoordinator()
                        .getFullQueryInfo(outcome.queryId())
                        .getQueryStats());
    }
}
