package dev.silt.ingest.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import com.code_intelligence.jazzer.mutation.annotation.NotNull;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.silt.engine.error.SiltException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class JsonReaderTest {
    private static final JsonFactory JACKSON = new JsonFactory();
    private static final String[] PIECES = {
        "a",
        "id",
        "longer_name_",
        " ",
        "#",
        "é",
        "東",
        "🙂",
        "\\n",
        "\\\"",
        "\\\\",
        "\\/",
        "\\u00e9",
        "\\ud83d\\ude42",
        "\\u0000"
    };
    private static final String[] SCALARS = {
        "0",
        "-0",
        "7",
        "-12",
        "999999999999999999",
        "9223372036854775808",
        "1.5",
        "-0.25e-3",
        "1E9",
        "true",
        "false",
        "null"
    };
    private static final byte[] DAMAGE = "{}[],:\"\\01-.eEn t\n\0\u001f".getBytes(UTF_8);

    private final Random random = new Random(1);
    private final MemberNames<String> names = new MemberNames<>(name -> name);

    @Test
    void agreesWithJacksonOnWholeAndDamagedDocuments() {
        int accepted = 0;
        int trials = 40_000;
        for (int trial = 0; trial < trials; trial++) {
            byte[] document = value(3).getBytes(UTF_8);
            for (int damage = random.nextInt(3); damage > 0; damage--) {
                int at = random.nextInt(document.length);
                switch (random.nextInt(4)) {
                    case 0 -> document = Arrays.copyOf(document, at + 1);
                    case 1 -> document[at] = (byte) (0x80 + random.nextInt(0x7E));
                    default -> document[at] = DAMAGE[random.nextInt(DAMAGE.length)];
                }
            }
            accepted += agree(document) ? 1 : 0;
        }
        assertThat(accepted).isBetween(trials / 4, 3 * trials / 4);
    }

    static Stream<byte[]> anyBytes() {
        return Stream.of("{\"a\": [-1, 2.5e+3, true, null], \"é\\n\\ud83d\\ude00\": {}}".getBytes(UTF_8));
    }

    @MethodSource
    @FuzzTest(maxDuration = "2m")
    void anyBytes(byte @NotNull [] document) {
        // Marks, and the two parsers' own limits on depth and digits, are tested apart.
        if (document.length < 500 && (document.length == 0 || document[0] >= 0)) {
            agree(document);
        }
    }

    /** Returns whether the document is JSON. */
    private boolean agree(byte[] document) {
        List<String> expected = jacksonTokens(document);
        assertThat(ownTokens(document)).as(new String(document, UTF_8)).isEqualTo(expected);
        assertThat(skips(document)).as(new String(document, UTF_8)).isEqualTo(expected != null);
        return expected != null;
    }

    @Test
    void followsByteOrderMarks() {
        assertThat(ownTokens("\uFEFF[\"é\"]".getBytes(UTF_8))).containsExactly("[", "é", "]");
        assertThat(ownTokens("[\"é\"]".getBytes(UTF_16))).containsExactly("[", "é", "]");
    }

    @Test
    void refusesDeepNestingAndSaysWhereAFaultIs() {
        assertThatThrownBy(JsonReader.of("[".repeat(100_000).getBytes(UTF_8))::skipValue)
                .hasMessageContaining("nested");
        assertThatThrownBy(JsonReader.of("{\"a\":1;}".getBytes(UTF_8))::skipValue)
                .hasMessage("malformed JSON at byte 6: expected ',' or '}', but found ';'");
    }

    private String value(int depth) {
        int kind = random.nextInt(depth == 0 ? 2 : 4);
        if (kind < 2) {
            return kind == 0 ? string() : SCALARS[random.nextInt(SCALARS.length)];
        }
        String space = random.nextInt(4) == 0 ? " " : "";
        StringJoiner items =
                new StringJoiner("," + space, kind == 2 ? "[" : "{" + space, kind == 2 ? "]" : space + "}");
        for (int count = random.nextInt(4); count > 0; count--) {
            items.add((kind == 2 ? "" : string() + space + ":" + space) + value(depth - 1));
        }
        return items.toString();
    }

    private String string() {
        StringBuilder text = new StringBuilder("\"");
        int choices = random.nextBoolean() ? 3 : PIECES.length;
        for (int count = random.nextInt(4); count > 0; count--) {
            text.append(PIECES[random.nextInt(choices)]);
        }
        return text.append('"').toString();
    }

    /** Null if the document is malformed. Text that is not valid Unicode counts as that. */
    private static List<String> jacksonTokens(byte[] document) {
        List<String> tokens = new ArrayList<>();
        try (JsonParser parser = JACKSON.createParser(
                UTF_8.newDecoder().decode(ByteBuffer.wrap(document)).toString())) {
            do {
                JsonToken token = parser.nextToken();
                if (token == null || !UTF_8.newEncoder().canEncode(parser.getText())) {
                    return null;
                }
                tokens.add(
                        token == JsonToken.VALUE_NUMBER_INT
                                ? parser.getBigIntegerValue().toString()
                                : parser.getText());
            } while (!parser.getParsingContext().inRoot());
            return parser.nextToken() == null ? tokens : null;
        } catch (IOException _) {
            return null;
        }
    }

    /** The document lies among other bytes, which would complete it if the reader ran over its end. */
    private JsonReader reader(byte[] document) {
        byte[] after = "1\"}]\":e                                ".getBytes(UTF_8);
        int skipped = random.nextInt(3);
        ByteBuffer buffer = ByteBuffer.allocate(3 + document.length + after.length)
                .position(3)
                .put(document)
                .put(after, skipped, after.length - skipped);
        JsonReader json = new JsonReader();
        json.reset(random.nextBoolean() ? buffer.slice(3, document.length) : ByteBuffer.wrap(document));
        return json;
    }

    private boolean skips(byte[] document) {
        try {
            JsonReader json = reader(document);
            json.skipValue();
            json.expectEnd();
            return true;
        } catch (SiltException _) {
            return false;
        }
    }

    private List<String> ownTokens(byte[] document) {
        List<String> tokens = new ArrayList<>();
        try {
            JsonReader json = reader(document);
            walk(json, tokens);
            json.expectEnd();
            return tokens;
        } catch (SiltException _) {
            return null;
        }
    }

    private void walk(JsonReader json, List<String> tokens) {
        if (json.peek() == '{') {
            tokens.add("{");
            MemberNames.Successors<String> place = names.start();
            for (boolean more = json.beginObject(); more; more = json.nextMember()) {
                MemberNames.Name<String> name = names.read(json, place);
                place = name;
                tokens.add(name.meaning());
                walk(json, tokens);
            }
            tokens.add("}");
        } else if (json.peek() == '[') {
            tokens.add("[");
            for (boolean more = json.beginArray(); more; more = json.nextElement()) {
                walk(json, tokens);
            }
            tokens.add("]");
        } else if (json.tryInteger()) {
            tokens.add(Long.toString(json.integer()));
        } else {
            json.readText();
            tokens.add(json.textAsString());
        }
    }
}
