package dev.silt.server.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.silt.api.access.Access;
import dev.silt.api.access.Tls;
import dev.silt.server.node.Http;
import dev.silt.server.node.NodeSettings;
import dev.silt.server.node.TestNode;
import dev.silt.server.testing.Programs;
import dev.silt.sql.spi.Role;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The port takes the same tokens and certificate as HTTP. */
class TokensAndTlsTest {
    @RegisterExtension
    static final TestNode SILT = new TestNode(TokensAndTlsTest::withCertificate).withTokens();

    private static final String ENDLESS = "SELECT n FROM generate_series(1, 1000000000000000) n WHERE n % 7 = 9";

    @Test
    void refusesPlainTextAndWrongTokens() {
        assertFails("28000", () -> connect("disable", SILT.token(Role.ADMIN)));
        assertFails("28P01", () -> connect("verify-full", "wrong"));
    }

    @Test
    void aRoleHoldsForDescriptionsToo() throws Exception {
        try (Connection reader = connect("verify-full", SILT.token(Role.READ));
                Statement statement = reader.createStatement();
                PreparedStatement secret = reader.prepareStatement("SELECT * FROM system.dead_letters")) {
            assertThat(statement.executeQuery("SELECT 1").next()).isTrue();
            assertFails("42501", () -> statement.execute("CREATE TABLE t (a INTEGER)"));
            assertFails("42501", secret::getMetaData);
        }
    }

    @Test
    void revokingATokenEndsItsConnection() throws Exception {
        try (Connection connection = connect("verify-full", SILT.tokenFile().create("brief", Role.READ));
                Statement statement = connection.createStatement()) {
            SILT.tokenFile().revoke("brief");
            assertFails("28P01", () -> statement.execute("SELECT 1"));
            assertThat(connection.isClosed()).isTrue();
        }
    }

    @Test
    void anEncryptedQueryCanBeCancelledAndItsConnectionGoesOn() throws Exception {
        try (Connection connection = connect("verify-full", SILT.token(Role.READ));
                Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(1);
            assertFails("57014", () -> statement.execute(ENDLESS));
            assertThat(connection.isValid(0)).isTrue();
        }
    }

    @Test
    void psqlVerifiesTheCertificateAndItsDeathCancelsItsQuery() throws Exception {
        ProcessBuilder psql = new ProcessBuilder(
                Programs.require("psql").toString(),
                "--no-psqlrc",
                "--command=" + ENDLESS + " AND n > 0",
                "host=127.0.0.1 user=anyone sslmode=verify-full port=%d sslrootcert='%s'"
                        .formatted(SILT.node().postgresPort(), certificate()));
        psql.environment().put("PGPASSWORD", SILT.token(Role.READ));
        Process process = psql.start();
        try (Connection admin = connect("verify-full", SILT.token(Role.ADMIN));
                PreparedStatement state = admin.prepareStatement(
                        "SELECT 1 FROM system.queries WHERE sql LIKE '%n > 0' AND user_name = 'read' AND state <> ?")) {
            state.setString(1, "finished");
            Http.await("the query runs", () -> state.executeQuery().next());
            process.destroyForcibly();
            state.setString(1, "running");
            Http.await("the query ends", () -> state.executeQuery().next());
        } finally {
            process.destroyForcibly();
        }
    }

    private static NodeSettings withCertificate(NodeSettings settings) {
        Path key = SILT.folder().resolve("key");
        List<String> command =
                new ArrayList<>(List.of(Programs.require("openssl").toString()));
        command.addAll(List.of(
                "req -x509 -newkey rsa:2048 -nodes -subj /CN=silt -addext subjectAltName=IP:127.0.0.1".split(" ", -1)));
        command.addAll(List.of("-keyout", key.toString(), "-out", certificate().toString()));
        assertThatCode(() -> Programs.output(new ProcessBuilder(command))).doesNotThrowAnyException();
        return settings.withAccess(new Access(settings.access().tokens(), Tls.server(certificate(), key, null)));
    }

    private static Path certificate() {
        return SILT.folder().resolve("certificate");
    }

    private static Connection connect(String mode, String token) throws SQLException {
        Properties properties = new Properties();
        properties.putAll(Map.of(
                "password", token, "sslmode", mode, "sslrootcert", certificate().toString()));
        return DriverManager.getConnection(
                "jdbc:postgresql://127.0.0.1:%d/silt".formatted(SILT.node().postgresPort()), properties);
    }

    private static void assertFails(String sqlState, ThrowingCallable action) {
        assertThatThrownBy(action)
                .isInstanceOfSatisfying(
                        SQLException.class,
                        failure -> assertThat(failure.getSQLState())
                                .as(failure.getMessage())
                                .isEqualTo(sqlState));
    }
}
