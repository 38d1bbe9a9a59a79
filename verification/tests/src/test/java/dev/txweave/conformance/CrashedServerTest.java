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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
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
 * its own. In each test the lost transaction's id reads "committed" by the time that txweave asks. The server names a
 * synchronous standby that never comes, for which only one test waits.
 */
@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
@DisabledIfSystemProperty(named = "rig.pairing", matches = ".+", disabledReason = "It uses no pool and no rig")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class CrashedServerTest {
    private static final Duration AMPLE = Duration.ofMinutes(1);

    private PostgresServer server;

    @BeforeAll
    void startServer() throws SQLException {
        server = PostgresServer.start(
                "fsync=off",
                "autovacuum=off",
                "wal_writer_delay=10s",
                "synchronous_standby_names=absent",
                "synchronous_commit=local");
        ask(server.url(), "CREATE TABLE item (id text); CREATE ROLE clerk LOGIN; GRANT ALL ON item TO clerk; SELECT 1");
    }

    @AfterAll
    void stopServer() {
        server.close();
    }

    @Test
    void aUserWithNoPrivilegesGetsAnAnswerFromAServerThatStayedUp() throws Exception {
        loseCommit("kept", AMPLE, connection -> {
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

    /** The server calls it committed and hangs up, since it must not acknowledge what a failover would lose. */
    @Test
    void itStaysUnknownWhileTheSynchronousStandbyLacksTheCommit() throws Exception {
        ask(server.url(), "ALTER ROLE clerk SET synchronous_commit = on; SELECT 1");
        try {
            assertThatThrownBy(() -> loseCommit("unreplicated", Duration.ofSeconds(3), connection -> {
                        Future<Throwable> commit =
                                CompletableFuture.supplyAsync(() -> catchThrowable(connection::commit));
                        while (!commit.isDone()) {
                            endWaitsForTheStandby();
                        }
                        assertThat(commit.get()).isInstanceOf(SQLException.class);
                        return server.url();
                    }))
                    .isInstanceOf(CommitOutcomeUnknownException.class)
                    .hasMessageContaining("did not tell its outcome in time");
        } finally {
            ask(server.url(), "ALTER ROLE clerk RESET synchronous_commit; SELECT 1");
            endWaitsForTheStandby();
        }

        assertThat(ask(server.url(), "SELECT count(*) FROM item WHERE id = 'unreplicated'"))
                .isEqualTo("1");
        assertThat(ask(server.url(), "SELECT count(*) FROM pg_largeobject_metadata"))
                .isEqualTo("0");
    }

    private void endWaitsForTheStandby() throws SQLException {
        ask(server.url(), "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE wait_event = 'SyncRep'");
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
        assertThatThrownBy(() -> loseCommit("lost", AMPLE, connection -> {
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

    private void loseCommit(String item, Duration limit, Mishap mishap) throws SQLException {
        DriverManagerDataSource source = new DriverManagerDataSource(asClerk(server.url()));
        AtomicBoolean lost = new AtomicBoolean();
        Tap losing = call -> {
            if (!call.name().equals("commit") || lost.getAndSet(true)) {
                return call.proceed();
            }
            source.setUrl(asClerk(mishap.befall((Connection) call.target())));
            throw new SQLException("The link is lost", "08006");
        };
        JdbcTransactionManager manager = JdbcTransactionManager.builder(losing.wrap(DataSource.class, source))
                .resolveUnknownCommits(limit)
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
