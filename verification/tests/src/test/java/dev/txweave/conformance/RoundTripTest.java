package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.serializable;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.conformance.rig.Relay;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

/** Round trips per transaction on a warm connection, counted on the wire, the code's one statement included. */
class RoundTripTest {
    private static final String UPDATE = "UPDATE counter SET n = n + 1 WHERE id = 1";
    private static final String SELECT = "SELECT n FROM counter WHERE id = 1";

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = POOL,
            only = Pairing.DEFAULT)
    void defaultReadOnlySerializableAndNoSqlBesideSpring(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            rig.reopenAt(relay.url());
            List<Integer> ours = count(
                    relay,
                    () -> required(() -> rig.execute(UPDATE)),
                    () -> readOnly(() -> rig.execute(SELECT)),
                    () -> serializable(() -> rig.execute(UPDATE)),
                    () -> required(() -> {}));

            JdbcTemplate jdbc = new JdbcTemplate(rig.pool());
            TransactionTemplate plain =
                    new TransactionTemplate(new org.springframework.jdbc.support.JdbcTransactionManager(rig.pool()));
            TransactionTemplate reading = new TransactionTemplate(plain.getTransactionManager());
            reading.setReadOnly(true);
            TransactionTemplate strict = new TransactionTemplate(plain.getTransactionManager());
            strict.setIsolationLevel(Connection.TRANSACTION_SERIALIZABLE);
            List<Integer> springs = count(
                    relay,
                    () -> plain.executeWithoutResult(status -> jdbc.execute(UPDATE)),
                    () -> reading.executeWithoutResult(status -> jdbc.execute(SELECT)),
                    () -> strict.executeWithoutResult(status -> jdbc.execute(UPDATE)),
                    () -> plain.executeWithoutResult(status -> {}));

            assertThat(ours).isEqualTo(rig.database == POSTGRESQL ? List.of(2, 2, 3, 0) : List.of(4, 6, 6, 0));
            assertThat(springs).isEqualTo(rig.database == POSTGRESQL ? List.of(2, 2, 5, 0) : List.of(4, 6, 6, 2));
        }
        rig.reopen();
    }

    @On(
            value = {POSTGRESQL, MARIADB},
            pooling = {POOL, POOL_WITHOUT_AUTO_COMMIT},
            only = Pairing.DEFAULT)
    void plainTimedNestedAndTwoBatches(Rig rig) throws Exception {
        try (Relay relay = new Relay(rig)) {
            rig.reopenAt(relay.url());
            List<Integer> trips = count(
                    relay,
                    () -> required(() -> rig.execute(UPDATE)),
                    () -> withAmpleTime(() -> rig.execute(UPDATE)),
                    () -> required(() -> nested(() -> rig.execute(UPDATE))),
                    () -> required(() -> {
                        Statement batch = rig.connection().createStatement();
                        for (int i = 0; i < 2; i++) {
                            batch.addBatch(UPDATE);
                            batch.executeBatch();
                        }
                    }));
            assertThat(trips)
                    .isEqualTo(
                            rig.database == POSTGRESQL
                                    ? List.of(2, 2, 4, 3)
                                    : rig.pooling == POOL ? List.of(4, 4, 6, 6) : List.of(2, 2, 4, 4));
        }
        rig.reopen();
    }

    /** The least of a few runs, since the pool tests a connection that a busy machine has left idle. */
    private static List<Integer> count(Relay relay, Work... transactions) throws Exception {
        List<Integer> counts = new ArrayList<>();
        for (Work transaction : transactions) {
            int least = Integer.MAX_VALUE;
            for (int run = 0; run < 5; run++) {
                relay.takeRoundTrips();
                transaction.run();
                least = Math.min(least, relay.takeRoundTrips());
            }
            counts.add(least);
        }
        return counts;
    }
}
