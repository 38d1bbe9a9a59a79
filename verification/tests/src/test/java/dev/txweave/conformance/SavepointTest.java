package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionSavepoint;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;

/** NESTED on drivers of every ability, and at length. */
class SavepointTest {
    private static final String MAKE = "setSavepoint.*|execute\\(SAVEPOINT.*";
    private static final String ROLL_BACK = "rollback\\(Savepoint\\)|execute\\(ROLLBACK TO.*";
    private static final String RELEASE = "releaseSavepoint.*|execute\\(RELEASE.*";

    @On
    void eachDepthIsUndoneAlone(Rig rig) throws Exception {
        List<String> heard = new ArrayList<>();
        required(() -> {
            rig.insert("A");
            nested(() -> {
                rig.insert("B");
                thrown(
                        Failure.class,
                        () -> nested(thenFail(() -> {
                            listen(heard);
                            rig.insert("X");
                            nested(() -> rig.insert("Y"));
                        })));
                nested(() -> rig.insert("C"));
            });
            thrown(Failure.class, () -> nested(thenFail(() -> nested(() -> rig.insert("Z")))));
        });
        assertThat(rig.rows()).containsExactly("A", "B", "C");
        assertThat(heard).containsExactly("ROLLED_BACK");
    }

    @On
    void savepointsFromBeforeTheFirstStatementWork(Rig rig) throws Exception {
        required(() -> rig.insert("A"));
        required(() -> {
            thrown(Failure.class, () -> nested(thenFail(() -> nested(() -> {}))));
            assertThat(rig.connectionsOut()).isZero();
            nested(() -> {
                thrown(Failure.class, () -> nested(thenFail(() -> rig.insert("X"))));
                rig.insert("B");
            });
        });
        rolledBackAfter(() -> nested(() -> rig.insert("Y")));
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On
    void aSavepointMadeByHandCanBeRolledBackToTwice(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            TransactionStatus status = Transactions.current();
            TransactionSavepoint savepoint = status.createSavepoint();
            for (int i = 0; i < 2; i++) {
                rig.insert("X");
                status.rollbackToSavepoint(savepoint);
            }
            rig.insert("B");
            status.releaseSavepoint(savepoint);
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On
    void aFailedRollbackToASavepointDoomsTheWholeTransaction(Rig rig) throws Exception {
        rig.tap(Tap.failing(ROLL_BACK, new SQLException("No rollback", "HY000")));
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    Failure told = thrown(Failure.class, () -> nested(thenFail(() -> rig.insert("X"))));
                    assertThat(told.getSuppressed())
                            .hasOnlyElementsOfType(TransactionSystemException.class)
                            .hasSize(1);
                }));
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    Savepoint own = rig.connection().setSavepoint();
                    rig.insert("X");
                    swallow(() -> rig.connection().rollback(own));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On
    void aScopeWhoseSavepointCannotBeMadeDoesNotRun(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            rig.tap(Tap.failing(MAKE, new SQLException("No savepoint", "HY000")));
            thrown(CannotCreateTransactionException.class, () -> nested(() -> rig.insert("X")));
            rig.tap(Tap.NONE);
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On({H2, HSQLDB, RENAMED_POSTGRESQL})
    void aDriverThatCannotReleaseStillNests(Rig rig) throws Exception {
        rig.tap(Tap.failing(RELEASE, new SQLFeatureNotSupportedException("No release")));
        required(() -> {
            nested(() -> rig.insert("A"));
            thrown(Failure.class, () -> nested(thenFail(() -> nested(() -> rig.insert("X")))));
            nested(() -> rig.insert("B"));
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(HSQLDB)
    void aDriverWithNoSavepointsFailsBeforeTheBodyRuns(Rig rig) throws Exception {
        rig.tap(call -> call.name().equals("supportsSavepoints") ? false : call.proceed());
        for (String id : List.of("A", "B")) {
            required(() -> {
                thrown(NestedTransactionNotSupportedException.class, () -> nested(thenFail(() -> {})));
                rig.insert(id);
            });
        }
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** Time and memory stay linear if each scope takes the same few calls, and leaves no savepoint behind. */
    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL)
    void manyScopesReuseOneNamePerDepthAndReleaseIt(Rig rig) throws Exception {
        int pairs = Integer.getInteger("nested.scopes", 1000) / 2;
        List<String> made = new ArrayList<>();
        AtomicInteger released = new AtomicInteger();
        AtomicInteger rolledBack = new AtomicInteger();
        rig.tap(call -> {
            String text = call.toString();
            if (text.matches(MAKE)) {
                made.add(text);
            }
            released.addAndGet(text.matches(RELEASE) ? 1 : 0);
            rolledBack.addAndGet(text.matches(ROLL_BACK) ? 1 : 0);
            return call.proceed();
        });
        required(() -> {
            for (int i = 0; i < pairs; i++) {
                String id = "A" + i;
                nested(() -> {
                    rig.insert(id);
                    thrown(Failure.class, () -> nested(thenFail(() -> rig.insert("X"))));
                });
            }
        });
        assertThat(made).hasSize(2 * pairs);
        assertThat(Set.copyOf(made)).hasSize(2);
        assertThat(released).hasValue(2 * pairs);
        assertThat(rolledBack).hasValue(pairs);
        assertThat(rig.rows()).hasSize(pairs);
    }
}
