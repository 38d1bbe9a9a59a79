package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionTimedOutException;
import dev.txweave.Transactions;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.junit.jupiter.api.Test;

/** What holds whichever database is the second. None of it needs that database to prepare. */
abstract class XaContract extends TwoDatabases {

    @Test
    void anExceptionRollsBackBoth() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    recordOutcome();
                    writeBoth("a");
                    throw new SQLException("declined");
                }))
                .hasMessage("declined");
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void oneDatabaseCommitsByItself() throws Exception {
        required(() -> {
            second.write("a");
            second.write("b");
            assertThat(second.notes()).isEmpty();
        });
        assertThat(second.notes()).containsExactly("a", "b");
    }

    @Test
    void outsideATransactionEachStatementCommits() throws Exception {
        required(() -> second.write("a"));
        second.write("b");
        assertThat(second.notes()).containsExactly("a", "b");
    }

    @Test
    void readOnlyReadsRefusesWritesAndDoesNotLeak() throws Exception {
        readOnly(() -> XaDatabase.run(second.guarded, "SELECT * FROM jta_note"));
        assertThatThrownBy(() -> readOnly(() -> second.write("a")))
                .isInstanceOfSatisfying(
                        SQLException.class,
                        refusal -> assertThat(refusal.getSQLState()).isEqualTo("25006"));
        required(() -> second.write("b"));
        assertThat(second.notes()).containsExactly("b");
    }

    @Test
    void aCommitOnTheConnectionIsRefused() throws Exception {
        required(() -> {
            writeBoth("a");
            try (Connection connection = second.guarded.getConnection()) {
                assertThatThrownBy(connection::commit).hasMessageContaining("is refused");
            }
            Transactions.current().setRollbackOnly();
        });
        assertBothHold();
    }

    @Test
    void afterTheTimeoutNothingRunsOrCommits() throws Exception {
        assertThatThrownBy(() -> withinOneSecond(() -> {
                    recordOutcome();
                    writeBoth("a");
                    Statement kept = second.guarded.getConnection().createStatement();
                    awaitReaper(coordinator.getTransaction());
                    assertThatThrownBy(() -> second.write("b")).isInstanceOf(TransactionTimedOutException.class);
                    assertThatThrownBy(() -> kept.execute("INSERT INTO jta_note VALUES ('c')"))
                            .isInstanceOf(TransactionTimedOutException.class);
                    // The coordinator has freed the locks, although the method has not ended.
                    second.elsewhere("INSERT INTO jta_note VALUES ('a')");
                }))
                .isInstanceOf(TransactionTimedOutException.class)
                .hasNoSuppressedExceptions();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
        assertThat(first.notes()).isEmpty();
        required(() -> second.write("next"));
        assertThat(second.notes()).containsExactly("a", "next");
    }
}
