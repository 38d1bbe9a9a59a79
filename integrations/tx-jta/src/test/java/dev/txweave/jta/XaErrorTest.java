package dev.txweave.jta;

import static dev.txweave.TransactionOutcome.COMMITTED;
import static dev.txweave.TransactionOutcome.ROLLED_BACK;
import static dev.txweave.TransactionOutcome.UNKNOWN;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jta.Narayana.Pool;
import java.sql.SQLException;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What callers and callbacks are told for each answer of a resource. Each row gives the XA code, the SQLState behind
 * it, and the outcomes with the manual's pool and with one that enlists the driver's own resource.
 */
class XaErrorTest extends TwoDatabases {

    @ParameterizedTest
    @CsvSource(textBlock = """
            none,           ,      UNKNOWN,     UNKNOWN
            none,           08000, UNKNOWN,     UNKNOWN
            none,           40001, ROLLED_BACK, ROLLED_BACK
            unchecked,      ,      UNKNOWN,     UNKNOWN
            XA_RBROLLBACK,  ,      ROLLED_BACK, ROLLED_BACK
            XA_RBROLLBACK,  XA100, ROLLED_BACK, ROLLED_BACK
            XA_RBROLLBACK,  08006, UNKNOWN,     UNKNOWN
            XA_RBINTEGRITY, 23505, ROLLED_BACK, ROLLED_BACK
            XA_HEURRB,      ,      ROLLED_BACK, ROLLED_BACK
            XA_HEURCOM,     ,      COMMITTED,   COMMITTED
            XA_HEURMIX,     ,      UNKNOWN,     UNKNOWN
            XA_HEURHAZ,     40001, UNKNOWN,     UNKNOWN
            XA_RETRY,       08006, UNKNOWN,     UNKNOWN
            XAER_RMERR,     ,      ROLLED_BACK, ROLLED_BACK
            XAER_RMERR,     08006, UNKNOWN,     UNKNOWN
            XAER_PROTO,     57P01, UNKNOWN,     UNKNOWN
            XAER_RMFAIL,    ,      UNKNOWN,     UNKNOWN
            XAER_RMFAIL,    57014, UNKNOWN,     UNKNOWN
            XAER_RMFAIL,    40003, UNKNOWN,     UNKNOWN
            XAER_RMFAIL,    P0001, ROLLED_BACK, ROLLED_BACK
            XAER_NOTA,      ,      UNKNOWN,     UNKNOWN
            XAER_INVAL,     ,      UNKNOWN,     UNKNOWN
            XAER_ASYNC,     ,      UNKNOWN,     UNKNOWN
            XAER_DUPID,     ,      UNKNOWN,     UNKNOWN
            XAER_OUTSIDE,   XAE09, UNKNOWN,     UNKNOWN
            """)
    void inOnePhase(String code, String state, TransactionOutcome corrected, TransactionOutcome uncorrected)
            throws Exception {
        assertOutcomes(corrected, uncorrected, () -> {
            second.write("a");
            fail("commit", code, state);
        });
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            none,           08000, ROLLED_BACK, UNKNOWN
            none,           40001, ROLLED_BACK, ROLLED_BACK
            unchecked,      ,      ROLLED_BACK, ROLLED_BACK
            XA_RBINTEGRITY, 23505, ROLLED_BACK, ROLLED_BACK
            XAER_RMERR,     ,      ROLLED_BACK, ROLLED_BACK
            XAER_RMFAIL,    08006, ROLLED_BACK, ROLLED_BACK
            XAER_NOTA,      XAE04, ROLLED_BACK, ROLLED_BACK
            """)
    void atPrepare(String code, String state, TransactionOutcome corrected, TransactionOutcome uncorrected)
            throws Exception {
        assertOutcomes(corrected, uncorrected, () -> {
            writeBoth("a");
            fail("prepare", code, state);
        });
        assertBothHold();
    }

    /** COMMITTED says here that the decision is in the log, and that recovery carries it out. */
    @ParameterizedTest
    @CsvSource(textBlock = """
            none,        08000, COMMITTED,   UNKNOWN
            none,        70100, COMMITTED,   UNKNOWN
            none,        90129, UNKNOWN,     UNKNOWN
            none,        40001, UNKNOWN,     UNKNOWN
            unchecked,   ,      COMMITTED,   COMMITTED
            XA_RETRY,    ,      COMMITTED,   COMMITTED
            XA_HEURCOM,  ,      COMMITTED,   COMMITTED
            XA_HEURRB,   ,      ROLLED_BACK, ROLLED_BACK
            XA_HEURMIX,  ,      UNKNOWN,     UNKNOWN
            XA_HEURHAZ,  ,      UNKNOWN,     UNKNOWN
            XAER_RMFAIL, 08006, COMMITTED,   COMMITTED
            XAER_RMERR,  57P01, COMMITTED,   UNKNOWN
            XAER_RMERR,  42704, UNKNOWN,     UNKNOWN
            XAER_PROTO,  ,      UNKNOWN,     UNKNOWN
            XAER_NOTA,   ,      UNKNOWN,     UNKNOWN
            """)
    void atTheFirstCommitOfTheSecondPhase(
            String code, String state, TransactionOutcome corrected, TransactionOutcome uncorrected) throws Exception {
        assertOutcomes(corrected, uncorrected, () -> {
            second.write("a");
            first.write("a");
            fail("commit", code, state);
        });
    }

    @Test
    void aDeadlockThatOnlyItsXaCodeTellsIsRetried() throws Exception {
        FaultyH2.before(second.url, "prepare", FaultyH2.rollingBack(XAException.XA_RBDEADLOCK, null));
        retried(() -> writeBoth("a"));
        assertBothHold("a");
    }

    @Test
    void aConflictThatTheResourceWrapsIsRetried() throws Exception {
        Exception wrapped = new IllegalStateException(new SQLException("could not serialize access", "40001"));
        FaultyH2.before(second.url, "prepare", FaultyH2.rollingBack(XAException.XAER_RMFAIL, wrapped));
        retried(() -> writeBoth("a"));
        assertBothHold("a");
    }

    /** The branch is always rolled back, so that the next case finds it gone: only the answer is under test. */
    private void fail(String method, String code, String state) throws Exception {
        if (code.equals("unchecked")) {
            FaultyH2.before(second.url, method, (real, xid) -> {
                real.rollback(xid);
                throw new IllegalStateException("a fault in the driver");
            });
            return;
        }
        int number = code.equals("none") ? 0 : XAException.class.getField(code).getInt(null);
        Exception cause = state == null ? null : new SQLException("from the database", state);
        FaultyH2.before(second.url, method, FaultyH2.rollingBack(number, cause));
    }

    private void assertOutcomes(TransactionOutcome corrected, TransactionOutcome uncorrected, Work work)
            throws Exception {
        assertOutcome(corrected, work);
        replaceSecond(Pool.UNCORRECTED.open(FaultyH2.class, second.url), second.url);
        assertOutcome(uncorrected, work);
    }

    private void assertOutcome(TransactionOutcome expected, Work work) throws Exception {
        Work recorded = () -> {
            first.elsewhere("DELETE FROM jta_note");
            Transactions.current().afterCompletion(events::add);
            work.run();
        };
        events.clear();
        Throwable thrown = catchThrowable(() -> required(recorded));
        assertThat(meaningOf(thrown)).as("what the caller is told: %s", thrown).isEqualTo(expected);

        coordinator.begin();
        required(recorded);
        catchThrowable(coordinator::commit);
        assertThat(events).as("callbacks: a scope's, then a container's").containsExactly(expected, expected);
    }

    private static TransactionOutcome meaningOf(Throwable thrown) {
        if (thrown == null) {
            return COMMITTED;
        }
        assertThat(thrown).isInstanceOfAny(CommitOutcomeUnknownException.class, TransactionSystemException.class);
        return thrown instanceof CommitOutcomeUnknownException ? UNKNOWN : ROLLED_BACK;
    }
}
