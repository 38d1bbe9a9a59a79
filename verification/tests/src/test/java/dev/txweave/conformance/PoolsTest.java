package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.serializable;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import javax.sql.DataSource;

/** Pools other than HikariCP, and wrappers between the manager and its pool. */
class PoolsTest {
    private static final Tap NO_ROLLBACK = Tap.failing("rollback\\(\\)", new SQLException("No rollback", "HY000"));

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL,
            only = DEFAULT)
    void agroalKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(Pool.AGROAL, rig);
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL,
            only = DEFAULT)
    void dbcpKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(Pool.DBCP, rig);
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL,
            only = DEFAULT)
    void tomcatsPoolKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(Pool.TOMCAT, rig);
    }

    /** The second time through a wrapper, which hides whose connection it is. */
    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL,
            only = {Pairing.DRUID, Pairing.C3P0})
    void druidAndC3p0KeepThePromisesAndTheirSize(Rig rig) throws Exception {
        keepsThePromises(rig);
        rig.schema.execute("DELETE FROM item");
        rig.use(JdbcTransactionManager.create(Tap.NONE.wrap(DataSource.class, rig.pool())));
        keepsThePromises(rig);
    }

    private static void keepsThePromises(Pool kind, Rig rig) throws Exception {
        rig.reopenOn(kind);
        keepsThePromises(rig);
    }

    private static void keepsThePromises(Rig rig) throws Exception {
        readOnly(() -> rig.query("SELECT COUNT(*) FROM item"));
        serializable(() -> nested(() -> rig.insert("A")));
        withAmpleTime(() -> rig.insert("B"));
        rolledBackAfter(() -> rig.insert("undone"));

        rig.tap(NO_ROLLBACK);
        rolledBackAfter(() -> rig.insert("discarded"));
        rig.tap(Tap.NONE);
        required(() -> rig.insert("C"));

        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("aborted");
                    rig.connection().abort(Runnable::run);
                }));
        required(() -> rig.increment(1));

        if (rig.database != SQLITE) {
            rolledBackAfter(() -> {
                rig.insert("killed");
                rig.schema.kill(rig.sessionId());
            });
            required(() -> rig.increment(1));
        }
        assertThat(rig.rows()).containsExactly("A", "B", "C");
    }

    /** With autosave the commit goes past the pool, which so does not see the link fail. */
    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void c3p0ReplacesAConnectionThatDiedBehindItsBack(Rig rig) throws Exception {
        rig.reopenOn(Pool.C3P0, "autosave=always");
        thrown(
                CommitOutcomeUnknownException.class,
                () -> required(() -> {
                    rig.insert("killed");
                    rig.schema.kill(rig.sessionId());
                }));
        required(() -> rig.insert("A"));
        assertThat(rig.rows()).containsExactly("A");
    }

    /** MariaDB's driver reconnects after an abort if it has a failover URL, and DBCP hides the driver's connection. */
    @On(value = MARIADB, pooling = POOL, only = DEFAULT)
    void aDiscardedConnectionThatFailsOverIsNotLentAgain(Rig rig) throws Exception {
        rig.reopenOn(Pool.DBCP);
        rig.reopenAt(withReplica(rig));
        thrown(
                CommitOutcomeUnknownException.class,
                () -> readOnly(() -> {
                    rig.query("SELECT n FROM counter");
                    rig.schema.kill(rig.sessionId());
                }));
        try (Connection next = rig.pool().getConnection()) {
            assertThat(next.isReadOnly()).isFalse();
        }
    }

    @On(value = MARIADB, pooling = POOL, only = DEFAULT)
    void aReadOnlyTransactionThatLosesItsReplicaCommitsNoWrite(Rig rig) throws Exception {
        rig.reopenAt(withReplica(rig));
        thrown(
                TransactionSystemException.class,
                () -> readOnly(() -> {
                    rig.schema.kill(rig.sessionId());
                    catchThrowable(() -> rig.insert("X"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    /** The one server is its own replica. */
    private static String withReplica(Rig rig) {
        return rig.schema.url().replaceFirst("://([^/]+)/\\w*", ":replication://$1,$1/" + rig.schema.name());
    }

    /** JDBC has commit and rollback refused in auto-commit mode, and application servers' pools see to that. */
    @On(pooling = NO_POOL)
    void aWrapperMayRefuseToCommitInAutoCommitMode(Rig rig) throws Exception {
        rig.tap(call -> {
            if (Set.of("commit", "rollback").contains(call.name()) && ((Connection) call.target()).getAutoCommit()) {
                throw new SQLException("Auto-commit is on");
            }
            return call.proceed();
        });
        required(() -> rig.insert("A"));
        assertThat(rolledBackAfter(() -> rig.insert("B"))).hasNoSuppressedExceptions();
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = POOL,
            connections = 2)
    void discardingThroughAWrapperSparesHikarisOtherConnections(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.create(Tap.NONE.wrap(DataSource.class, rig.pool())));
        Connection spared;
        try (Connection other = rig.pool().getConnection()) {
            spared = other.unwrap(Connection.class);
            rig.tap(NO_ROLLBACK);
            rolledBackAfter(() -> rig.insert("A"));
            rig.tap(Tap.NONE);
        }
        try (Connection first = rig.pool().getConnection();
                Connection second = rig.pool().getConnection()) {
            assertThat(spared).isIn(first.unwrap(Connection.class), second.unwrap(Connection.class));
        }
        assertThat(rig.rows()).isEmpty();
    }
}
