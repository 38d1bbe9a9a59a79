package dev.txweave.conformance;

import static dev.txweave.conformance.HandingBackTest.calls;
import static dev.txweave.conformance.HandingBackTest.failure;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.serializable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.TransactionSystemException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The state in which a connection goes back, seen with no pool in between to put it right. */
class HandingBackTest {

    @On(
            value = {H2, HSQLDB, POSTGRESQL, MARIADB},
            pooling = NO_POOL)
    void everySettingIsAsItCame(Rig rig) throws Exception {
        List<String> states = statesAtClose(rig);
        rig.connection().close();
        required(() -> rig.insert("A"));
        serializable(() -> rig.insert("B"));
        readOnly(() -> rig.query("SELECT n FROM counter"));
        rolledBackAfter(() -> rig.insert("X"));
        assertThat(states).hasSize(5).containsOnly(states.get(0));
    }

    @On(
            value = {HSQLDB, POSTGRESQL, MARIADB},
            pooling = NO_POOL)
    void readOnlyIsPassedOnAsAHint(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .enforceReadOnly(false)
                .build());
        List<String> calls = calls(rig, "setReadOnly.*", Tap.NONE);
        readOnly(() -> rig.query("SELECT n FROM counter"));
        assertThat(calls).containsExactly("setReadOnly(true)", "setReadOnly(false)");
    }

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = NO_POOL)
    void aBeginThatFailsHalfWayIsRolledBack(Rig rig) throws Exception {
        List<String> calls = calls(
                rig,
                "rollback.*|abort.*|setAutoCommit\\(true.*",
                Tap.failingAfter(
                        rig.database == MARIADB ? "setAutoCommit.*" : "execute\\(SET TRANS.*", failure("HY000")));
        thrown(CannotCreateTransactionException.class, () -> serializable(rig::connection));
        assertThat(calls).containsExactly("rollback()", "setAutoCommit(true)");
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aConnectionThatCannotSayWhatItIsGoesBack(Rig rig) throws Exception {
        rig.tap(Tap.failing("getMetaData.*", failure("HY000")));
        thrown(CannotCreateTransactionException.class, () -> required(rig::connection));
        assertThat(rig.connectionsOut()).isZero();
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void aFailedCommitIsRolledBackAndIfThatFailsTooTheConnectionIsAborted(Rig rig) throws Exception {
        SQLException failure = failure("23505");
        List<String> calls = calls(
                rig,
                "rollback.*|abort.*|setAutoCommit\\(true.*",
                Tap.failing("commit.*|rollback.*|isClosed.*", failure));
        TransactionSystemException told =
                thrown(TransactionSystemException.class, () -> required(() -> rig.insert("A")));
        assertThat(told.getSuppressed()).containsExactly(failure);
        assertThat(calls).containsExactly("rollback()", "abort(Executor)");
        assertThat(rig.rows()).isEmpty();
    }

    private static List<String> statesAtClose(Rig rig) {
        List<String> states = new ArrayList<>();
        rig.tap(call -> {
            if (call.target() instanceof Connection connection && call.name().matches("close|abort")) {
                states.add(call + " "
                        + List.of(
                                connection.getAutoCommit(),
                                connection.isReadOnly(),
                                connection.getTransactionIsolation()));
            }
            return call.proceed();
        });
        return states;
    }

    /** From now on, the calls that match, on their way to the tap. */
    static List<String> calls(Rig rig, String pattern, Tap next) {
        List<String> calls = new ArrayList<>();
        rig.tap(call -> {
            if (call.toString().matches(pattern)) {
                calls.add(call.toString());
            }
            return next.on(call);
        });
        return calls;
    }

    static SQLException failure(String state) {
        return new SQLException("injected", state);
    }
}
