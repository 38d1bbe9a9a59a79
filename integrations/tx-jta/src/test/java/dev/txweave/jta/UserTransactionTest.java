package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionTimedOutException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Transactional;
import jakarta.transaction.UserTransaction;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The coordinator's own {@code UserTransaction} cannot be blocked, but it must not falsify an outcome. */
class UserTransactionTest extends TwoDatabases {
    private final UserTransaction user = com.arjuna.ats.jta.UserTransaction.userTransaction();

    @Transactional
    static void jakarta(Work body) throws Exception {
        body.run();
    }

    /** Each sequence of up to three steps, whose errors the method swallows. */
    @Test
    void whateverAMethodCallsItsCallerIsToldTheTruth() throws Exception {
        List<String> written = new ArrayList<>();
        Work write = () -> {
            String note = "n" + written.size();
            writeBoth(note);
            written.add(note);
        };
        List<Work> steps =
                List.of(user::begin, user::commit, user::rollback, user::setRollbackOnly, write, () -> required(write));
        for (int number = 0; number < 6 * 6 * 6; number++) {
            List<Work> sequence = List.of(steps.get(number / 36), steps.get(number / 6 % 6), steps.get(number % 6));
            Throwable thrown = catchThrowable(() -> jakarta(() -> {
                write.run();
                for (Work step : sequence) {
                    catchThrowable(step::run);
                }
                catchThrowable(write::run);
            }));
            assertThat(user.getStatus()).as("sequence %d", number).isEqualTo(Status.STATUS_NO_TRANSACTION);
            if (thrown == null) {
                assertBothHold(written.toArray(String[]::new));
            } else {
                assertThat(thrown)
                        .isInstanceOf(UnexpectedRollbackException.class)
                        .hasNoSuppressedExceptions();
                assertBothHold();
            }
            written.clear();
            first.elsewhere("DELETE FROM jta_note");
            second.elsewhere("DELETE FROM jta_note");
        }
    }

    @Test
    void beginIsRefusedAndTheTransactionGoesOn() throws Exception {
        jakarta(() -> {
            writeBoth("a");
            assertThatThrownBy(user::begin).isInstanceOf(NotSupportedException.class);
        });
        assertBothHold("a");
    }

    @Test
    void aMethodCannotCommitItsCallersTransaction() throws Exception {
        user.begin();
        jakarta(() -> {
            recordOutcome();
            writeBoth("a");
            assertThatThrownBy(user::commit)
                    .isInstanceOf(RollbackException.class)
                    .hasStackTraceContaining("A JTA commit is refused");
            assertThatThrownBy(() -> writeBoth("b")).isInstanceOf(UnexpectedRollbackException.class);
            assertThatThrownBy(() -> required(() -> writeBoth("c"))).isInstanceOf(UnexpectedRollbackException.class);
        });
        assertThatThrownBy(user::commit).isInstanceOf(IllegalStateException.class);
        assertBothHold();
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void afterARollbackOnlyAScopeThatStandsApartCanWrite() throws Exception {
        assertThatThrownBy(() -> jakarta(() -> {
                    writeBoth("a");
                    user.rollback();
                    requiresNew(() -> writeBoth("audit"));
                    writeBoth("b");
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertBothHold("audit");
    }

    @Test
    void clearingATimedOutTransactionLetsNoWriteThrough() throws Exception {
        assertThatThrownBy(() -> withinOneSecond(() -> {
                    awaitReaper(coordinator.getTransaction());
                    user.rollback();
                    writeBoth("late");
                }))
                .isInstanceOf(TransactionTimedOutException.class);
        assertBothHold();
    }

    @Test
    void withNoTransactionAMethodCanRunItsOwn() throws Exception {
        required(() -> {
            writeBoth("outer");
            notSupported(() -> {
                user.begin();
                required(() -> writeBoth("own"));
                user.commit();
            });
        });
        assertBothHold("outer", "own");
    }

    @Test
    void oneThatItLeavesOpenIsRolledBackWithItsCallers() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    writeBoth("outer");
                    notSupported(() -> {
                        user.begin();
                        writeBoth("own");
                    });
                    writeBoth("later");
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasStackTraceContaining("without ending it");
        assertBothHold();
    }
}
