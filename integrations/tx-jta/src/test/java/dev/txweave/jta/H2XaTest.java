package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.serializable;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionManagerImple;
import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Isolation;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.transaction.HeuristicMixedException;
import jakarta.transaction.HeuristicRollbackException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.SystemException;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import javax.transaction.xa.XAException;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;

class H2XaTest extends XaContract {

    // docs:begin jta-service
    record Copier(DataSource orders, DataSource ledger) {
        @Transactional
        void save(String note) throws SQLException {
            for (DataSource database : List.of(orders, ledger)) {
                try (Connection connection = database.getConnection();
                        PreparedStatement insert = connection.prepareStatement("INSERT INTO jta_note VALUES (?)")) {
                    insert.setString(1, note);
                    insert.executeUpdate();
                }
            }
        }
    }
    // docs:end

    @Test
    void theRecipeInTheManualCommitsBoth() throws Exception {
        DataSource ordersPool = first.pool;
        DataSource ledgerPool = second.pool;
        // docs:begin jta-set-up
        var manager = JtaTransactionManager.create(com.arjuna.ats.jta.TransactionManager.transactionManager());
        Registration registration = Transactions.register(manager);
        Copier copier = new Copier(manager.dataSource(ordersPool), manager.dataSource(ledgerPool));
        // docs:end
        try (registration;
                Registration here = Transactions.override(manager)) {
            copier.save("a");
        }
        assertBothHold("a");
    }

    @Test
    void bothArePreparedBeforeEitherCommits() throws Exception {
        for (XaDatabase database : List.of(first, second)) {
            FaultyH2.before(database.url, "prepare", (real, xid) -> events.add("prepare"));
            FaultyH2.before(database.url, "commit", (real, xid) -> events.add("commit"));
        }
        required(() -> {
            recordOutcome();
            writeBoth("a");
        });
        assertBothHold("a");
        assertThat(events)
                .containsExactly(
                        "prepare", "prepare", "commit", "commit", "after commit", TransactionOutcome.COMMITTED);
    }

    @Test
    void whenOneRefusesToPrepareNeitherCommits() throws Exception {
        FaultyH2.before(second.url, "prepare", FaultyH2.rollingBack(XAException.XA_RBINTEGRITY, null));
        assertThatThrownBy(this::writeBothAndRecord)
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed")
                .hasCauseInstanceOf(RollbackException.class);
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void aConflictAtPrepareIsRetried() throws Exception {
        SQLException conflict = new SQLException("could not serialize access", "40001");
        FaultyH2.before(second.url, "prepare", FaultyH2.rollingBack(XAException.XA_RBROLLBACK, conflict));
        writeBothAndRecord();
        assertBothHold("a");
        assertThat(events)
                .containsExactly(TransactionOutcome.ROLLED_BACK, "after commit", TransactionOutcome.COMMITTED);
    }

    @Test
    void aMixedHeuristicOutcomeIsUnknownAndNotRetried() throws Exception {
        FaultyH2.before(second.url, "commit", FaultyH2.rollingBack(XAException.XA_HEURRB, null));
        assertThatThrownBy(this::writeBothAndRecord)
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasMessageContaining("heuristic")
                .hasCauseInstanceOf(HeuristicMixedException.class);
        assertThat(first.notes()).containsExactly("a");
        assertThat(second.notes()).isEmpty();
        assertThat(events).containsExactly(TransactionOutcome.UNKNOWN);
    }

    @Test
    void aHeuristicRollbackOfAllIsARollback() throws Exception {
        FaultyH2.before(first.url, "commit", FaultyH2.rollingBack(XAException.XA_HEURRB, null));
        assertThatThrownBy(this::writeBothAndRecord)
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed");
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    /** Narayana never throws these two, so they are thrown in its place. */
    @Test
    void anotherCoordinatorsVerdictsAreReportedAsWhatTheyAre() {
        assertThat(failureOfCommitThatThrows(new HeuristicRollbackException()))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContainingAll("heuristic", "Nothing was committed");
        assertThat(failureOfCommitThatThrows(new SystemException())).isInstanceOf(CommitOutcomeUnknownException.class);
    }

    private Throwable failureOfCommitThatThrows(Exception verdict) {
        JtaTransactionManager other = JtaTransactionManager.create(
                FaultyH2.proxy(jakarta.transaction.TransactionManager.class, (proxy, method, arguments) -> {
                    if (method.getName().equals("commit")) {
                        coordinator.rollback();
                        throw verdict;
                    }
                    return FaultyH2.call(coordinator, method, arguments);
                }));
        return catchThrowable(() -> other.run(TransactionDefinition.DEFAULT, status -> writeBoth("a")));
    }

    @Test
    void aLinkLostInAOnePhaseCommitIsUnknown() throws Exception {
        FaultyH2.before(first.url, "commit", (real, xid) -> {
            real.commit(xid, true);
            throw new XAException(XAException.XAER_RMFAIL);
        });
        assertThatThrownBy(() -> required(() -> first.write("a"))).isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(first.notes()).containsExactly("a");
    }

    /** The limit that the manual warns of. */
    @Test
    void aDatabaseThatIsUnreachableInTheSecondPhaseIsLeftToRecovery() throws Exception {
        FaultyH2.before(second.url, "commit", (real, xid) -> {
            second.elsewhere(
                    "SELECT ABORT_SESSION(SESSION_ID) FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID <> SESSION_ID()");
            throw new XAException(XAException.XAER_RMFAIL);
        });
        writeBothAndRecord();
        assertThat(events).containsExactly("after commit", TransactionOutcome.COMMITTED);
        assertThat(second.notes()).isEmpty();
        for (String name : XaDatabase.column(second.url, "SELECT TRANSACTION_NAME FROM INFORMATION_SCHEMA.IN_DOUBT")) {
            second.elsewhere("COMMIT TRANSACTION \"" + name + "\"");
        }
        assertBothHold("a");
    }

    @Test
    void aSwallowedErrorThatUndidOnlyItsStatementStillCommits() throws Exception {
        required(() -> {
            writeBoth("a");
            assertThatThrownBy(() -> second.write("a")).isInstanceOf(SQLException.class);
        });
        assertBothHold("a");
    }

    @Test
    void aSwallowedConflictInOneDatabaseRollsBackBoth() throws Exception {
        try (XaDatabase strict = new XaDatabase(
                manager,
                FaultyH2.class,
                "jdbc:h2:mem:strict;DB_CLOSE_DELAY=-1;INIT=SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL SNAPSHOT")) {
            strict.elsewhere("INSERT INTO jta_note VALUES ('old')");
            assertThatThrownBy(() -> required(() -> {
                        first.write("a");
                        strict.write("a");
                        strict.elsewhere("UPDATE jta_note SET id = 'new'");
                        assertThatThrownBy(
                                        () -> XaDatabase.run(strict.guarded, "DELETE FROM jta_note WHERE id = 'old'"))
                                .isInstanceOf(SQLException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(SQLException.class);
            assertThat(first.notes()).isEmpty();
            assertThat(strict.notes()).containsExactly("new");
        }
    }

    @Test
    void aWriteHiddenInAReadOnlyQueryIsRolledBack() throws Exception {
        assertThatThrownBy(() -> readOnly(() ->
                        XaDatabase.run(first.guarded, "SELECT * FROM FINAL TABLE (INSERT INTO jta_note VALUES ('a'))")))
                .hasMessageContaining("read-only");
        assertBothHold();
    }

    @Test
    void nestedIsRefusedBeforeItsBodyAndTheOuterWorkCommits() throws Exception {
        required(() -> {
            writeBoth("outer");
            assertThatThrownBy(() -> nested(() -> writeBoth("inner")))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasMessageContainingAll("nested", "JTA");
        });
        assertBothHold("outer");
    }

    @Test
    void anIsolationLevelIsRefusedAndTheOuterTransactionGoesOn() throws Exception {
        assertThatThrownBy(() -> serializable(() -> writeBoth("a")))
                .isInstanceOf(CannotCreateTransactionException.class)
                .hasMessageContainingAll("serializable", "isolation");
        TransactionDefinition apart = TransactionDefinition.builder()
                .propagation(Propagation.REQUIRES_NEW)
                .isolation(Isolation.READ_COMMITTED)
                .build();
        required(() -> {
            assertThatThrownBy(() -> manager.begin(apart)).isInstanceOf(CannotCreateTransactionException.class);
            writeBoth("outer");
            assertBothHold();
        });
        assertBothHold("outer");
    }

    @Test
    void readOnlyIsRefusedWhereNothingCouldEnforceIt() {
        JtaTransactionManager bare = JtaTransactionManager.create(coordinator);
        assertThatThrownBy(() -> bare.begin(
                        TransactionDefinition.builder().readOnly(true).build()))
                .isInstanceOf(CannotCreateTransactionException.class)
                .hasMessageContaining("dataSource(pool)");
    }

    @Test
    void aPoolThatDoesNotEnlistIsRefused() throws Exception {
        JdbcDataSource plain = new JdbcDataSource();
        plain.setURL(first.url);
        assertThatThrownBy(() ->
                        required(() -> XaDatabase.run(manager.dataSource(plain), "INSERT INTO jta_note VALUES ('a')")))
                .isInstanceOf(CannotCreateTransactionException.class)
                .hasMessageContaining("XA pool");
        assertBothHold();
    }

    @Test
    void aPoolHasOneGuardAndAGuardIsNoPool() {
        assertThat(manager.dataSource(first.pool)).isSameAs(first.guarded);
        assertThatThrownBy(() -> manager.dataSource(first.guarded)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void endingOrLeavingTheTransactionThroughJtaIsALoudRollback() throws Exception {
        List<Work> meddling = List.of(
                coordinator::setRollbackOnly,
                coordinator::rollback,
                coordinator::suspend,
                () -> assertThatThrownBy(coordinator::commit).isInstanceOf(RollbackException.class));
        for (Work meddle : meddling) {
            assertThatThrownBy(() -> required(() -> {
                        writeBoth("a");
                        meddle.run();
                    }))
                    .isInstanceOfAny(UnexpectedRollbackException.class, TransactionSystemException.class)
                    .hasNoSuppressedExceptions();
            assertBothHold();
        }
    }

    @Test
    void aConnectionOfASuspendedTransactionIsRefused() throws Exception {
        required(() -> {
            Statement outer = first.guarded.getConnection().createStatement();
            requiresNew(() -> assertThatThrownBy(() -> outer.execute("INSERT INTO jta_note VALUES ('inner')"))
                    .hasMessageContaining("suspended"));
            outer.execute("INSERT INTO jta_note VALUES ('outer')");
        });
        assertThat(first.notes()).containsExactly("outer");
    }

    @Test
    void aJtaSynchronizationCanStillWriteBeforeTheCommit() throws Exception {
        required(() -> {
            writeBoth("a");
            coordinator.getTransaction().registerSynchronization(beforeCompletion(() -> writeBoth("flushed")));
        });
        assertBothHold("a", "flushed");
    }

    @Test
    void aTimeoutDoesNotReachTheThreadsNextTransaction() throws Exception {
        withinOneSecond(() -> writeBoth("a"));
        assertThat(((TransactionManagerImple) coordinator).getTimeout()).isZero();
    }

    @Test
    void theCoordinatorsOwnTimeoutIsALoudRollback() throws Exception {
        coordinator.setTransactionTimeout(1);
        assertThatThrownBy(() -> required(() -> {
                    coordinator.setTransactionTimeout(0);
                    writeBoth("a");
                    awaitReaper(coordinator.getTransaction());
                    assertThatThrownBy(() -> first.write("b")).isInstanceOf(UnexpectedRollbackException.class);
                    requiresNew(() -> writeBoth("audit"));
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .cause()
                .hasMessageContaining("timeout");
        assertBothHold("audit");
    }

    private void writeBothAndRecord() throws Exception {
        retried(() -> {
            recordOutcome();
            writeBoth("a");
        });
    }
}
