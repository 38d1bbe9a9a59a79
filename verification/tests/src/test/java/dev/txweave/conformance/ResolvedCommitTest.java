package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.serializable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Relay;
import dev.txweave.conformance.rig.Relay.Cut;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import javax.sql.DataSource;

/** {@code resolveUnknownCommits}, on a pool of one unless a test says otherwise. */
class ResolvedCommitTest {
    /** It is in the request that comes before the commit. */
    static final String ID_QUERY = "txid_current";

    private static final Duration AMPLE = Duration.ofMinutes(1);

    private final List<String> heard = new ArrayList<>();

    private static void connect(Rig rig, Relay relay, Duration limit) throws SQLException {
        rig.reopenAt(relay.url(), "sslmode=disable");
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(limit)
                .build());
    }

    private static void cutNextCommit(Relay relay, Cut cut) {
        AtomicReference<Cut> next = new AtomicReference<>(cut);
        relay.cutAfter(ID_QUERY, () -> next.getAndSet(Cut.NOWHERE));
    }

    private static void atCommit(Rig rig, String body) throws SQLException {
        rig.schema.execute("CREATE FUNCTION late() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN " + body
                + "; RETURN NULL; END $$");
        rig.schema.execute(
                "CREATE CONSTRAINT TRIGGER late AFTER INSERT ON item INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION late()");
    }

    private void insertAndListen(Rig rig) throws SQLException {
        listen(heard);
        rig.insert("A");
    }

    @On(POSTGRESQL)
    void aCommitWhoseAnswerIsLostReturnsNormally(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);
            cutNextCommit(relay, Cut.AFTER);

            retried(() -> insertAndListen(rig));

            assertThat(heard).containsExactly("afterCommit", "COMMITTED");
            assertThat(rig.rows()).containsExactly("A");
            assertThat(rig.connectionsOut()).isZero();
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void everyPoolOfOneLendsAConnectionForTheQuestion(Rig rig) throws Exception {
        for (Pool kind : PoolDeadlockTest.POOLS) {
            rig.reopenOn(kind);
            try (Relay relay = new Relay(rig)) {
                connect(rig, relay, AMPLE);
                for (Cut cut : List.of(Cut.AFTER, Cut.BEFORE)) {
                    cutNextCommit(relay, cut);
                    retried(() -> rig.insert(kind + " " + cut));
                }
            }
        }
        rig.reopen();

        assertThat(rig.rows()).hasSize(2 * PoolDeadlockTest.POOLS.size());
    }

    @On(POSTGRESQL)
    void aCommitThatNeverArrivedIsARollbackThatRetriesRepeat(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);
            cutNextCommit(relay, Cut.BEFORE);
            assertThat(thrown(TransactionSystemException.class, () -> required(() -> insertAndListen(rig))))
                    .hasMessageContainingAll("the server says that it was rolled back", "Nothing was committed");
            assertThat(rig.rows()).isEmpty();

            cutNextCommit(relay, Cut.BEFORE);
            retried(() -> insertAndListen(rig));

            assertThat(heard).containsExactly("ROLLED_BACK", "ROLLED_BACK", "afterCommit", "COMMITTED");
            assertThat(rig.rows()).containsExactly("A");
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL)
    void aLinkThatIsLostAtTheQuestionForTheIdIsRetriedToo(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);

            retried(() -> {
                insertAndListen(rig);
                if (heard.isEmpty()) {
                    relay.loseNextReply();
                }
            });

            assertThat(heard).containsExactly("ROLLED_BACK", "afterCommit", "COMMITTED");
            assertThat(rig.rows()).containsExactly("A");
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL)
    void aCommitThatIsStillRunningIsWaitedFor(Rig rig) throws Exception {
        atCommit(rig, "PERFORM pg_sleep(0.3); IF NEW.id = 'X' THEN RAISE 'no'; END IF");
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);
            cutNextCommit(relay, Cut.DURING);
            required(() -> insertAndListen(rig));
            assertThat(rig.rows()).containsExactly("A");

            cutNextCommit(relay, Cut.DURING);
            thrown(TransactionSystemException.class, () -> required(() -> rig.insert("X")));

            assertThat(heard).containsExactly("afterCommit", "COMMITTED");
            assertThat(rig.rows()).containsExactly("A");
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL)
    void itStaysUnknownAndIsNotRetriedIfTheTransactionIsStillOpenAtTheLimit(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, Duration.ofMillis(300));
            cutNextCommit(relay, Cut.UNNOTICED);

            assertThat(thrown(CommitOutcomeUnknownException.class, () -> retried(() -> insertAndListen(rig))))
                    .hasMessageContaining("did not tell its outcome in time");

            assertThat(heard).containsExactly("UNKNOWN");
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = NO_POOL)
    void theLimitHoldsThoughThePoolNeverAnswers(Rig rig) throws Exception {
        CountDownLatch released = new CountDownLatch(1);
        AtomicInteger borrows = new AtomicInteger();
        Tap hanging = call -> {
            if (call.name().equals("getConnection")
                    && call.target() instanceof DataSource
                    && borrows.incrementAndGet() > 1) {
                try {
                    new CountDownLatch(1).await();
                } finally {
                    released.countDown();
                }
            }
            return call.proceed();
        };
        rig.use(JdbcTransactionManager.builder(hanging.wrap(DataSource.class, rig.pool()))
                .resolveUnknownCommits(Duration.ofMillis(500))
                .build());
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("lost", "08006")));

        thrown(CommitOutcomeUnknownException.class, () -> required(() -> insertAndListen(rig)));

        assertThat(released.await(1, TimeUnit.MINUTES))
                .as("the asking thread was stopped")
                .isTrue();
        assertThat(rig.rows()).containsExactly("A");
        rig.reopen();
    }

    /** No interrupt ends a read from a socket. */
    @On(value = POSTGRESQL, pooling = POOL)
    void aQuestionThatIsNeverAnsweredGivesItsConnectionBack(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(Duration.ofSeconds(1))
                .build());
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("cancelled", "57014")));
        // Beneath the pool, since the question goes past some pools' wrappers.
        rig.tapOtherThreads(call -> call.toString().contains("txid_status")
                ? ((Statement) call.target()).executeQuery("SELECT pg_sleep(25)")
                : call.proceed());

        thrown(CommitOutcomeUnknownException.class, () -> required(() -> rig.insert("A")));

        for (int pauses = 0; pauses < 1500 && rig.connectionsOut() > 0; pauses++) {
            Thread.sleep(10);
        }
        assertThat(rig.connectionsOut()).isZero();
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void theConnectionThatAskedGoesBackWithItsOwnTimeout(Rig rig) throws Exception {
        for (Pool kind : PoolDeadlockTest.POOLS) {
            rig.reopenOn(kind, "socketTimeout=600");
            rig.use(JdbcTransactionManager.builder(rig.pool())
                    .resolveUnknownCommits(AMPLE)
                    .build());
            rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("cancelled", "57014")));

            required(() -> rig.insert(kind.name()));

            try (Connection connection = rig.pool().getConnection()) {
                assertThat(connection.getNetworkTimeout()).as("%s", kind).isEqualTo(600_000);
            }
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL)
    void anErrorOverAWorkingLinkIsResolvedToo(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(AMPLE)
                .build());
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("cancelled", "57014")));

        required(() -> insertAndListen(rig));

        assertThat(heard).containsExactly("afterCommit", "COMMITTED");
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = POSTGRESQL, pooling = POOL, connections = 2)
    void aWriteInAFunctionOrASavepointOrAnInnerTransactionIsResolved(Rig rig) throws Exception {
        rig.schema.execute("CREATE FUNCTION put() RETURNS void LANGUAGE sql AS $$ INSERT INTO item VALUES ('A') $$");
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);
            cutNextCommit(relay, Cut.AFTER);
            required(() -> rig.query("SELECT put()"));
            cutNextCommit(relay, Cut.AFTER);
            serializable(() -> nested(() -> rig.insert("B")));
            cutNextCommit(relay, Cut.AFTER);
            required(() -> {
                rig.insert("C");
                requiresNew(() -> rig.insert("D"));
            });

            assertThat(rig.rows()).containsExactly("A", "B", "C", "D");
        }
        rig.reopen();
    }

    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void anEffectThatHasNoIdBeforeTheCommitIsResolved(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(AMPLE)
                .build());
        rig.tap(Tap.failingAfter("commit\\(\\)", new SQLException("cancelled", "57014")));

        required(() -> {
            listen(heard);
            rig.execute("NOTIFY txweave_nobody");
        });

        assertThat(heard).containsExactly("afterCommit", "COMMITTED");
    }

    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void aSwallowedErrorIsStillReported(Rig rig) throws Exception {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(AMPLE)
                .build());

        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    insertAndListen(rig);
                    swallow(() -> rig.query("SELECT n FROM missing"));
                }));

        assertThat(heard).containsExactly("ROLLED_BACK");
        assertThat(rig.rows()).isEmpty();
    }

    @On(value = POSTGRESQL, pooling = POOL, only = DEFAULT)
    void onlyATransactionThatMayHaveWrittenPaysARoundTrip(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            connect(rig, relay, AMPLE);
            List<Work> kinds = List.of(
                    () -> required(() -> rig.increment(1)),
                    () -> required(() -> rig.query("SELECT n FROM counter")),
                    () -> readOnly(() -> rig.query("SELECT MAX(n) FROM counter")),
                    () -> required(() -> {}));
            List<Integer> fewest = new ArrayList<>();
            for (Work kind : kinds) {
                // The fewest, since the pool tests a connection that has been idle.
                fewest.add(IntStream.range(0, 5)
                        .map(run -> {
                            relay.takeRoundTrips();
                            kind.run();
                            return relay.takeRoundTrips();
                        })
                        .min()
                        .orElseThrow());
            }

            assertThat(fewest).containsExactly(3, 2, 2, 0);
        }
        rig.reopen();
    }

    @On(
            value = POSTGRESQL,
            pooling = POOL,
            only = {DEFAULT, OLDEST})
    void aHealthyCommitLooksTheDriverUpOnce(Rig rig) throws Exception {
        AtomicInteger lookUps = new AtomicInteger();
        required(() -> {
            rig.insert("A");
            rig.tap(call -> {
                lookUps.addAndGet(call.name().equals("unwrap") ? 1 : 0);
                return call.proceed();
            });
        });

        assertThat(lookUps).hasValue(1);
    }

    @On(
            value = {H2, MARIADB, SQLITE, RENAMED_POSTGRESQL},
            pooling = POOL)
    void anotherDatabaseIsRefusedInWords(Rig rig) throws Exception {
        JdbcTransactionManager plain = rig.manager();
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .resolveUnknownCommits(AMPLE)
                .build());

        assertThat(thrown(CannotCreateTransactionException.class, () -> required(() -> rig.insert("X"))))
                .hasMessageContaining("resolveUnknownCommits needs PostgreSQL, and this database is");

        assertThat(rig.rows()).isEmpty();
        rig.use(plain);
    }

    @On(value = H2, pooling = NO_POOL)
    void aLimitThatIsNotPositiveIsRefused(Rig rig) {
        assertThatThrownBy(() -> JdbcTransactionManager.builder(rig.pool())
                        .resolveUnknownCommits(Duration.ZERO)
                        .build())
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("resolveUnknownCommits is PT0S");
    }
}
