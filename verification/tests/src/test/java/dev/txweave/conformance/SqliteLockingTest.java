package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** SQLite has one writer at a time, and its driver begins the next transaction as part of each commit. */
class SqliteLockingTest {

    @On(SQLITE)
    void aCommitThatAReaderBlocksIsRolledBackForGood(Rig rig) throws Exception {
        rig.reopen("busy_timeout=50");
        try (Connection reader = rig.schema.connect()) {
            reader.createStatement().executeQuery("SELECT id FROM counter").next();
            Throwable told = thrown(TransactionSystemException.class, () -> required(() -> rig.insert("A")));
            assertThat(told).hasMessageContaining("SQLITE_BUSY");
        }
        assertThat(rig.rows()).isEmpty();
    }

    @On(SQLITE)
    void aSwallowedBusyErrorUndoesOnlyItsStatement(Rig rig) throws Exception {
        rig.reopen("busy_timeout=50");
        required(() -> {
            try (Rival writer = new Rival(rig)) {
                swallow(() -> rig.insert("A"));
            }
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("B");
    }

    @On(SQLITE)
    void aStaleSnapshotInWalModeIsRetried(Rig rig) throws Exception {
        rig.schema.query("PRAGMA journal_mode = WAL");
        AtomicInteger attempts = new AtomicInteger();
        retried(() -> {
            String seen = rig.query("SELECT n FROM counter WHERE id = 1");
            if (attempts.incrementAndGet() == 1) {
                rig.schema.execute("UPDATE counter SET n = 5 WHERE id = 1");
            }
            rig.insert(seen);
        });
        assertThat(rig.rows()).containsExactly("5");
    }

    @On(
            value = SQLITE,
            pooling = {POOL, NO_POOL})
    void aBusyBeginInImmediateModeIsRetried(Rig rig) throws Exception {
        rig.reopen("transaction_mode=IMMEDIATE", "busy_timeout=50");
        Rival writer = new Rival(rig);
        retried(() -> {
            Transactions.current().afterRollback(() -> close(writer));
            rig.insert("A");
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = SQLITE,
            pooling = {POOL, NO_POOL})
    void aWriterThatSlipsInAfterTheCommitDoesNotMakeItAFailure(Rig rig) throws Exception {
        rig.reopen("transaction_mode=IMMEDIATE", "busy_timeout=50");
        List<Rival> writers = new ArrayList<>();
        rig.tap(call -> {
            if (!call.name().equals("commit")) {
                return call.proceed();
            }
            // The two steps of the driver's commit(), with the writer between them.
            try (Statement statement = ((Connection) call.target()).createStatement()) {
                statement.execute("COMMIT");
                writers.add(new Rival(rig));
                statement.execute("BEGIN IMMEDIATE");
            }
            return null;
        });
        required(() -> rig.insert("A"));
        writers.get(0).close();
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = SQLITE,
            pooling = {POOL, NO_POOL})
    void everyKindOfTransactionRunsInEachModeOfTheDriver(Rig rig) throws Exception {
        for (String mode : List.of("transaction_mode=IMMEDIATE", "transaction_mode=EXCLUSIVE", "journal_mode=WAL")) {
            rig.reopen(mode);
            readOnly(() -> swallow(() -> rig.execute("WITH x AS (SELECT 'X') INSERT INTO item SELECT * FROM x")));
            rolledBackAfter(() -> rig.insert("X"));
            withAmpleTime(() -> nested(() -> rig.increment(1)));
        }
        assertThat(rig.rows()).isEmpty();
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("3");
    }

    private static void close(Rival rival) {
        try {
            rival.close();
        } catch (Exception failure) {
            throw new AssertionError(failure);
        }
    }
}
