package dev.txweave.micrometer;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static dev.txweave.fixture.TestDatabase.insert;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.Collection;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TimersTest {
    @AutoClose
    private final TestDatabase database = TestDatabase.h2();

    private final MeterRegistry meters = new SimpleMeterRegistry();
    private ObservationRegistry registry;
    private JdbcTransactionManager manager;
    private Registration override;

    @BeforeEach
    void observe() {
        DataSource pool = database.pool();
        // docs:begin micrometer-setup
        ObservationRegistry observations = ObservationRegistry.create();
        observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(meters));

        JdbcTransactionManager manager = JdbcTransactionManager.builder(pool)
                .listener(MicrometerTransactions.listener(observations))
                .build();
        // docs:end
        this.registry = observations;
        this.manager = manager;
        override = Transactions.override(manager);
    }

    @AfterEach
    void noObservationIsLeftCurrent() {
        override.close();
        assertThat(registry.getCurrentObservation()).isNull();
    }

    @Test
    void aCommitIsTimedWithItsMethodAndOutcome() {
        required(() -> insert(manager.dataSource(), "a"));

        assertThat(database.committed()).containsExactly("a");
        assertThat(onlyTimer().count()).isOne();
        assertThat(onlyTimer().getId().getTags())
                .containsExactlyInAnyOrder(
                        Tag.of("method", "dev.txweave.fixture.Scopes.required"),
                        Tag.of("outcome", "committed"),
                        Tag.of("read.only", "false"),
                        Tag.of("error", "none"));
    }

    @Test
    void aRollbackIsTaggedWithItsException() {
        assertThatThrownBy(() -> required(thenFail(() -> insert(manager.dataSource(), "a"))))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).isEmpty();
        assertThat(onlyTimer().getId().getTags())
                .contains(Tag.of("outcome", "rolled_back"), Tag.of("error", "Failure"));
    }

    @Test
    void aRollbackOnRequestHasNoError() {
        readOnly(() -> Transactions.current().setRollbackOnly());

        assertThat(onlyTimer().getId().getTags())
                .contains(Tag.of("outcome", "rolled_back"), Tag.of("error", "none"), Tag.of("read.only", "true"));
    }

    @Test
    void aCommitWhoseAnswerIsLostIsUnknown() {
        JdbcTransactionManager flaky = JdbcTransactionManager.builder(database.losingTheAnswerToCommit())
                .listener(MicrometerTransactions.listener(registry))
                .build();

        assertThatThrownBy(() -> flaky.run(TransactionDefinition.DEFAULT, status -> insert(flaky.dataSource(), "a")))
                .isInstanceOf(CommitOutcomeUnknownException.class);

        assertThat(onlyTimer().getId().getTag("outcome")).isEqualTo("unknown");
    }

    @Test
    void scopesThatBeginNoTransactionAreNotTimed() {
        required(() -> {
            required(() -> {});
            nested(() -> {});
            notSupported(() -> {});
        });

        assertThat(onlyTimer().count()).isOne();
    }

    @Test
    void labelsMakeNoNewTimers() {
        for (int i = 0; i < 5; i++) {
            manager.run(TransactionDefinition.builder().labels("order " + i).build(), status -> {});
        }

        assertThat(onlyTimer().count()).isEqualTo(5);
    }

    @Test
    void aRunningTransactionCountsAsActive() {
        required(() -> assertThat(activeTransactions()).isOne());

        assertThat(activeTransactions()).isZero();
    }

    @Test
    void aPredicateCanLeaveTransactionsOut() {
        registry.observationConfig().observationPredicate((name, context) -> false);

        required(() -> insert(manager.dataSource(), "a"));

        assertThat(database.committed()).containsExactly("a");
        assertThat(meters.getMeters()).isEmpty();
    }

    @Test
    void aHandlerThatThrowsChangesNeitherTheOutcomeNorTheTimer() {
        registry.observationConfig().observationHandler(new ObservationHandler<Observation.Context>() {
            @Override
            public void onError(Observation.Context context) {
                throw new IllegalStateException("broken handler");
            }

            @Override
            public boolean supportsContext(Observation.Context context) {
                return true;
            }
        });

        assertThatThrownBy(() -> required(thenFail(() -> {}))).isInstanceOf(Failure.class);

        assertThat(onlyTimer().getId().getTag("outcome")).isEqualTo("rolled_back");
    }

    private int activeTransactions() {
        return meters.get("txweave.transaction.active").longTaskTimer().activeTasks();
    }

    private Timer onlyTimer() {
        Collection<Timer> timers = meters.get("txweave.transaction").timers();
        assertThat(timers).hasSize(1);
        return timers.iterator().next();
    }
}
