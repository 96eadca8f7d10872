package dev.silt.ingest.definition;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SourceDefinitionTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
            bootstrap.servers, elsewhere:9092, server's configuration
            format, xml, use one of
            topic_pattern, a.*, either topic or topic_pattern
            topic, a.*, topic_pattern
            partitions, 3-1, 0-3
            start, soon, earliest
            transaction_topic, tx, debezium
            """)
    void refusesABadOptionWithItsCure(String option, String value, String cure) {
        Map<String, String> options = new HashMap<>(Map.of("topic", "a", "format", "json"));
        options.put(option, value);
        assertThatThrownBy(() -> SourceDefinition.parse("s", null, options)).hasMessageContaining(cure);
    }

    @ParameterizedTest
    @CsvSource({
        "2025-01-31, 2025-01-31T00:00:00Z",
        "2025-01-31 12:00, 2025-01-31T12:00:00Z",
        "2025-01-31t12:00:00.5+01, 2025-01-31T11:00:00.5Z",
        "2025-01-31T12:00:00-05:30, 2025-01-31T17:30:00Z"
    })
    void readsTimestamps(String text, Instant instant) {
        assertThat(StartPoint.parse(text)).isEqualTo(new StartPoint.Time(instant));
    }

    @Test
    void readsListsOfOffsets() {
        TopicPartition first = new TopicPartition("a", 0);
        TopicPartition second = new TopicPartition("a", 1);
        TopicPartition other = new TopicPartition("b", 0);
        List<TopicPartition> all = List.of(first, second, other);
        assertThat(ResetTarget.resolve("a:1=12, b=latest", all))
                .isEqualTo(Map.of(second, new StartPoint.Offset(12), other, StartPoint.Edge.LATEST));
        assertThatThrownBy(() -> ResetTarget.resolve("c=1", all)).hasMessageContaining("'c=1'");
        assertThatThrownBy(() -> ResetTarget.resolve("7", all)).hasMessageContaining("name each");
    }
}
