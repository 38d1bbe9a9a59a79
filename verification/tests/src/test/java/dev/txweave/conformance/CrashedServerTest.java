package dev.txweave.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionDefinition;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.servers.PostgresServer;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/**
 * After a crash, PostgreSQL gives out again the ids of transactions that left no trace, and another server has ids of
 * its own. In each test the lost transaction's id reads "committed" by the time that txweave asks.
 */
@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
@DisabledIfSystemProperty(named = "rig.pairing", matches = ".+", disabledReason = "It uses no pool and no rig")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CrashedServerTest {
    private PostgresServer server;

    @BeforeAll
    void startServer() throws SQLException {
        server = PostgresServer.start("fsync=off", "autovacuum=off", "wal_writer_delay=10s");
        ask(server.url(), "CREATE TABLE item (id text); CREATE ROLE clerk LOGIN; GRANT ALL ON item TO clerk; SELECT 1");
    }

    @AfterAll
    void stopServer() {
        server.close();
    }

    @Test
    void aUserWithNoPrivilegesGetsAnAnswerFromAServerThatStayedUp() throws Exception {
        loseCommit("kept", connection -> {
            connection.commit();
            return server.url();
        });

        assertThat(ask(server.url(), "SELECT count(*) FROM item WHERE id = 'kept'"))
                .isEqualTo("1");
    }

    @Test
    void itStaysUnknownAfterTheServerHasCrashed() throws Exception {
        assertStaysUnknown(connection -> {
            server.crashAndRestart();
            return server.url();
        });
    }

    /** The server then recovers without a new start time. */
    @Test
    void itStaysUnknownAfterOneBackendHasCrashed() throws Exception {
        String started = ask(server.url(), "SELECT pg_postmaster_start_time()");

        assertStaysUnknown(connection -> {
            ProcessHandle.of(Long.parseLong(ask(connection, "SELECT pg_backend_pid()")))
                    .orElseThrow()
                    .destroyForcibly();
            awaitRecovery();
            return server.url();
        });

        assertThat(ask(server.url(), "SELECT pg_postmaster_start_time()")).isEqualTo(started);
    }

    @Test
    void itStaysUnknownIfAnotherServerAnswers() throws Exception {
        try (PostgresServer other = PostgresServer.start("fsync=off", "autovacuum=off")) {
            ask(other.url(), "CREATE ROLE clerk LOGIN; SELECT 1");
            assertStaysUnknown(connection -> other.url());
        }
    }

    private void awaitRecovery() throws Exception {
        // A session that was opened before the server noticed the crash is ended by it.
        while (catchThrowable(() -> ask(server.url(), "SELECT pg_sleep(0.5)")) != null) {
            Thread.sleep(50);
        }
    }

    private interface Mishap {
        /** Happens in place of the commit, and gives the URL of the server that answers from then on. */
        String befall(Connection connection) throws Exception;
    }

    private void assertStaysUnknown(Mishap mishap) throws SQLException {
        assertThatThrownBy(() -> loseCommit("lost", connection -> {
                    long id = Long.parseLong(ask(connection, "SELECT txid_current()"));
                    String url = mishap.befall(connection);
                    long latest = 0;
                    while (latest < id) {
                        latest = Long.parseLong(ask(url, "SELECT txid_current()"));
                    }
                    assertThat(ask(url, "SELECT txid_status(" + id + ")")).isEqualTo("committed");
                    return url;
                }))
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasMessageContaining("has restarted or is another one");

        assertThat(ask(server.url(), "SELECT count(*) FROM item WHERE id = 'lost'"))
                .isEqualTo("0");
    }

    private void loseCommit(String item, Mishap mishap) throws SQLException {
        DriverManagerDataSource source = new DriverManagerDataSource(asClerk(server.url()));
        Tap losing = call -> {
            if (!call.name().equals("commit")) {
                return call.proceed();
            }
            source.setUrl(asClerk(mishap.befall((Connection) call.target())));
            throw new SQLException("The link is lost", "08006");
        };
        JdbcTransactionManager manager = JdbcTransactionManager.builder(losing.wrap(DataSource.class, source))
                .resolveUnknownCommits(Duration.ofMinutes(1))
                .build();
        manager.run(
                TransactionDefinition.DEFAULT,
                status -> manager.dataSource()
                        .getConnection()
                        .createStatement()
                        .execute("INSERT INTO item VALUES ('" + item + "')"));
    }

    private static String asClerk(String url) {
        return url.replace("user=postgres", "user=clerk");
    }

    private static String ask(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url)) {
            return ask(connection, sql);
        }
    }

    /** The answer of the text's last statement. */
    private static String ask(Connection connection, String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            boolean rows = statement.execute(sql);
            while (!rows) {
                rows = statement.getMoreResults();
            }
            ResultSet row = statement.getResultSet();
            row.next();
            return row.getString(1);
        }
    }
}
