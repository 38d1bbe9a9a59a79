package dev.txweave.jta;

import static dev.txweave.jta.Woven.required;
import static dev.txweave.jta.Woven.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionOutcome;
import dev.txweave.UnexpectedRollbackException;
import jakarta.transaction.RollbackException;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
class PostgresXaTest extends XaContract {

    @Override
    XaDatabase openSecond() throws SQLException {
        return new XaDatabase(manager, org.postgresql.xa.PGXADataSource.class, System.getenv("TXWEAVE_POSTGRES_URL"));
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
