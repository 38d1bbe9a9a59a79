package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.PGBOUNCER;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.TransactionSystemException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import java.sql.SQLException;
import java.sql.Statement;

/** A thread that waits for its own suspended transaction is told so. */
class SuspensionTest {

    @On(pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT})
    void anExhaustedPoolNamesTheSuspendedMethodAndItsConnection(Rig rig) throws Exception {
        rig.reopenWithBorrowTimeout(250);
        required(() -> {
            rig.insert("A");
            assertThat(thrown(CannotCreateTransactionException.class, () -> requiresNew(() -> rig.insert("X"))))
                    .hasMessageContaining("Scopes.requiresNew could not get a connection")
                    .hasMessageContaining("Scopes.required holds the connection " + rig.connection());
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** PgBouncer takes no lock timeout from a client. */
    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            except = PGBOUNCER,
            connections = 2)
    void aLockTimeoutNamesTheSuspendedMethodAndKeepsItsCodes(Rig rig) throws Exception {
        ConflictTest.giveUpOnLocksSoon(rig);
        required(() -> {
            rig.increment(1);
            SQLException told = swallow(() -> requiresNew(() -> rig.increment(1)));
            SQLException original = (SQLException) told.getCause();
            assertThat(told.getMessage()).contains("Scopes.required holds the connection " + rig.connection());
            assertThat(told.getSQLState()).isEqualTo(original.getSQLState());
            assertThat(told.getErrorCode()).isEqualTo(original.getErrorCode());
        });
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("1");
    }

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = POOL,
            connections = 2)
    void aWaitThatTheQueryTimeoutEndsNamesTheSuspendedMethod(Rig rig) throws Exception {
        required(() -> {
            rig.increment(1);
            SQLException told = swallow(() -> requiresNew(() -> {
                Statement statement = rig.connection().createStatement();
                statement.setQueryTimeout(1);
                statement.execute("UPDATE counter SET n = 9 WHERE id = 1");
            }));
            assertThat(told.getMessage()).contains("Scopes.required holds the connection");
        });
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("1");
    }

    @On(value = SQLITE, connections = 2)
    void aCommitThatTheSuspendedReaderBlocksNamesIt(Rig rig) throws Exception {
        ConflictTest.giveUpOnLocksSoon(rig);
        required(() -> {
            rig.query("SELECT id FROM counter");
            assertThat(thrown(TransactionSystemException.class, () -> requiresNew(() -> rig.insert("X"))))
                    .hasMessageContaining("Scopes.required holds the connection");
            rig.insert("A");
        });
        assertThat(rig.rows()).containsExactly("A");
    }
}
