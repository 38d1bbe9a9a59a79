package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pairing.DRUID;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.Isolation;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/** Fails each JDBC call of a scenario in turn, before and after the driver has had it, and checks what was told. */
class FaultSweepTest {
    private static final TransactionDefinition PLAIN = TransactionDefinition.DEFAULT;
    private static final TransactionDefinition NESTED =
            PLAIN.toBuilder().propagation(Propagation.NESTED).build();
    private static final TransactionDefinition APART =
            PLAIN.toBuilder().propagation(Propagation.REQUIRES_NEW).build();
    private static final TransactionDefinition READING =
            PLAIN.toBuilder().readOnly(true).build();
    private static final TransactionDefinition STRICT = PLAIN.toBuilder()
            .isolation(Isolation.SERIALIZABLE)
            .timeout(Duration.ofSeconds(1000))
            .build();

    private static final List<Scenario> SCENARIOS = List.of(
            run -> run.scope(STRICT, () -> {
                run.write();
                run.scope(NESTED, thenFail(run::write));
                run.scope(NESTED, run::writeBatch);
            }),
            run -> run.scope(PLAIN, () -> {
                run.scope(APART, run::write);
                run.scope(NESTED, () -> run.scope(PLAIN, run::writeCarelessly));
            }),
            run -> {
                run.scope(PLAIN, thenFail(run::write));
                run.scope(READING, () -> run.rig.query("SELECT n FROM counter"));
            });

    private interface Scenario {
        void play(Run run) throws Exception;
    }

    @On(connections = 2)
    void anOrdinaryErrorAtAnyCallIsReportedTruly(Rig rig) throws Exception {
        sweep(rig, () -> new SQLException("Injected", "HY000"));
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL,
            connections = 2)
    void aLinkErrorAtAnyCallIsReportedTruly(Rig rig) throws Exception {
        sweep(rig, () -> new SQLException("Injected", "08006"));
    }

    @On(pooling = POOL, connections = 2)
    void anUncheckedExceptionAtAnyCallIsReportedTruly(Rig rig) throws Exception {
        sweep(rig, () -> new IllegalStateException("Injected"));
    }

    private static void sweep(Rig rig, Supplier<Exception> fault) throws Exception {
        String settings = settings(rig);
        for (Scenario scenario : SCENARIOS) {
            for (boolean afterDriver : new boolean[] {false, true}) {
                Run run;
                int index = 0;
                do {
                    run = new Run(rig, index++, afterDriver, fault);
                    rig.tap(run);
                    scenario.play(run);
                    rig.tap(Tap.NONE);
                    try {
                        run.assertTruthful();
                        rig.assertClean();
                        assertThat(settings(rig)).isEqualTo(settings);
                    } catch (AssertionError | Exception failure) {
                        throw new AssertionError(run + ": " + failure, failure);
                    }
                    rig.schema.execute("DELETE FROM item");
                } while (run.failedCall != null);
                assertThat(index).as("calls in a scenario").isGreaterThan(10);
            }
        }
    }

    /** What the pool's next borrower finds. */
    private static String settings(Rig rig) throws SQLException {
        try (Connection connection = rig.pool().getConnection();
                Statement statement = connection.createStatement()) {
            return List.of(
                            connection.getAutoCommit(),
                            connection.isReadOnly(),
                            connection.getTransactionIsolation(),
                            statement.getQueryTimeout())
                    .toString();
        }
    }

    /** One play of a scenario with one fault, and the books that its caller keeps from what it is told. */
    private static final class Run implements Tap {
        final Rig rig;
        private final boolean afterDriver;
        private final Supplier<Exception> fault;
        private final Set<String> acknowledged = new TreeSet<>();
        private final Set<String> inDoubt = new TreeSet<>();
        private final Set<String> mayHaveRun = new TreeSet<>();
        private final List<String> misinformedCallbacks = new ArrayList<>();
        private List<String> pending;
        private int callsToGo;
        private int writes;
        String failedCall;

        Run(Rig rig, int failingIndex, boolean afterDriver, Supplier<Exception> fault) {
            this.rig = rig;
            this.callsToGo = failingIndex;
            this.afterDriver = afterDriver;
            this.fault = fault;
        }

        @Override
        public Object on(Call call) throws Throwable {
            if (isDruidLending() || callsToGo-- != 0) {
                return call.proceed();
            }
            failedCall = call.toString();
            if (afterDriver) {
                catchThrowable(call::proceed);
            }
            throw fault.get();
        }

        /** Druid loses a connection whose driver fails there, before any borrower has it. */
        private static boolean isDruidLending() {
            return Pairing.CURRENT == DRUID
                    && StackWalker.getInstance()
                            .walk(frames -> frames.anyMatch(
                                    frame -> frame.getMethodName().equals("getConnectionDirect")));
        }

        /** Whatever the scope throws is caught, so the scope around it goes on. */
        void scope(TransactionDefinition definition, Work body) {
            List<String> outer = pending;
            List<String> own = new ArrayList<>();
            List<String> heard = new ArrayList<>();
            boolean physical = outer == null || definition == APART;
            pending = own;
            Throwable told = catchThrowable(() -> rig.manager().run(definition, status -> {
                listen(heard);
                body.run();
            }));
            pending = outer;
            if (told == null) {
                (physical ? acknowledged : outer).addAll(own);
            } else if (told instanceof CommitOutcomeUnknownException) {
                inDoubt.addAll(own);
            }
            if (physical && heard.contains("afterCommit") != (told == null)) {
                misinformedCallbacks.add(heard + " despite " + told);
            }
        }

        void write() throws SQLException {
            rig.insert(nextId());
        }

        void writeBatch() throws SQLException {
            Statement leftOpen = rig.connection().createStatement();
            leftOpen.addBatch("INSERT INTO item VALUES ('" + nextId() + "')");
            leftOpen.executeBatch();
        }

        /** A statement that threw may or may not have run, but only as a part of its transaction. */
        void writeCarelessly() throws SQLException {
            String id = nextId();
            if (catchThrowable(() -> rig.insert(id)) != null) {
                mayHaveRun.add(id);
            }
            write();
        }

        private String nextId() {
            String id = "row" + writes++;
            pending.add(id);
            return id;
        }

        void assertTruthful() throws SQLException {
            Set<String> rows = new TreeSet<>(rig.rows());
            Set<String> expected = new TreeSet<>(acknowledged);
            if (!Collections.disjoint(rows, inDoubt)) {
                expected.addAll(inDoubt);
            }
            expected.removeIf(id -> mayHaveRun.contains(id) && !rows.contains(id));
            assertThat(rows).isEqualTo(expected);
            assertThat(misinformedCallbacks).isEmpty();
            if (!inDoubt.isEmpty()) {
                assertThat(failedCall).as("only a commit can leave doubt").isEqualTo("commit()");
            }
        }

        @Override
        public String toString() {
            return "With a fault " + (afterDriver ? "after " : "before ") + failedCall;
        }
    }
}
