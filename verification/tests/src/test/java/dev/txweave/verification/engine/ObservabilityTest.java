package dev.txweave.verification.engine;

import static dev.txweave.Propagation.NESTED;
import static dev.txweave.Propagation.NOT_SUPPORTED;
import static dev.txweave.Propagation.REQUIRED;
import static dev.txweave.Propagation.REQUIRES_NEW;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionListener;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionReport;
import dev.txweave.fixture.Scopes;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObservabilityTest extends OnDatabase {
    private static final TransactionDefinition PAY = TransactionDefinition.builder()
            .name("pay")
            .labels("money")
            .retries(1)
            .build();

    private final List<TransactionReport> reports = new ArrayList<>();
    private int attempts;

    private void payOnSecondAttempt() throws SQLException {
        manager.run(PAY, status -> {
            if (++attempts == 1) {
                throw new SQLException("deadlock", "40001");
            }
            insert("paid");
        });
    }

    private TransactionListener listener(String prefix) {
        return new TransactionListener() {
            @Override
            public void onBegin(TransactionReport report) {
                reports.add(report);
                calls.add(prefix + "begin " + report.name() + " " + report.attempt());
            }

            @Override
            public void onEnd(TransactionReport report, TransactionOutcome outcome) {
                calls.add(prefix + outcome + " " + report.name());
            }
        };
    }

    @Test
    void theDebugLogTellsTheStory() throws Exception {
        logAtDebug();
        catchThrowable(() -> manager.run(named("order", REQUIRED), order -> {
            manager.run(named("audit", REQUIRES_NEW), audit -> {});
            manager.run(named("mail", NOT_SUPPORTED), mail -> {});
            manager.run(named("item", NESTED), item -> {});
            manager.run(named("extra", NESTED), extra -> extra.setRollbackOnly());
            manager.run(named("charge", REQUIRED), charge -> fail());
        }));
        payOnSecondAttempt();
        assertThat(String.join("\n", logged(Level.DEBUG))).isEqualTo("""
                begin order [REQUIRED]
                  suspend order
                  begin audit [REQUIRES_NEW]
                  commit audit
                  resume order
                  suspend order
                  no transaction for mail [NOT_SUPPORTED]
                  resume order
                  savepoint item [NESTED]
                  release savepoint item
                  savepoint extra [NESTED]
                  roll back to savepoint extra: the code asked for it
                  join charge [REQUIRED]
                  mark rollback-only charge: java.lang.IllegalArgumentException: boom
                roll back order: java.lang.IllegalArgumentException: boom
                begin pay [REQUIRED, retries 1, labels [money]]
                roll back pay: java.sql.SQLException: deadlock
                retry, attempt 2 of pay: java.sql.SQLException: deadlock
                commit pay""");
    }

    @Test
    void aListenerHearsOfEachPhysicalTransaction() throws Exception {
        configure(options -> options.listener(listener("")));
        payOnSecondAttempt();
        manager.run(named("outer", REQUIRED).toBuilder().readOnly(true).build(), outer -> {
            Scopes.required(() -> Scopes.nested(() -> Scopes.notSupported(() -> Thread.sleep(5))));
            manager.run(named("inner", REQUIRES_NEW), inner -> inner.afterCommit(() -> calls.add("callback")));
        });
        assertThat(calls)
                .containsExactly(
                        "begin pay 1",
                        "ROLLED_BACK pay",
                        "begin pay 2",
                        "COMMITTED pay",
                        "begin outer 1",
                        "begin inner 1",
                        "COMMITTED inner",
                        "callback",
                        "COMMITTED outer");
        assertThat(reports.get(0).labels()).containsExactly("money");
        assertThat(reports.get(0).failure()).containsInstanceOf(SQLException.class);
        assertThat(reports.get(1).failure()).isEmpty();
        assertThat(reports).extracting(TransactionReport::isReadOnly).containsExactly(false, false, true, false);
        assertThat(reports.get(2).duration())
                .isGreaterThanOrEqualTo(Duration.ofMillis(5))
                .isEqualTo(reports.get(2).duration());
    }

    @Test
    void aListenerThatThrowsChangesNothing() {
        TransactionListener broken = new TransactionListener() {
            @Override
            public void onBegin(TransactionReport report) {
                fail();
            }

            @Override
            public void onEnd(TransactionReport report, TransactionOutcome outcome) {
                throw new AssertionError();
            }
        };
        configure(options -> options.listener(listener("a ")).listener(broken).listener(listener("b ")));
        manager.run(named("t", REQUIRED), status -> insert("row"));
        assertThat(calls).containsExactly("a begin t 1", "b begin t 1", "b COMMITTED t", "a COMMITTED t");
        assertThat(logged(Level.ERROR)).hasSize(2);
        assertThat(rows()).containsExactly("row");
    }

    @Test
    void aFlightRecordingHasAnEventPerTransaction(@TempDir Path folder) throws IOException, SQLException {
        Path file = folder.resolve("recording.jfr");
        try (Recording recording = new Recording()) {
            recording.enable("dev.txweave.Transaction");
            recording.start();
            payOnSecondAttempt();
            recording.stop();
            recording.dump(file);
        }
        assertThat(RecordingFile.readAllEvents(file))
                .filteredOn(event -> event.getEventType().getName().equals("dev.txweave.Transaction"))
                .allMatch(event -> event.getDuration().compareTo(Duration.ZERO) > 0)
                .extracting(event -> String.join(" ", event.getString("name"), event.getString("labels")) + " "
                        + event.getInt("attempt") + " " + event.getString("outcome"))
                .containsExactlyInAnyOrder("pay money 1 ROLLED_BACK", "pay money 2 COMMITTED");
    }
}
