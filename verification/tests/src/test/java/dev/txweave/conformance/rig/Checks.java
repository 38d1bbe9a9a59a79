package dev.txweave.conformance.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.TransactionOutcome;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes;
import java.sql.SQLException;
import java.util.List;

/** What the tests say again and again. */
public final class Checks {

    private Checks() {}

    public static <X extends Throwable> X thrown(Class<X> type, Scopes.Work work) {
        return assertThrows(type, work::run);
    }

    /** Catches the error that the work must throw, as careless code does. */
    public static SQLException swallow(Scopes.Work work) {
        return thrown(SQLException.class, work);
    }

    public static void assertRefused(String sqlState, Scopes.Work work) {
        SQLException refusal = swallow(work);
        assertThat(refusal.getSQLState()).as(refusal.toString()).isEqualTo(sqlState);
    }

    /** Runs the work in a transaction that the application then fails. */
    public static Failure rolledBackAfter(Scopes.Work work) {
        return thrown(Failure.class, () -> Scopes.required(Scopes.thenFail(work)));
    }

    /** Has the current transaction's callbacks note what they are told. */
    public static void listen(List<String> heard) {
        Transactions.current().afterCommit(() -> heard.add("afterCommit"));
        Transactions.current().afterCompletion((TransactionOutcome outcome) -> heard.add(outcome.name()));
    }
}
