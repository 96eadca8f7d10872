package dev.silt.server.postgres;

import static dev.silt.server.postgres.WireClient.CLOSED;
import static dev.silt.server.postgres.WireClient.VERSION;
import static dev.silt.server.postgres.WireClient.fields;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.silt.server.node.Http;
import dev.silt.server.node.TestNode;
import dev.silt.sql.catalog.PostgresType;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever arrives, the client gets an error of its own making, and the server goes on. */
class MalformedInputTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode();

    @ParameterizedTest
    @ValueSource(
            strings = {
                "POST / HTTP/1.1\r\nHost: localhost\r\n\r\n",
                "GET / HTTP/1.1\r\n\r\n",
                "\u0016\u0003\u0001\u0002"
            })
    void aBrowsersRequestCannotCarryAQuery(String start) throws Exception {
        try (WireClient page = new WireClient(port())) {
            page.raw(start.getBytes(UTF_8)).startUp(VERSION).send('Q', "CREATE TABLE planted (a INTEGER)");
            assertThat(page.answers()).isSubsetOf("E FATAL 54000", CLOSED);
        }
        Http.assertRefused(SILT.http().post("/v1/sql", "TABLE planted"), 400, "unknown_table");
    }

    @Test
    void aBrokenFrameEndsTheConnection() throws Exception {
        for (byte[] frame : List.of(fields('Q', 3), fields('Q', -1), fields('?', 4))) {
            try (WireClient client = WireClient.loggedIn(port())) {
                assertThat(client.raw(frame).answers()).containsExactly("E FATAL 08P01", CLOSED);
            }
        }
        try (WireClient old = new WireClient(port())) {
            assertThat(old.startUp(2 << 16).answers()).containsExactly("E FATAL 0A000", CLOSED);
        }
    }

    @Test
    void aZeroByteInAValueCannotForgeFieldsOfAnError() throws Exception {
        try (WireClient client = WireClient.loggedIn(port())) {
            assertThat(client.extended("SELECT $1::int", "x\0C00000").sync())
                    .containsExactly("1", "E ERROR 22P02", "Z I");
        }
    }

    @Test
    void damagedMessagesNeverCauseAnInternalError() throws Exception {
        Random random = new Random(1);
        byte[] formats = fields((short) 1, (short) 1);
        List<byte[]> messages = List.of(
                fields('Q', "SELECT 1"),
                fields('P', "", "SELECT $1, $2 = ANY ($3)", (short) 2, 1700, 20),
                fields('B', "p", "s", formats, (short) 2, 4, 7, 2, "a", formats),
                fields('D', 'S', "s"),
                fields('D', 'P', "p"),
                fields('E', "p", 1),
                fields('C', 'P', "p"),
                fields('F', 1, (short) 0));
        Set<String> errors = new TreeSet<>();
        try (WireClient client = WireClient.loggedIn(port())) {
            client.parse("s", "SELECT $1::int, $2::text").sync();
            for (int round = 0; round < 3000; round++) {
                byte[] message = messages.get(random.nextInt(messages.size()));
                char type = (char) message[0];
                client.send(type, damage(Arrays.copyOfRange(message, 1, message.length), random));
                List<String> answers = type == 'Q' || type == 'F' ? client.answers() : client.sync();
                assertThat(answers).as(client.lastError()).endsWith("Z I").noneMatch(line -> line.contains("ERROR XX"));
                errors.addAll(answers);
            }
        }
        assertThat(errors).contains("E ERROR 08P01", "E ERROR 22021", "E ERROR 22P03");
    }

    @Test
    void damagedBinaryValuesOfEveryTypeAreRefusedOrRead() throws Exception {
        Random random = new Random(2);
        try (WireClient client = WireClient.loggedIn(port())) {
            for (PostgresType type : PostgresType.values()) {
                byte[] value = switch (type) {
                    case NUMERIC -> fields((short) 2, (short) 0, (short) 0, (short) 2, (short) 12, (short) 3400);
                    case JSONB -> "\1[1]".getBytes(UTF_8);
                    default -> type.length() < 0 ? "[1]".getBytes(UTF_8) : new byte[type.length()];
                };
                byte[] array = fields(1, 0, type.oid(), 1, 1, value.length, value);
                client.parse("one" + type, "SELECT $1, $1::text", type.oid());
                client.parse("many" + type, "SELECT $1 = ANY ($2)", type.oid(), type.arrayOid())
                        .sync();
                for (int round = 0; round < 60; round++) {
                    if (round % 2 == 0) {
                        client.bind("", "one" + type, true, List.of(round == 0 ? value : damage(value, random)));
                    } else {
                        client.bind(
                                "", "many" + type, true, List.of(value, round == 1 ? array : damage(array, random)));
                    }
                    List<String> answers = client.execute("", 0).sync();
                    String forbidden = round < 2 ? "E " : "E ERROR XX";
                    assertThat(answers)
                            .as("%s: %s", type, client.lastError())
                            .endsWith("Z I")
                            .noneMatch(line -> line.startsWith(forbidden));
                }
            }
        }
    }

    @Test
    void damagedLoginsEndWithoutAnInternalError() throws Exception {
        Random random = new Random(3);
        byte[] body = fields(VERSION, "user", "a", "options", "-c wait=latest", "TimeZone", "UTC", "");
        for (int round = 0; round < 200; round++) {
            try (WireClient client = new WireClient(port())) {
                client.raw(damage(fields(body.length + Integer.BYTES, body), random));
                assertThat(client.finish()).as(client.lastError()).noneMatch(line -> line.contains("FATAL XX"));
            }
        }
        Http.await("all have gone", () -> SILT.http().metric("silt_postgres_connections") == 0);
        assertThat(SILT.http().get("/health/ready").statusCode()).isEqualTo(200);
    }

    private static byte[] damage(byte[] sound, Random random) {
        int length = random.nextInt(4) == 0 ? random.nextInt(sound.length + 3) : sound.length;
        byte[] damaged = Arrays.copyOf(sound, length);
        int[] extremes = {0, 0x7F, 0x80, 0xFF, random.nextInt(256)};
        for (int left = 1 + random.nextInt(3); left > 0 && length > 0; left--) {
            damaged[random.nextInt(length)] = (byte) extremes[random.nextInt(extremes.length)];
        }
        return damaged;
    }

    private static int port() {
        return SILT.node().postgresPort();
    }
}
