package dev.silt.trino.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SiltConfigTest {
    @Test
    void readsTheExampleCatalog() throws Exception {
        Properties file = new Properties();
        try (Reader text = Files.newBufferedReader(Path.of("../deploy/trino/silt.properties"))) {
            file.load(text);
        }
        assertThat(file.remove("connector.name")).isEqualTo("silt");
        Map<String, String> properties = new HashMap<>();
        file.stringPropertyNames().forEach(name -> properties.put(name, file.getProperty(name)));
        SiltConfig config = new SiltConfig(properties);
        assertThat(config.shards())
                .hasToString("[[http://shard-0:8420, http://shard-0-replica:8420], [http://shard-1:8420]]");
        assertThat(config.isReplicated("Countries")).isTrue();
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            silt.shard;     http://a;              there is no property silt.shard
            silt.shards;    '';                    needs plain URLs
            silt.shards;    a:8420;                needs plain URLs
            silt.shards;    http://a,;             needs plain URLs
            silt.shards;    http://me:secret@a;    needs plain URLs
            silt.shards;    http://a/, http://a;   lists http://a twice
            silt.token;     two secret words;      a character that no token has
            silt.lease-ttl; 60;                    a time such as
            """)
    void refusesWithTheCauseAndWithoutSecrets(String name, String value, String error) {
        Map<String, String> properties = new HashMap<>(Map.of("silt.shards", "http://a"));
        properties.put(name, value);
        assertThatThrownBy(() -> new SiltConfig(properties))
                .hasMessageContaining(error)
                .hasMessageNotContaining("secret");
    }
}
