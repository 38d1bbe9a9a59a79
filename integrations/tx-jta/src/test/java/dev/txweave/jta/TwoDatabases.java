package dev.txweave.jta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import io.agroal.api.AgroalDataSource;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.Transaction;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Two XA databases under Narayana. Each test must leave no transaction on its thread and no connection out. */
abstract class TwoDatabases {
    final jakarta.transaction.TransactionManager coordinator = Narayana.COORDINATOR;
    final JtaTransactionManager manager = JtaTransactionManager.create(coordinator);
    final List<Object> events = new CopyOnWriteArrayList<>();
    XaDatabase first;
    XaDatabase second;
    private Registration registration;

    XaDatabase openSecond() throws SQLException {
        return new XaDatabase(manager, FaultyH2.class, "jdbc:h2:mem:second;DB_CLOSE_DELAY=-1");
    }

    /** Puts another database in the second one's place. */
    void replaceSecond(AgroalDataSource pool, String url) throws SQLException {
        second.close();
        second = new XaDatabase(manager, pool, url);
    }

    @BeforeEach
    void open() throws SQLException {
        first = new XaDatabase(manager, FaultyH2.class, "jdbc:h2:mem:first;DB_CLOSE_DELAY=-1");
        second = openSecond();
        registration = Transactions.override(manager);
    }

    @AfterEach
    void close() throws Exception {
        FaultyH2.reset();
        registration.close();
        Transaction left = coordinator.suspend();
        if (left != null && left.getStatus() == Status.STATUS_ACTIVE) {
            left.rollback();
        }
        try (XaDatabase closesFirst = first;
                XaDatabase closesSecond = second) {
            assertThat(left).isNull();
            assertThat(manager.currentStatus()).isEmpty();
        }
    }

    void writeBoth(String note) throws SQLException {
        first.write(note);
        second.write(note);
    }

    void assertBothHold(String... notes) throws SQLException {
        assertThat(first.notes()).containsExactly(notes);
        assertThat(second.notes()).containsExactly(notes);
    }

    void recordOutcome() {
        Transactions.current().afterCommit(() -> events.add("after commit"));
        Transactions.current().afterCompletion(events::add);
    }

    /** Returns once the coordinator's own thread has rolled back this thread's transaction and told everyone. */
    void awaitReaper(Transaction transaction) throws Exception {
        CountDownLatch ended = new CountDownLatch(1);
        Thread[] reaper = new Thread[1];
        transaction.registerSynchronization(afterCompletion(() -> {
            reaper[0] = Thread.currentThread();
            ended.countDown();
        }));
        assertThat(ended.await(20, TimeUnit.SECONDS)).isTrue();
        while (reaper[0].getState() != Thread.State.WAITING) {
            Thread.sleep(5);
        }
    }

    static Synchronization beforeCompletion(Work body) {
        return new Synchronization() {
            @Override
            public void beforeCompletion() {
                unchecked(body).run();
            }

            @Override
            public void afterCompletion(int status) {}
        };
    }

    static Synchronization afterCompletion(Work body) {
        return new Synchronization() {
            @Override
            public void beforeCompletion() {}

            @Override
            public void afterCompletion(int status) {
                unchecked(body).run();
            }
        };
    }

    static Runnable unchecked(Work body) {
        return () -> {
            try {
                body.run();
            } catch (Exception failure) {
                throw new IllegalStateException(failure);
            }
        };
    }
}
