package dev.txweave.verification.engine;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PropagationTest extends OnDatabase {

    /** Propagation, ending, the caller's result and the rows. {@link ReactivePropagationTest} runs these tables too. */
    static final String ALONE = """
            REQUIRED      | RETURN        | ok      | inner
            REQUIRED      | THROW         | boom    | ''
            REQUIRED      | ROLLBACK_ONLY | ok      | ''
            REQUIRES_NEW  | RETURN        | ok      | inner
            REQUIRES_NEW  | THROW         | boom    | ''
            REQUIRES_NEW  | ROLLBACK_ONLY | ok      | ''
            NESTED        | RETURN        | ok      | inner
            NESTED        | THROW         | boom    | ''
            NESTED        | ROLLBACK_ONLY | ok      | ''
            SUPPORTS      | RETURN        | ok      | inner
            SUPPORTS      | THROW         | boom    | inner
            SUPPORTS      | ROLLBACK_ONLY | ok      | inner
            NOT_SUPPORTED | RETURN        | ok      | inner
            NOT_SUPPORTED | THROW         | boom    | inner
            NOT_SUPPORTED | ROLLBACK_ONLY | ok      | inner
            NEVER         | RETURN        | ok      | inner
            NEVER         | THROW         | boom    | inner
            NEVER         | ROLLBACK_ONLY | ok      | inner
            MANDATORY     | RETURN        | refused | ''
            MANDATORY     | THROW         | refused | ''
            MANDATORY     | ROLLBACK_ONLY | refused | ''
            """;

    /** Propagation, ending, the inner and the outer result, and the rows if the outer scope returns and if it fails. */
    static final String INSIDE = """
            REQUIRED      | RETURN        | ok      | ok         | after before inner | ''
            REQUIRED      | THROW         | boom    | unexpected | ''                 | ''
            REQUIRED      | ROLLBACK_ONLY | ok      | unexpected | ''                 | ''
            SUPPORTS      | RETURN        | ok      | ok         | after before inner | ''
            SUPPORTS      | THROW         | boom    | unexpected | ''                 | ''
            SUPPORTS      | ROLLBACK_ONLY | ok      | unexpected | ''                 | ''
            MANDATORY     | RETURN        | ok      | ok         | after before inner | ''
            MANDATORY     | THROW         | boom    | unexpected | ''                 | ''
            MANDATORY     | ROLLBACK_ONLY | ok      | unexpected | ''                 | ''
            REQUIRES_NEW  | RETURN        | ok      | ok         | after before inner | inner
            REQUIRES_NEW  | THROW         | boom    | ok         | after before       | ''
            REQUIRES_NEW  | ROLLBACK_ONLY | ok      | ok         | after before       | ''
            NESTED        | RETURN        | ok      | ok         | after before inner | ''
            NESTED        | THROW         | boom    | ok         | after before       | ''
            NESTED        | ROLLBACK_ONLY | ok      | ok         | after before       | ''
            NOT_SUPPORTED | RETURN        | ok      | ok         | after before inner | inner
            NOT_SUPPORTED | THROW         | boom    | ok         | after before inner | inner
            NOT_SUPPORTED | ROLLBACK_ONLY | ok      | ok         | after before inner | inner
            NEVER         | RETURN        | refused | ok         | after before       | ''
            NEVER         | THROW         | refused | ok         | after before       | ''
            NEVER         | ROLLBACK_ONLY | refused | ok         | after before       | ''
            """;

    enum Ending {
        RETURN,
        THROW,
        ROLLBACK_ONLY
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = ALONE)
    void withNoOuterTransaction(Propagation propagation, Ending ending, String result, String rows) {
        assertThat(inner(propagation, ending)).isEqualTo(result);
        assertThat(String.join(" ", rows())).isEqualTo(rows);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = INSIDE)
    void insideAnOuterTransaction(
            Propagation propagation,
            Ending ending,
            String innerResult,
            String outerResult,
            String rowsIfOuterReturns,
            String rowsIfOuterThrows)
            throws Exception {
        Scopes.Work outer = () -> {
            insert("before");
            assertThat(inner(propagation, ending)).isEqualTo(innerResult);
            insert("after");
        };
        assertThat(resultOf(() -> required(outer))).isEqualTo(outerResult);
        assertThat(String.join(" ", rows())).isEqualTo(rowsIfOuterReturns);

        database = closeAfter(TestDatabase.h2(4));
        configure(options -> {});
        assertThat(resultOf(() -> required(() -> {
                    outer.run();
                    fail();
                })))
                .isEqualTo("boom");
        assertThat(String.join(" ", rows())).isEqualTo(rowsIfOuterThrows);
    }

    private String inner(Propagation propagation, Ending ending) {
        return resultOf(() -> Scopes.run(propagation, () -> {
            insert("inner");
            if (ending == Ending.THROW) {
                fail();
            } else if (ending == Ending.ROLLBACK_ONLY) {
                current().setRollbackOnly();
            }
        }));
    }

    private String resultOf(Scopes.Work body) {
        Throwable thrown = catchThrowable(body::run);
        if (thrown == null || thrown == boom) {
            return thrown == null ? "ok" : "boom";
        }
        if (thrown instanceof IllegalTransactionStateException) {
            return "refused";
        }
        return thrown instanceof UnexpectedRollbackException ? "unexpected" : thrown.toString();
    }

    @Test
    void anUnexpectedRollbackNamesTheInnerMethodAndCarriesTheFirstFailure() {
        assertThatThrownBy(() -> required(() -> {
                    catchThrowable(() -> supports(this::fail));
                    catchThrowable(() -> Scopes.mandatory(() -> {
                        throw new IllegalStateException("second");
                    }));
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasMessageContainingAll("Scopes.required", "Scopes.supports")
                .cause()
                .isSameAs(boom);
    }

    @Test
    void refusalsNameTheMethodAndTheFix() {
        assertThatThrownBy(() -> Scopes.mandatory(() -> {})).hasMessageContainingAll("Scopes.mandatory", "REQUIRED");
        assertThatThrownBy(() -> required(() -> Scopes.never(() -> {})))
                .hasMessageContainingAll("Scopes.never", "Scopes.required", "NOT_SUPPORTED");
    }

    @Test
    void aNestedScopeContainsTheFailureOfAScopeThatJoinedIt() throws Exception {
        required(() -> {
            insert("outer");
            assertThatThrownBy(() -> nested(() -> required(() -> insertAndFail("thrown"))))
                    .isSameAs(boom);
            assertThatThrownBy(() -> nested(() -> catchThrowable(() -> required(() -> insertAndFail("swallowed")))))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCause(boom);
        });
        assertThat(rows()).containsExactly("outer");
    }

    @Test
    void aDoomedTransactionRefusesNestedScopes() {
        assertThatThrownBy(() -> required(() -> {
                    catchThrowable(() -> required(() -> insertAndFail("doomed")));
                    assertThatThrownBy(() -> nested(() -> calls.add("ran")))
                            .isInstanceOf(CannotCreateTransactionException.class)
                            .hasCause(boom);
                }))
                .isInstanceOf(UnexpectedRollbackException.class);
        assertThat(calls).isEmpty();
        assertThat(rows()).isEmpty();
    }

    @Test
    void nestedScopesThatOpenBeforeTheFirstSqlStillRollBackAlone() throws Exception {
        required(() -> insert("teaches the manager its database"));
        required(() -> {
            catchThrowable(() -> nested(this::fail));
            nested(() -> {});
            nested(() -> {
                assertThat(database.connectionsOut()).isZero();
                catchThrowable(() -> nested(() -> nested(() -> insertAndFail("deep"))));
                insert("kept");
            });
        });
        assertThat(rows()).containsExactly("kept", "teaches the manager its database");
    }

    @Test
    void aHundredLevelsRollBackToTheLevelThatCatches() throws Exception {
        required(() -> descend(0));
        assertThat(rows()).hasSize(51).last().isEqualTo("level 150");
    }

    private void descend(int level) throws Exception {
        insert("level " + (100 + level));
        if (level == 100) {
            fail();
        } else if (level == 50) {
            catchThrowable(() -> nested(() -> descend(level + 1)));
        } else {
            nested(() -> descend(level + 1));
        }
    }

    @Test
    void aTransactionInsideAScopeWithNoneIsItsOwn() throws Exception {
        required(() -> {
            notSupported(() -> {
                assertThat(Transactions.isActive()).isFalse();
                Scopes.never(() -> insert("never"));
                catchThrowable(() -> required(() -> insertAndFail("undone")));
                required(() -> insert("own"));
                assertThatThrownBy(() -> Scopes.mandatory(() -> {}))
                        .isInstanceOf(IllegalTransactionStateException.class);
            });
            assertThat(Transactions.isActive()).isTrue();
            insert("outer");
            current().setRollbackOnly();
        });
        assertThat(rows()).containsExactly("never", "own");
    }

    @Test
    void theOuterTransactionGoesOnWhenTheInnerCannotGetAConnection() throws Exception {
        usePoolOfOne();
        required(() -> {
            insert("before");
            assertThatThrownBy(() -> requiresNew(() -> insert("inner")))
                    .isInstanceOf(CannotCreateTransactionException.class)
                    .hasMessageContainingAll("Scopes.requiresNew", "Scopes.required holds the connection");
            insert("after");
        });
        assertThat(rows()).containsExactly("after", "before");
    }

    @Test
    void aTransactionWithNoSqlBorrowsNoConnection() throws Exception {
        required(() -> requiresNew(() -> assertThat(database.pool().isRunning()).isFalse()));
        assertThat(database.pool().isRunning()).isFalse();
    }

    @Test
    void anotherThreadInheritsNothing() throws Exception {
        required(() -> {
            Thread other = new Thread(() -> insert("active " + Transactions.isActive()));
            other.start();
            other.join();
            insert("mine");
            current().setRollbackOnly();
        });
        assertThat(rows()).containsExactly("active false");
    }
}
