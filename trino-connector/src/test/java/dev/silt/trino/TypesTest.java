package dev.silt.trino;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.trino.testing.Deployment;
import io.trino.testing.MaterializedResult;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class TypesTest {
    private static Deployment deployment;

    @BeforeAll
    static void load() throws Exception {
        deployment = Deployment.shared();
        Samples.load(deployment);
    }

    @Test
    void everyValueArrivesAsTrinoReadsItFromText() {
        MaterializedResult actual = deployment.trino.execute("SELECT * FROM samples ORDER BY id");
        MaterializedResult expected = deployment.trino.execute(IntStream.range(0, Samples.ROWS)
                .mapToObj(row -> Samples.COLUMNS.stream()
                        .map(column -> column.trinoLiteral(Samples.value(row, column))
                                + (column.name().equals("moment") ? " AT TIME ZONE 'UTC'" : ""))
                        .collect(Collectors.joining(", ", "(" + row + ", ", ")")))
                .collect(Collectors.joining(", ", "SELECT * FROM (VALUES ", ") ORDER BY 1")));
        assertThat(actual.getTypes()).isEqualTo(expected.getTypes());
        assertThat(actual.getMaterializedRows()).isEqualTo(expected.getMaterializedRows());
        // The test framework's rows compare floating-point numbers loosely.
        assertThat(text("SELECT DISTINCT CAST(floating AS varchar) FROM samples WHERE abs(floating) < 0.01"))
                .containsExactlyInAnyOrder("-0E0", "0E0", "4.9E-324");
    }

    @Test
    void infinitiesKeepTheirOrderAndWhatTrinoCannotHoldIsAnError() throws Exception {
        String table =
                "CREATE TABLE edges (id INTEGER, wall TIMESTAMP, moment TIMESTAMPTZ, far TIMESTAMPTZ, clock TIME);";
        deployment.onShards(
                table + "INSERT INTO edges VALUES (1, '-infinity', '-infinity', '100000-01-01', '24:00')",
                table + "INSERT INTO edges (id, wall, moment) VALUES (3, 'infinity', 'infinity'), "
                        + "(2, '20000-01-01', '20000-01-01')");
        assertThat(text("SELECT id FROM edges ORDER BY wall")).containsExactly("1", "2", "3");
        assertThat(text("SELECT CAST(moment AS varchar) FROM edges ORDER BY moment"))
                .containsExactly(
                        "-69387-04-22 03:45:14.753000 UTC",
                        "+20000-01-01 00:00:00.000000 UTC",
                        "+73326-09-11 20:14:45.247000 UTC");
        assertThat(text("SELECT id FROM edges WHERE moment = (SELECT max(moment) FROM edges)"))
                .containsExactly("3");
        assertThat(text("SELECT id FROM edges WHERE wall > TIMESTAMP '+15000-01-01 00:00:00' ORDER BY 1"))
                .containsExactly("2", "3");
        assertThatThrownBy(() -> text("SELECT far FROM edges")).hasMessageContaining("\"far\" holds an instant");
        assertThatThrownBy(() -> text("SELECT clock FROM edges"))
                .hasMessageContaining("\"clock\" holds the time 24:00");
    }

    @Test
    void namesStayNames() throws Exception {
        String name = "\"../A \"\"b\"\"?&=%+É\"";
        String table =
                "CREATE TABLE %1$s (%1$s INTEGER, \"$1\" VARCHAR, t INTEGER); INSERT INTO %1$s VALUES".formatted(name);
        deployment.onShards(table + "(1, 'x', 5)", table + "(2, 'y', 4), (3, 'y', 3)");
        assertThat(text("SELECT %1$s FROM %1$s WHERE \"$1\" = 'y' ORDER BY t LIMIT 1".formatted(name)))
                .containsExactly("3");
        assertThat(text("SHOW TABLES")).contains("../a \"b\"?&=%+é", "samples");
        assertThat(text("SELECT DISTINCT table_name FROM information_schema.columns WHERE column_name = '$1'"))
                .containsExactly("../a \"b\"?&=%+é");
    }

    private static List<String> text(String query) {
        return deployment
                .trino
                .execute(query)
                .getOnlyColumn()
                .map(String::valueOf)
                .toList();
    }
}
