package dev.txweave.conformance;

import static dev.txweave.conformance.PoolDeadlockTest.DEADLOCK;
import static dev.txweave.conformance.PoolDeadlockTest.POOLS;
import static dev.txweave.conformance.PoolDeadlockTest.allHoldOneAndThen;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.alibaba.druid.pool.DruidDataSource;
import com.mchange.v2.c3p0.PoolBackedDataSource;
import com.mchange.v2.c3p0.WrapperConnectionPoolDataSource;
import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.conformance.rig.Crowd;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.jdbc.JdbcTransactionManager;
import io.agroal.api.AgroalDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.commons.dbcp2.ConnectionFactory;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** A wait that can end is never refused. {@code -Ddeadlock.seed} and {@code -Ddeadlock.rounds} vary the random runs. */
class NoFalseDeadlockTest {
    private static final long SEED = Long.getLong("deadlock.seed", 1);
    private static final int ROUNDS = Integer.getInteger("deadlock.rounds", 100);

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST},
            connections = 2)
    void aConnectionThatIsHeldOutsideTxweaveMayComeBack(Rig rig) throws Exception {
        for (Pool kind : POOLS) {
            rig.reopenOn(kind);
            Connection outsiders = rig.pool().getConnection();
            Crowd crowd = new Crowd(rig.manager(), 1, i -> () -> nest(rig, 2));
            crowd.awaitWaitingForThePool();
            outsiders.close();

            assertThat(crowd.failures()).as("%s", kind).isEmpty();
        }
    }

    @On(value = H2, pooling = POOL)
    void aConnectionWithNoTransactionMayBeClosedByAnotherThread(Rig rig) throws Exception {
        CompletableFuture<Connection> handedOver = new CompletableFuture<>();
        Crowd crowd = new Crowd(rig.manager(), 1, i -> () -> {
            handedOver.complete(rig.connection());
            required(() -> rig.insert("A"));
        });
        Connection connection = handedOver.get();
        crowd.awaitWaitingForThePool();
        connection.close();

        assertThat(crowd.failures()).isEmpty();
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST})
    void aPoolThatHasGrownHasRoomUntilItIsFullAgain(Rig rig) throws Exception {
        for (Pool kind : POOLS) {
            rig.reopenOn(kind);
            assertThatThrownBy(() -> nest(rig, 2)).as("%s", kind).hasMessageContaining(DEADLOCK);

            resize(rig.pool(), 2);

            nest(rig, 2);
            assertThatThrownBy(() -> nest(rig, 3)).as("%s", kind).hasMessageContaining(DEADLOCK);
        }
    }

    /** c3p0 starts afresh instead. */
    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST},
            connections = 2)
    void aPoolThatHasShrunkStillLendsWhatItHas(Rig rig) throws Exception {
        for (Pool kind : List.of(Pool.HIKARI, Pool.AGROAL, Pool.DBCP, Pool.TOMCAT, Pool.DRUID)) {
            rig.reopenOn(kind);
            nest(rig, 2);

            required(() -> {
                rig.query("SELECT 1");
                resize(rig.pool(), 1);
                requiresNew(() -> rig.increment(1));
            });
        }
        assertThat(rig.schema.query("SELECT n FROM counter WHERE id = 1")).containsExactly("5");
    }

    /** The new pool is full too, but with a connection that will come back. */
    @On(value = H2, pooling = POOL, only = DEFAULT)
    void aPoolThatHasStartedAfreshOwesNothingToItsOldConnections(Rig rig) throws Exception {
        for (Pool kind : List.of(Pool.DBCP, Pool.C3P0)) {
            rig.reopenOn(kind);
            CompletableFuture<Connection> ofNewPool = new CompletableFuture<>();
            Crowd crowd = new Crowd(
                    rig.manager(),
                    1,
                    i -> () -> required(() -> {
                        rig.query("SELECT 1");
                        if (rig.pool() instanceof BasicDataSource dbcp) {
                            dbcp.restart();
                        } else {
                            resize(rig.pool(), 1);
                        }
                        ofNewPool.complete(rig.pool().getConnection());
                        requiresNew(() -> rig.increment(1));
                    }));
            Connection connection = ofNewPool.get(50, TimeUnit.SECONDS);
            crowd.awaitWaitingForThePool();
            connection.close();

            assertThat(crowd.failures()).as("%s", kind).isEmpty();
        }
    }

    @On(value = H2, pooling = POOL, only = DEFAULT)
    void aPoolWithNoLimitIsNeverFull(Rig rig) throws Exception {
        rig.reopenOn(Pool.DBCP);
        resize(rig.pool(), -1);

        assertThat(catchThrowable(() -> nest(rig, 12))).isNull();
    }

    @On(
            value = POSTGRESQL,
            pooling = POOL,
            only = {DEFAULT, OLDEST})
    void aConnectionThatThePoolHasReplacedTakesNoRoom(Rig rig) throws Exception {
        rolledBackAfter(() -> {
            rig.schema.kill(rig.sessionId());
            swallow(() -> rig.insert("X"));
            HikariDataSource pool = (HikariDataSource) rig.pool();
            pool.getConnection().close();
            requiresNew(() -> rig.insert("A"));
        });

        assertThat(rig.rows()).containsExactly("A");
    }

    /** DBCP holds its own monitor while it makes its first connection. */
    @On(value = H2, pooling = POOL, only = DEFAULT, connections = 3)
    void aPoolThatHangsAsItStartsHoldsUpNoOtherPool(Rig rig) throws Exception {
        CompletableFuture<Void> connecting = new CompletableFuture<>();
        CompletableFuture<Void> reachable = new CompletableFuture<>();
        CompletableFuture<Thread> reader = new CompletableFuture<>();
        try (BasicDataSource replica = new BasicDataSource() {
            @Override
            protected ConnectionFactory createConnectionFactory() {
                connecting.complete(null);
                reachable.join();
                return () -> DriverManager.getConnection(rig.schema.url());
            }
        }) {
            rig.use(JdbcTransactionManager.builder(rig.pool()).replica(replica).build());
            Crowd first = new Crowd(rig.manager(), 1, i -> () -> readOnly(() -> rig.query("SELECT 1")));
            connecting.get();
            Crowd second = new Crowd(
                    rig.manager(),
                    1,
                    i -> () -> required(() -> {
                        rig.query("SELECT 1");
                        reader.complete(Thread.currentThread());
                        notSupported(() -> readOnly(() -> rig.query("SELECT 1")));
                    }));
            try {
                while (reader.get().isAlive() && reader.get().getState() != Thread.State.BLOCKED) {
                    Thread.sleep(2);
                }

                assertThat(new Crowd(rig.manager(), 1, i -> () -> nest(rig, 2)).failures())
                        .isEmpty();
            } finally {
                reachable.complete(null);
            }
            assertThat(first.failures()).isEmpty();
            assertThat(second.failures()).isEmpty();
        }
    }

    /** It unwraps to whichever pool is its target at that moment. */
    @On(value = H2, pooling = POOL)
    void aRoutingDataSourceIsNotTakenForOnePool(Rig rig) throws Exception {
        try (HikariDataSource other = new HikariDataSource()) {
            other.setJdbcUrl(rig.schema.url());
            other.setMaximumPoolSize(1);
            AtomicReference<String> tenant = new AtomicReference<>("first");
            AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
                @Override
                protected Object determineCurrentLookupKey() {
                    return tenant.get();
                }
            };
            routing.setTargetDataSources(Map.of("first", rig.pool(), "second", other));
            routing.afterPropertiesSet();
            rig.use(JdbcTransactionManager.create(routing));

            required(() -> {
                rig.insert("A");
                tenant.set("second");
                requiresNew(() -> rig.insert("B"));
            });
            tenant.set("first");
        }

        assertThat(rig.rows()).containsExactly("A", "B");
    }

    /** Three threads that need two connections each cannot deadlock on four, whatever five others do with one. */
    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST},
            connections = 4)
    void underRandomLoadThatCannotDeadlockNothingIsRefused(Rig rig) throws Exception {
        for (Pool kind : POOLS) {
            rig.reopenOn(kind);
            Crowd crowd = new Crowd(rig.manager(), 8, i -> () -> {
                Random random = new Random(SEED * 100 + i);
                for (int round = 0; round < ROUNDS; round++) {
                    if (i == 7) {
                        rig.pool().getConnection().close();
                    } else {
                        nestAtRandom(rig, random, i < 3 ? 2 : 1);
                    }
                }
            });

            assertThat(crowd.failures()).as("%s", kind).isEmpty();
        }
    }

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST},
            connections = 3)
    void underRandomLoadThatDeadlocksNothingStallsAndEachRefusalIsTrue(Rig rig) throws Exception {
        for (Pool kind : POOLS) {
            rig.reopenOn(kind);
            assertThat(allHoldOneAndThen(rig, 3, i -> () -> requiresNew(rig::connection)))
                    .hasSize(1);
            rig.schema.execute("DELETE FROM item");
            List<String> refusals = new CopyOnWriteArrayList<>();
            Crowd crowd = new Crowd(rig.manager(), 6, i -> () -> {
                Random random = new Random(SEED * 100 + i);
                for (int round = 0; round < ROUNDS; round++) {
                    Throwable failure = catchThrowable(() -> nestAtRandom(rig, random, 1 + random.nextInt(3)));
                    if (failure != null) {
                        refusals.add(failure.getMessage());
                    }
                }
            });

            assertThat(crowd.failures()).as("%s", kind).isEmpty();
            assertThat(refusals).as("%s", kind).allSatisfy(message -> {
                assertThat(message).contains(DEADLOCK);
                assertThat(message.split("holds the connection", -1)).hasSize(3 + 1);
            });
        }
    }

    private static void nestAtRandom(Rig rig, Random random, int depth) {
        if (depth == 1 && random.nextBoolean()) {
            notSupported(() -> rig.query("SELECT 1"));
            return;
        }
        requiresNew(() -> {
            rig.query("SELECT 1");
            if (random.nextBoolean()) {
                Thread.yield();
            }
            if (depth > 1) {
                nestAtRandom(rig, random, depth - 1);
            }
        });
    }

    private static void nest(Rig rig, int depth) {
        requiresNew(() -> {
            rig.query("SELECT 1");
            if (depth > 1) {
                nest(rig, depth - 1);
            }
        });
    }

    private static void resize(DataSource pool, int size) {
        if (pool instanceof HikariDataSource hikari) {
            hikari.setMaximumPoolSize(size);
        } else if (pool instanceof AgroalDataSource agroal) {
            agroal.getConfiguration().connectionPoolConfiguration().setMaxSize(size);
        } else if (pool instanceof BasicDataSource dbcp) {
            dbcp.setMaxTotal(size);
        } else if (pool instanceof DruidDataSource druid) {
            druid.setMaxActive(size);
        } else if (pool instanceof PoolBackedDataSource c3p0) {
            ((WrapperConnectionPoolDataSource) c3p0.getConnectionPoolDataSource()).setMaxPoolSize(size);
            c3p0.resetPoolManager(false);
        } else {
            ((org.apache.tomcat.jdbc.pool.DataSource) pool).setMaxActive(size);
        }
    }
}
