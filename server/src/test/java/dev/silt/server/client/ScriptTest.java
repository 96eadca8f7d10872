package dev.silt.server.client;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScriptTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT 'a;''b';",
                "SELECT 1 AS \"a;\";",
                "SELECT E'\\';';",
                "SELECT date'\\';",
                "SELECT $a$;$$;$a$, $1;",
                "SELECT 1 -- ;\n;",
                "SELECT /* ; /* ; */ ; */ 1;",
                "begin; SELECT CASE WHEN a THEN 1 END; COMMIT;"
            })
    void cutsOnlyWhereARequestCanEnd(String first) {
        String text = "-- note\n;" + first + " SELECT 2; -- done";
        assertThat(parts(text)).containsExactly(first, "SELECT 2;");
        assertThat(Script.split(text).inStatement()).isFalse();
        assertThat(Script.split(text).inTransaction()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"SELECT 1", "SELECT ';", "/* ;", "BEGIN; SELECT 1;"})
    void keepsAnUnfinishedEnd(String rest) {
        assertThat(parts("SELECT 0; " + rest)).containsExactly("SELECT 0;", rest);
        Script script = Script.split("SELECT 0; " + rest);
        assertThat(script.inTransaction()).isEqualTo(rest.startsWith("BEGIN"));
        assertThat(script.inStatement()).isEqualTo(!rest.startsWith("BEGIN"));
    }

    @Test
    void namesEachPartByItsFirstWord() {
        assertThat(Script.split("/* a */ set TIME ZONE 'UTC'; (SELECT 1)").parts())
                .extracting(Script.Part::keyword)
                .containsExactly("SET", "(");
    }

    private static List<String> parts(String text) {
        return Script.split(text).parts().stream()
                .map(part -> text.substring(part.start(), part.end()))
                .toList();
    }
}
