package dev.txweave.verification.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionPhase;
import dev.txweave.TransactionReport;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactional;
import dev.txweave.TransactionalEventListener;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;

/** The examples in the manual, as they stand there. */
class ManualExamplesTest extends OnDatabase {
    private final List<String> outbox = new ArrayList<>();

    @Test
    void callbackForm() {
        // docs:begin execute
        TransactionDefinition definition = TransactionDefinition.builder()
                .name("import")
                .timeout(Duration.ofSeconds(30))
                .build();
        String result = manager.execute(definition, status -> {
            insert("apple");
            return "imported";
        });
        // docs:end
        assertThat(result).isEqualTo("imported");
        assertThat(rows()).containsExactly("apple");
    }

    @Test
    void byHand() {
        // docs:begin begin-commit
        TransactionStatus status = manager.begin(TransactionDefinition.DEFAULT);
        try {
            insert("pear");
            manager.commit(status);
        } finally {
            if (!status.isCompleted()) {
                manager.rollback(status);
            }
        }
        // docs:end
        assertThat(rows()).containsExactly("pear");
    }

    // docs:begin nested
    @Transactional
    void importAll(List<String> names) {
        for (String name : names) {
            try {
                importOne(name);
            } catch (RuntimeException failure) {
                outbox.add("skipped " + name); // only this item is undone
            }
        }
    }

    @Transactional(propagation = Propagation.NESTED)
    private void importOne(String name) {
        insert(name);
    }
    // docs:end

    @Test
    void nested() {
        importAll(List.of("a", "a", "b"));
        assertThat(outbox).containsExactly("skipped a");
        assertThat(rows()).containsExactly("a", "b");
    }

    // docs:begin after-commit
    @Transactional
    void signUp(String name) {
        Transactions.current().afterCommit(() -> outbox.add("Welcome, " + name));
        insert(name);
    }
    // docs:end

    @Test
    void afterCommit() {
        signUp("ann");
        assertThatThrownBy(() -> signUp("ann")).hasCauseInstanceOf(SQLException.class);
        assertThat(outbox).containsExactly("Welcome, ann");
    }

    // docs:begin bound-resource
    /** Collects rows, and writes them at the last moment. */
    class Buffer implements TransactionSynchronization {
        final List<String> pending = new ArrayList<>();

        @Override
        public void flush() {
            pending.forEach(name -> insert(name));
            pending.clear();
        }

        @Override
        public void beforeSavepoint() {
            flush();
        }

        @Override
        public void afterSavepointRollback() {
            pending.clear();
        }

        @Override
        public void flushForCommit() {
            flush();
        }
    }

    Buffer buffer() {
        TransactionStatus status = Transactions.current();
        return status.resource(Buffer.class, Buffer.class).orElseGet(() -> {
            Buffer buffer = new Buffer();
            status.bindResource(Buffer.class, buffer);
            status.register(buffer);
            return buffer;
        });
    }
    // docs:end

    @Test
    void boundResource() throws Exception {
        Scopes.required(() -> {
            for (String name : List.of("a", "b")) {
                Scopes.nested(() -> {
                    buffer().pending.add("undone");
                    current().setRollbackOnly();
                });
                buffer().pending.add(name);
            }
            current().beforeCommit(() -> buffer().pending.add("c"));
        });
        assertThat(rows()).containsExactly("a", "b", "c");
    }

    // docs:begin events
    record OrderPlaced(String item) {}

    @Transactional
    void placeOrder(String item) {
        Transactions.publish(new OrderPlaced(item));
        insert(item);
    }

    class Alerts {
        @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
        void orderFailed(OrderPlaced event) {
            outbox.add("failed: " + event.item());
        }
    }
    // docs:end

    @Test
    void events() {
        // docs:begin subscribe
        Registration alerts = Transactions.subscribe(new Alerts());
        Registration shipping = Transactions.subscribe(OrderPlaced.class, event -> outbox.add("ship " + event.item()));
        // docs:end
        try (alerts;
                shipping) {
            placeOrder("book");
            assertThatThrownBy(() -> placeOrder("book")).hasCauseInstanceOf(SQLException.class);
        }
        assertThat(outbox).containsExactly("ship book", "failed: book");
    }

    @Test
    void resultType() {
        DataSource pool = database.pool();
        // docs:begin result-type
        record Result(String value, Exception error) {}

        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool)
                .resultType(Result.class, Result::error)
                .build();
        // docs:end
        manager.execute(DEFAULT, status -> {
            TestDatabase.insert(manager.dataSource(), "a");
            return new Result(null, boom);
        });
        assertThat(rows()).isEmpty();
    }

    // docs:begin retry
    @Transactional(isolation = Isolation.SERIALIZABLE, retries = 3, timeout = 30)
    void book(String seat) throws SQLException {
        reserve(seat); // runs again after a conflict
        Transactions.current().afterCommit(() -> outbox.add("ticket for " + seat)); // runs once
    }
    // docs:end

    private void reserve(String seat) throws SQLException {
        insert(seat);
        calls.add(seat);
        if (calls.size() == 1) {
            throw new SQLException("conflict", "40001");
        }
    }

    @Test
    void retry() throws SQLException {
        book("12A");
        assertThat(calls).hasSize(2);
        assertThat(outbox).containsExactly("ticket for 12A");
        assertThat(rows()).containsExactly("12A");
    }

    @Test
    void replica() throws SQLException {
        DataSource primaryPool = database.pool();
        DataSource replicaPool = closeAfter(TestDatabase.h2(1)).pool();
        TestDatabase.insert(replicaPool, "on the replica");
        // docs:begin replica
        JdbcTransactionManager manager =
                JdbcTransactionManager.builder(primaryPool).replica(replicaPool).build();
        // docs:end
        manager.run(DEFAULT.toBuilder().readOnly(true).build(), status -> {
            assertThat(TestDatabase.items(manager.dataSource())).containsExactly("on the replica");
        });
    }

    @Test
    void listener() {
        DataSource pool = database.pool();
        // docs:begin listener
        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool)
                .listener(new TransactionListener() {
                    @Override
                    public void onEnd(TransactionReport report, TransactionOutcome outcome) {
                        outbox.add(report.name() + " " + outcome + " in " + report.duration());
                    }
                })
                .build();
        // docs:end
        manager.run(named("job", Propagation.REQUIRED), status -> {});
        assertThat(outbox).singleElement().asString().startsWith("job COMMITTED in PT");
    }
}
