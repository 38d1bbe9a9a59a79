package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.TransactionException;
import dev.txweave.TransactionOutcome;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLRecoverableException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** Errors that a real server gives only rarely, injected above its driver. */
class DriverErrorsTest {

    @On(value = HSQLDB, pooling = NO_POOL)
    void everySignOfALostLinkEndsTheTransaction(Rig rig) throws Exception {
        assertEachEndsTheTransaction(
                rig,
                new SQLException("lost", "08S01"),
                new SQLNonTransientConnectionException("lost"),
                new SQLTransientConnectionException("lost"),
                new SQLRecoverableException("lost"),
                new SQLException("lost", new SocketException()),
                new SQLException("lost", new SocketTimeoutException()));
    }

    @On(value = POSTGRESQL, pooling = NO_POOL)
    void postgresEndingTheSessionEndsTheTransaction(Rig rig) throws Exception {
        assertEachEndsTheTransaction(rig, state("57P01"), state("25P03"), state("25P04"), state("08006"));
    }

    @On(value = MARIADB, pooling = NO_POOL)
    void mariaDbsOwnCodesEndTheTransaction(Rig rig) throws Exception {
        assertEachEndsTheTransaction(rig, state("08S01"), state("25S03"), code(1927), code(1020), code(1206));
    }

    @On(value = H2, pooling = NO_POOL)
    void h2sOwnCodesEndTheTransaction(Rig rig) throws Exception {
        assertEachEndsTheTransaction(rig, state("08000"), code(90067), code(90098), code(90121));
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void theStateOfAFailedCommitDecidesWhatTheCallerIsTold(Rig rig) throws Exception {
        for (String certain : List.of("23505", "40001")) {
            rig.tap(Tap.failing("commit\\(\\)", state(certain)));
            assertThat(outcomeOfInsert(rig)).isEqualTo(TransactionOutcome.ROLLED_BACK);
        }
        for (String doubtful : List.of("40003", "HY000", "08006")) {
            rig.tap(Tap.failing("commit\\(\\)", state(doubtful)));
            assertThat(outcomeOfInsert(rig)).isEqualTo(TransactionOutcome.UNKNOWN);
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aTransactionWhoseStateCannotBeReadAfterAnErrorCommitsNothing(Rig rig) throws Exception {
        for (String call : List.of("setSavepoint\\(\\)", "isClosed\\(\\)")) {
            UnexpectedRollbackException told = thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        rig.tap(Tap.failingAfter(call, state("HY000")));
                        swallow(() -> rig.insert("A"));
                    }));
            assertThat(told).cause().extracting("SQLState").isEqualTo("23505");
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aRefusedReadOnlyHintIsIgnoredUnlessTheLinkIsLost(Rig rig) throws Exception {
        rig.tap(Tap.failing("setReadOnly.*", state("0A000")));
        readOnly(() -> assertRefused("25006", () -> rig.insert("A")));
        rig.tap(Tap.failing("setReadOnly.*", state("08006")));
        thrown(CannotCreateTransactionException.class, () -> readOnly(rig::connection));
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aTimeoutKeepsItsTypeAndCountsWhenItNamesTheSuspendedMethod(Rig rig) throws Exception {
        SQLException batch = new BatchUpdateException("late", "HYT00", 7, new int[] {1, 2});
        for (SQLException timeout : List.of(batch, new SQLTimeoutException("late"), state("57014"))) {
            SQLException next = state("HY000");
            timeout.setNextException(next);
            SQLException told = failureBesideASuspendedTransaction(rig, timeout);
            assertThat((Throwable) told).hasSameClassAs(timeout).hasMessageContaining("suspended");
            assertThat((Throwable) told.getNextException()).isSameAs(next);
        }
        SQLException other = state("HY000");
        assertThat((Throwable) failureBesideASuspendedTransaction(rig, other)).isSameAs(other);
    }

    @On(value = MARIADB, pooling = NO_POOL)
    void eachOfMariaDbsTimeoutsNamesTheSuspendedMethod(Rig rig) throws Exception {
        for (SQLException timeout : List.of(code(1205), code(1317), code(1969), code(3024), state("HYT00"))) {
            assertThat(failureBesideASuspendedTransaction(rig, timeout).getMessage())
                    .contains("suspended");
        }
        assertThat(failureBesideASuspendedTransaction(rig, code(1062)).getMessage())
                .doesNotContain("suspended");
    }

    @On(value = POSTGRESQL, pooling = NO_POOL)
    void eachOfPostgresTimeoutsNamesTheSuspendedMethod(Rig rig) throws Exception {
        for (String timeout : List.of("55P03", "57014")) {
            assertThat(failureBesideASuspendedTransaction(rig, state(timeout)).getMessage())
                    .contains("suspended");
        }
        assertThat(failureBesideASuspendedTransaction(rig, state("23505")).getMessage())
                .doesNotContain("suspended");
    }

    @On(value = POSTGRESQL, pooling = NO_POOL)
    void postgresSayingThatCompletionIsUnknownIsBelieved(Rig rig) {
        rig.tap(Tap.failing("commit\\(\\)", new PSQLException(new ServerErrorMessage("C40003\0Munknown\0"))));
        assertThat(outcomeOfInsert(rig)).isEqualTo(TransactionOutcome.UNKNOWN);
    }

    private static SQLException failureBesideASuspendedTransaction(Rig rig, SQLException failure) throws Exception {
        AtomicReference<SQLException> told = new AtomicReference<>();
        rig.tap(Tap.failing("executeUpdate.*", failure));
        required(() -> {
            rig.connection();
            requiresNew(() -> told.set(swallow(() -> rig.insert("A"))));
        });
        return told.get();
    }

    private static TransactionOutcome outcomeOfInsert(Rig rig) {
        AtomicReference<TransactionOutcome> outcome = new AtomicReference<>();
        thrown(
                TransactionException.class,
                () -> required(() -> {
                    Transactions.current().afterCompletion(outcome::set);
                    rig.insert("A");
                }));
        return outcome.get();
    }

    private static void assertEachEndsTheTransaction(Rig rig, SQLException... failures) throws SQLException {
        for (SQLException failure : failures) {
            rig.tap(Tap.failing("execute\\(DELETE.*", failure));
            UnexpectedRollbackException told = thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        swallow(() -> rig.execute("DELETE FROM counter"));
                        assertRefused("25000", () -> rig.insert("B"));
                    }));
            assertThat(told).cause().isSameAs(failure);
        }
        assertThat(rig.rows()).isEmpty();
    }

    private static SQLException state(String state) {
        return new SQLException("injected", state);
    }

    private static SQLException code(int code) {
        return new SQLException("injected", "HY000", code);
    }
}
