package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSystemException;
import dev.txweave.fixture.servers.PostgresServer;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** PostgreSQL's tests again, on a server that can prepare, and those that need one. */
@Tag("breadth")
class PreparingPostgresTest extends PostgresXaTest {
    private static final String PREPARED = "SELECT gid FROM pg_prepared_xacts";
    private static PostgresServer server;

    @BeforeAll
    static void startServer() {
        server = PostgresServer.start("max_prepared_transactions=10", "fsync=off");
    }

    @AfterAll
    static void stopServer() {
        server.close();
    }

    @Override
    String url() {
        return server.url();
    }

    @AfterEach
    void nothingIsLeftInDoubt() throws Exception {
        assertThat(XaDatabase.column(url(), PREPARED)).isEmpty();
    }

    @Test
    void bothCommitAndPostgresIsPreparedFirst() throws Exception {
        FaultyH2.before(first.url, "commit", (real, xid) -> events.addAll(XaDatabase.column(url(), PREPARED)));
        required(() -> writeBoth("a"));
        assertThat(events).hasSize(1);
        assertBothHold("a");
    }

    @Test
    void whenTheOtherRefusesToPrepareItsPreparedWorkIsRolledBack() throws Exception {
        FaultyH2.before(first.url, "prepare", FaultyH2.rollingBack(XAException.XA_RBROLLBACK, null));
        assertThatThrownBy(() -> required(() -> {
                    second.write("a");
                    first.write("a");
                }))
                .isInstanceOf(TransactionSystemException.class);
        assertBothHold();
    }

    @Test
    void aDeferredConstraintThatFailsAtPrepareRollsBackBoth() throws Exception {
        second.elsewhere("ALTER TABLE jta_note ADD parent VARCHAR(20) DEFAULT 'absent'"
                + " REFERENCES jta_note DEFERRABLE INITIALLY DEFERRED");
        assertThatThrownBy(() -> required(() -> writeBoth("a")))
                .isInstanceOf(TransactionSystemException.class)
                .hasStackTraceContaining("foreign key");
        assertBothHold();
    }

    @ParameterizedTest
    @EnumSource
    void aConflictAtPrepareIsRetried(Narayana.Pool pool) throws Exception {
        loseASerializationConflictOnce(pool, () -> first.write("a"));
        assertThat(first.notes()).containsExactly("a");
    }
}
