package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.transaction.RollbackException;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.postgresql.xa.PGXADataSource;

@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
class PostgresXaTest extends XaContract {

    @Override
    XaDatabase openSecond() throws SQLException {
        return new XaDatabase(manager, PGXADataSource.class, url());
    }

    String url() {
        return System.getenv("TXWEAVE_POSTGRES_URL");
    }

    /** The other transaction commits first, so PostgreSQL refuses this one only at its commit or its prepare. */
    void loseASerializationConflictOnce(Narayana.Pool pool, Work moreWork) throws Exception {
        String serializable = url() + "&options=-c%20default_transaction_isolation=serializable";
        replaceSecond(pool.open(PGXADataSource.class, serializable), url());
        retried(() -> {
            recordOutcome();
            XaDatabase.run(second.guarded, "SELECT * FROM jta_note");
            second.write("a");
            moreWork.run();
            if (events.isEmpty()) {
                second.elsewhere("BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT * FROM jta_note;"
                        + " INSERT INTO jta_note VALUES ('other'); COMMIT");
            }
            events.add("returned");
        });
        assertThat(events)
                .containsExactly(
                        "returned",
                        TransactionOutcome.ROLLED_BACK,
                        "returned",
                        "after commit",
                        TransactionOutcome.COMMITTED);
        assertThat(second.notes()).containsExactly("a", "other");
    }

    @ParameterizedTest
    @EnumSource
    void aConflictInAOnePhaseCommitIsRetried(Narayana.Pool pool) throws Exception {
        loseASerializationConflictOnce(pool, () -> {});
    }

    @Test
    void anErrorThatASynchronizationSwallowsStopsTheCommit() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    second.write("a");
                    coordinator
                            .getTransaction()
                            .registerSynchronization(beforeCompletion(() ->
                                    assertThatThrownBy(() -> second.write("a")).isInstanceOf(SQLException.class)));
                }))
                .isInstanceOf(TransactionSystemException.class)
                .hasStackTraceContaining("duplicate key");
        assertBothHold();
    }

    @Test
    void aSwallowedErrorRollsBackBoth() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    recordOutcome();
                    writeBoth("a");
                    assertThatThrownBy(() -> second.write("a")).isInstanceOf(SQLException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .cause()
                .hasMessageContaining("duplicate key");
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void aSwallowedErrorStopsAContainersCommit() throws Exception {
        coordinator.begin();
        second.write("a");
        assertThatThrownBy(() -> second.write("a")).isInstanceOf(SQLException.class);
        assertThatThrownBy(coordinator::commit)
                .isInstanceOf(RollbackException.class)
                .hasStackTraceContaining("duplicate key");
        assertBothHold();
    }

    @Test
    void theTimeoutStopsALongStatement() throws Exception {
        assertThatThrownBy(() -> withinOneSecond(() -> {
                    writeBoth("a");
                    XaDatabase.run(second.guarded, "SELECT pg_sleep(30)");
                }))
                .hasMessageContaining("cancel");
        assertBothHold();
    }

    /** The limit that the manual warns of. */
    @Test
    void onTheBarePoolASwallowedErrorLosesTheWorkUnnoticed() throws Exception {
        String insert = "INSERT INTO jta_note VALUES ('a')";
        required(() -> {
            XaDatabase.run(second.pool, insert);
            assertThatThrownBy(() -> XaDatabase.run(second.pool, insert)).isInstanceOf(SQLException.class);
        });
        assertThat(second.notes()).isEmpty();
    }
}
