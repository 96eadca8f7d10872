package dev.silt.ingest.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BracketsTest {
    private static final String TRICKY = "\\\\\"\"{}[]aé\n";

    @Test
    void findsTheEndOfWhatJacksonWroteAndOfNothingShorter() {
        for (int seed = 0; seed < 3000; seed++) {
            Random random = new Random(seed);
            byte[] value = container(random, 3).toString().getBytes(UTF_8);
            int from = random.nextInt(70);
            byte[] data =
                    ("x".repeat(from) + new String(value, UTF_8) + "}\"]".repeat(random.nextInt(40))).getBytes(UTF_8);
            int end = from + value.length;
            for (boolean simd : new boolean[] {false, true}) {
                assertThat(Brackets.end(data, from, data.length, simd)).isEqualTo(end);
                assertThat(Brackets.end(data, from, end, simd)).isEqualTo(end);
                assertThat(Brackets.end(data, from, random.nextInt(from, end), simd))
                        .isEqualTo(-1);
            }
        }
    }

    private static JsonNode container(Random random, int depth) {
        ArrayNode array = JsonNodeFactory.instance.arrayNode();
        ObjectNode object = JsonNodeFactory.instance.objectNode();
        for (int members = random.nextInt(5); members > 0; members--) {
            JsonNode member = depth > 0 && random.nextBoolean()
                    ? container(random, depth - 1)
                    : JsonNodeFactory.instance.textNode(text(random));
            array.add(member);
            object.set(text(random), member);
        }
        return random.nextBoolean() ? array : object;
    }

    private static String text(Random random) {
        StringBuilder text = new StringBuilder();
        random.ints(random.nextInt(40), 0, TRICKY.length()).forEach(index -> text.append(TRICKY.charAt(index)));
        return text.toString();
    }
}
