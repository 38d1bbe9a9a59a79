package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pairing.C3P0;
import static dev.txweave.conformance.rig.Pairing.DRUID;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.serializable;
import static dev.txweave.fixture.Scopes.thenFail;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Relay;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;

/** What works on the bare pool and cannot change the outcome works the same through txweave. */
class InvisibilityTest {

    @On(pooling = POOL)
    void aLazyDataSourceSendsTheFirstReadOnlyTransactionToItsReplica(Rig rig) throws Exception {
        LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(rig.pool());
        lazy.setReadOnlyDataSource(new DriverManagerDataSource("jdbc:h2:mem:lazy_replica"));
        rig.use(JdbcTransactionManager.create(lazy));
        for (String id : List.of("A", "B")) {
            readOnly(() -> assertThat(rig.query("SELECT DATABASE()")).isEqualTo("LAZY_REPLICA"));
            required(() -> rig.insert(id));
        }
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** The replica is the same server, behind a relay that counts what it is sent. */
    @On(value = MARIADB, pooling = POOL)
    void aReplicationUrlSendsReadOnlyTransactionsToTheReplica(Rig rig) throws Exception {
        try (Relay replica = new Relay(rig)) {
            String address = replica.url().split("/")[2];
            rig.reopenAt(rig.schema
                    .url()
                    .replaceFirst("://([^/]+)/\\w*", ":replication://$1," + address + "/" + rig.schema.name()));
            AtomicInteger trips = new AtomicInteger();
            Work query = () -> {
                rig.connection();
                replica.takeRoundTrips();
                rig.query("SELECT n FROM counter");
                trips.set(replica.takeRoundTrips());
            };
            readOnly(query);
            assertThat(trips).hasPositiveValue();
            required(query);
            assertThat(trips).hasValue(0);
            swallow(() -> readOnly(() -> rig.insert("X")));
            required(() -> rig.insert("A"));
            assertThat(rig.rows()).containsExactly("A");
            rig.reopen();
        }
    }

    @On(value = MARIADB, except = MYSQL)
    void aBatchRunsAfterATableThatHasNoSavepoints(Rig rig) throws Exception {
        rig.schema.execute("CREATE TABLE plain (n INT) ENGINE = Aria");
        required(() -> {
            rig.query("SELECT COUNT(*) FROM plain");
            MariaDbPrecautionsTest.insertInBatch(rig, "A", "B");
        });
        // With no savepoint, nothing shows that the transaction has outlived a failed batch.
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.query("SELECT COUNT(*) FROM plain");
                    swallow(() -> MariaDbPrecautionsTest.insertInBatch(rig, "C", "A"));
                }));
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB},
            pooling = POOL,
            only = DRUID)
    void aPoolThatFiltersSqlSeesNoneOfTxweaves(Rig rig) throws Exception {
        rig.reopenOn(Pool.DRUID_WITH_WALL);
        for (DataSource pool : List.of(rig.pool(), new LazyConnectionDataSourceProxy(rig.pool()))) {
            rig.use(JdbcTransactionManager.create(pool));
            required(() -> assertThat(
                            swallow(() -> rig.execute("SELECT 1; SELECT 2")).getMessage())
                    .contains("injection"));
            serializable(() -> {
                MariaDbPrecautionsTest.insertInBatch(rig, "A", "B");
                swallow(() -> nested(() -> rig.insert("A")));
            });
            withAmpleTime(() -> rig.insert("C"));
            readOnly(() -> rig.query("SELECT n FROM counter"));
            assertThat(rolledBackAfter(() -> rig.insert("X"))).hasNoSuppressedExceptions();
            assertThat(rig.rows()).containsExactly("A", "B", "C");
            rig.schema.execute("DELETE FROM item");
        }
    }

    @On(MARIADB)
    void noStatementComesBetweenAWriteAndItsRowCount(Rig rig) throws Exception {
        required(() -> {
            rig.execute("INSERT INTO item VALUES ('A'), ('B')");
            rig.execute("SET @n = ROW_COUNT()");
            assertThat(rig.query("SELECT @n")).isEqualTo("2");
        });
    }

    @On(MARIADB)
    void anErrorBeforeTheServerHasBegunAnythingIsNoAlarm(Rig rig) throws Exception {
        rig.schema.execute("CREATE TABLE plain (id INT PRIMARY KEY) ENGINE = MyISAM");
        required(() -> {
            swallow(() -> rig.execute("nonsense"));
            rig.query("SELECT NOW()");
            rig.execute("SET @n = 1");
            swallow(() -> nested(() -> rig.query("SELECT 1 FROM nowhere")));
            rig.execute("INSERT INTO plain VALUES (1)");
            swallow(() -> rig.execute("INSERT INTO plain VALUES (1)"));
            thrown(Failure.class, () -> nested(thenFail(() -> rig.insert("X"))));
            swallow(() -> rig.execute("nonsense"));
            rig.insert("A");
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    /** Connector/J gives the first the state of a deadlock, and a routine may signal what it likes. */
    @On(MARIADB)
    void anErrorOfClass40ThatUndidOnlyItsStatementStillCommits(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() SIGNAL SQLSTATE '40001'");
        try (Rival rival = new Rival(rig)) {
            required(() -> {
                rig.insert("A");
                swallow(() -> rig.query("SELECT n FROM counter WHERE id = 2 FOR UPDATE NOWAIT"));
                swallow(() -> rig.execute("CALL p()"));
                rig.insert("B");
            });
        }
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** c3p0 answers any error with a ping, which ends a stream. */
    @On(value = MARIADB, except = C3P0)
    void aMistakeThatOnlyTheDriverSeesLeavesAStreamRunning(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            try (Statement stream = rig.connection().createStatement()) {
                stream.setFetchSize(rig.streamingFetchSize());
                for (int run = 0; run < 2; run++) {
                    ResultSet rows = stream.executeQuery("SELECT id FROM counter");
                    rows.next();
                    swallow(() -> rows.findColumn("missing"));
                    // Connector/J refuses a second statement.
                    catchThrowable(() -> rig.query("SELECT 1"));
                    assertThat(rows.next()).isTrue();
                }
            }
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(value = H2, pooling = POOL)
    void readOnlyWorksWithH2sOldInformationSchema(Rig rig) throws Exception {
        rig.reopen("OLD_INFORMATION_SCHEMA=TRUE");
        readOnly(() -> assertThat(rig.query("SELECT 1")).isEqualTo("1"));
        thrown(TransactionSystemException.class, () -> readOnly(() -> rig.query("SELECT n FROM counter FOR UPDATE")));
    }

    /** H2 writes each failed unwrap into a trace file. */
    @On(value = H2, pooling = NO_POOL)
    void nothingIsUnwrappedToATypeThatItDoesNotWrap(Rig rig) throws Exception {
        List<String> failedUnwraps = new ArrayList<>();
        Tap watching = call -> {
            if (call.name().equals("unwrap")
                    && !((Wrapper) call.target()).isWrapperFor((Class<?>) call.arguments()[0])) {
                failedUnwraps.add(call.arguments()[0].toString());
            }
            // A connection that seems to stay open meets every means of discarding it.
            return call.name().equals("isClosed") ? false : call.proceed();
        };
        rig.use(JdbcTransactionManager.create(watching.wrap(DataSource.class, rig.pool())));
        rolledBackAfter(() -> {
            nested(() -> rig.insert("A"));
            rig.connection().abort(Runnable::run);
        });
        assertThat(failedUnwraps).isEmpty();
        assertThat(rig.rows()).isEmpty();
    }

    @On(POSTGRESQL)
    void isolationAndReadOnlyOutliveTheDriversAutosave(Rig rig) throws Exception {
        rig.reopen("autosave=always", "cleanupSavepoints=true", "readOnlyMode=ignore");
        serializable(() -> {
            assertThat(rig.query("SHOW transaction_isolation")).isEqualTo("serializable");
            rig.insert("A");
            swallow(() -> rig.insert("A"));
        });
        assertRefused("25006", () -> readOnly(() -> rig.insert("X")));

        // A hidden driver cannot be told to leave its savepoint out, so an older one is refused.
        rig.tap(Tap.failing("unwrap.*", new SQLException("Hidden")));
        assertThat(thrown(Exception.class, () -> readOnly(() -> rig.insert("X")))
                        .getMessage())
                .containsAnyOf("read-only transaction", "autosave has undone READ ONLY");
        assertThat(rig.rows()).containsExactly("A");
    }
}
