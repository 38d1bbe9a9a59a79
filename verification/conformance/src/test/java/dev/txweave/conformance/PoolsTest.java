package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.HIKARI;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Scopes.nested;
import static dev.txweave.conformance.rig.Scopes.readOnly;
import static dev.txweave.conformance.rig.Scopes.required;
import static dev.txweave.conformance.rig.Scopes.serializable;
import static dev.txweave.conformance.rig.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.OtherPool;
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
            pooling = NO_POOL)
    void agroalKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(OtherPool.AGROAL, rig);
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = NO_POOL)
    void dbcpKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(OtherPool.DBCP, rig);
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = NO_POOL)
    void tomcatsPoolKeepsThePromises(Rig rig) throws Exception {
        keepsThePromises(OtherPool.TOMCAT, rig);
    }

    private static void keepsThePromises(OtherPool kind, Rig rig) throws Exception {
        try (OtherPool.Opened opened = kind.over(rig.pool())) {
            rig.use(JdbcTransactionManager.create(opened.pool()));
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
        } finally {
            rig.use(JdbcTransactionManager.create(rig.pool()));
        }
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
            pooling = HIKARI,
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
