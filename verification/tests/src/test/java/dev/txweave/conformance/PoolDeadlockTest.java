package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.CannotCreateTransactionException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.conformance.rig.Crowd;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbc.internal.PoolAccess;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** When waiting threads hold every connection, one request fails at once and the others go on. */
class PoolDeadlockTest {
    static final String DEADLOCK = "The pool is deadlocked";
    static final List<Pool> POOLS = List.of(Pool.HIKARI, Pool.AGROAL, Pool.DBCP, Pool.TOMCAT, Pool.DRUID, Pool.C3P0);

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST},
            connections = 4)
    void onEachPoolExactlyOneRequestFailsAndNamesAllTheHolders(Rig rig) throws Exception {
        for (Pool kind : POOLS) {
            rig.reopenOn(kind);
            rig.schema.execute("DELETE FROM item");

            List<Throwable> failures = allHoldOneAndThen(rig, 4, i -> () -> requiresNew(() -> rig.insert("inner" + i)));

            assertThat(failures).as("%s", kind).singleElement().isInstanceOf(CannotCreateTransactionException.class);
            assertThat(failures.get(0))
                    .hasMessageContainingAll(DEADLOCK, "member-0", "member-1", "member-2", "member-3")
                    .hasMessageContaining("Scopes.required holds the connection");
            assertThat(rig.rows()).as("%s", kind).hasSize(6);
        }
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB},
            pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT},
            connections = 3)
    void sqlWithNoTransactionIsRefusedAsAConflictToo(Rig rig) throws Exception {
        List<Throwable> failures = allHoldOneAndThen(rig, 3, i -> () -> notSupported(() -> rig.insert("inner" + i)));

        assertThat(failures).hasSize(1);
        assertThat(failures.get(0)).hasMessageContaining(DEADLOCK);
        assertThat(((SQLException) failures.get(0)).getSQLState()).isEqualTo("40001");
        assertThat(rig.rows()).hasSize(4);
    }

    @On(
            value = {H2, POSTGRESQL},
            pooling = POOL,
            connections = 8)
    void withRetriesAllSucceed(Rig rig) throws Exception {
        CountDownLatch allHold = new CountDownLatch(8);
        AtomicInteger attempts = new AtomicInteger();
        TransactionDefinition persistent =
                TransactionDefinition.builder().retries(20).build();

        Crowd crowd = new Crowd(
                rig.manager(),
                8,
                i -> () -> rig.manager().run(persistent, status -> {
                    attempts.incrementAndGet();
                    rig.insert("outer" + i);
                    allHold.countDown();
                    allHold.await();
                    requiresNew(() -> rig.insert("inner" + i));
                }));

        assertThat(crowd.failures()).isEmpty();
        assertThat(rig.rows()).hasSize(16);
        assertThat(attempts).hasValueGreaterThan(8);
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void anOuterMethodThatRanNoSqlItselfIsRetriedToo(Rig rig) throws Exception {
        CountDownLatch bothHold = new CountDownLatch(2);
        TransactionDefinition persistent =
                TransactionDefinition.builder().retries(20).build();

        Crowd crowd = new Crowd(
                rig.manager(),
                2,
                i -> () -> rig.manager()
                        .run(
                                persistent,
                                status -> requiresNew(() -> {
                                    rig.insert("middle" + i);
                                    bothHold.countDown();
                                    bothHold.await();
                                    requiresNew(() -> rig.insert("inner" + i));
                                })));

        assertThat(crowd.failures()).isEmpty();
        assertThat(rig.rows()).containsExactly("inner0", "inner1", "middle0", "middle1");
    }

    @On(value = H2, pooling = POOL)
    void anInnerTransactionThatHoldsNothingIsNotRetriedInVain(Rig rig) throws Exception {
        AtomicInteger attempts = new AtomicInteger();
        TransactionDefinition inner = TransactionDefinition.builder()
                .propagation(Propagation.REQUIRES_NEW)
                .retries(3)
                .build();

        assertThatThrownBy(() -> retried(() -> {
                    rig.insert("A");
                    rig.manager().run(inner, status -> {
                        attempts.incrementAndGet();
                        rig.insert("B");
                    });
                }))
                .hasMessageContaining(DEADLOCK);

        assertThat(attempts).as("one for each attempt of the outer").hasValue(3);
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void aSecondManagerOnThePoolCounts(Rig rig) throws Exception {
        JdbcTransactionManager second = JdbcTransactionManager.create(rig.pool());

        List<Throwable> failures = allHoldOneAndThen(
                rig,
                2,
                i -> () -> second.run(
                        TransactionDefinition.DEFAULT,
                        status -> second.dataSource()
                                .getConnection()
                                .createStatement()
                                .execute("INSERT INTO item VALUES ('inner" + i + "')")));

        assertThat(failures).hasSize(1);
        assertThat(failures.get(0)).hasStackTraceContaining(DEADLOCK);
        assertThat(rig.rows()).hasSize(2);
    }

    @On(value = H2, pooling = POOL)
    void aDeadlockCanSpanThePrimaryAndTheReplica(Rig rig) throws Exception {
        try (HikariDataSource replica = new HikariDataSource()) {
            replica.setJdbcUrl(rig.schema.url());
            replica.setMaximumPoolSize(1);
            replica.setConnectionTimeout(60_000);
            rig.use(JdbcTransactionManager.builder(rig.pool()).replica(replica).build());
            CyclicBarrier bothHold = new CyclicBarrier(2);
            TransactionDefinition.Builder apart =
                    TransactionDefinition.builder().propagation(Propagation.REQUIRES_NEW);
            List<TransactionDefinition> sides =
                    List.of(apart.build(), apart.readOnly(true).build());

            Crowd crowd = new Crowd(
                    rig.manager(),
                    2,
                    i -> () -> rig.manager().run(sides.get(i), outer -> {
                        rig.query("SELECT 1");
                        bothHold.await();
                        rig.manager().run(sides.get(1 - i), inner -> rig.query("SELECT 1"));
                    }));

            assertThat(crowd.failures()).hasSize(1);
            assertThat(crowd.failures().get(0)).hasMessageContainingAll(DEADLOCK, "member-0", "member-1");
        }
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void aWrappedPoolIsWatchedOnceItsSizeIsStated(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(new DelegatingDataSource(rig.pool()))
                .maxConnections(2)
                .build());

        List<Throwable> failures = allHoldOneAndThen(rig, 2, i -> () -> requiresNew(() -> rig.insert("inner" + i)));

        assertThat(failures).hasSize(1);
        assertThat(failures.get(0)).hasMessageContaining(DEADLOCK);
        assertThat(rig.rows()).hasSize(2);
    }

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST})
    void whereThePoolTimesOutItsErrorNamesTheHolders(Rig rig) throws Exception {
        rig.reopenWithBorrowTimeout(250);
        rig.use(JdbcTransactionManager.create(new DelegatingDataSource(rig.pool())));

        required(() -> {
            String holder = "Scopes.required holds the connection " + rig.connection();
            assertThatThrownBy(() -> notSupported(rig::connection))
                    .isInstanceOf(SQLTransientConnectionException.class)
                    .hasMessageContainingAll("timed out", holder);
            assertThatThrownBy(() -> requiresNew(rig::connection))
                    .isInstanceOf(CannotCreateTransactionException.class)
                    .hasMessageContainingAll("timed out", holder);
        });
    }

    @On(value = H2, pooling = POOL)
    void aFrameworksOwnBorrowCounts(Rig rig) throws Exception {
        PoolAccess access = (PoolAccess) rig.manager().dataSource();
        access.borrow().close();

        required(() -> {
            rig.insert("A");
            notSupported(() -> assertRefused("40001", access::borrow));
        });

        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = H2, pooling = NO_POOL)
    void aSizeThatIsNotPositiveIsRefused(Rig rig) {
        assertThatThrownBy(() -> JdbcTransactionManager.builder(rig.pool())
                        .maxConnections(0)
                        .build())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("maxConnections is 0");
    }

    static List<Throwable> allHoldOneAndThen(Rig rig, int threads, IntFunction<Work> inner) throws Exception {
        CyclicBarrier allHold = new CyclicBarrier(threads);
        return new Crowd(
                        rig.manager(),
                        threads,
                        i -> () -> required(() -> {
                            rig.insert("outer" + i);
                            allHold.await();
                            inner.apply(i).run();
                        }))
                .failures();
    }
}
