package dev.txweave.jta;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.fixture.servers.MariaDbServer;
import dev.txweave.fixture.servers.PostgresServer;
import dev.txweave.jta.FaultyLink.Lost;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/** The manual's recipe on PostgreSQL and MariaDB, while another instance scans the same databases. */
@Tag("breadth")
@Timeout(value = 600, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SeveralInstancesTest {
    /** The steps of a commit that writes to PostgreSQL first. The log is written between the prepares and the commits. */
    private enum Step {
        BEFORE_PG_PREPARE("PREPARE TRANSACTION", Lost.REQUEST),
        AFTER_PG_PREPARE("PREPARE TRANSACTION", Lost.REPLY),
        BEFORE_MARIA_PREPARE("XA PREPARE", Lost.REQUEST),
        AFTER_MARIA_PREPARE("XA PREPARE", Lost.REPLY),
        BEFORE_PG_COMMIT("COMMIT PREPARED", Lost.REQUEST),
        AFTER_PG_COMMIT("COMMIT PREPARED", Lost.REPLY),
        BEFORE_MARIA_COMMIT("XA COMMIT", Lost.REQUEST),
        AFTER_MARIA_COMMIT("XA COMMIT", Lost.REPLY);

        final String statement;
        final Lost lost;

        Step(String statement, Lost lost) {
            this.statement = statement;
            this.lost = lost;
        }

        boolean isDecided() {
            return statement.contains("COMMIT");
        }
    }

    @TempDir(cleanup = CleanupMode.ON_SUCCESS)
    Path folder;

    private final Deque<AutoCloseable> opened = new ArrayDeque<>();
    private final List<String> decided = new ArrayList<>();
    private String postgres;
    private String mariaDb;
    private FaultyLink toPostgres;
    private FaultyLink toMariaDb;
    private Instance bystander;

    @BeforeEach
    void start() throws Exception {
        postgres = keep(PostgresServer.start("max_prepared_transactions=20", "fsync=off"))
                .url();
        mariaDb = keep(MariaDbServer.start()).url();
        for (String url : List.of(postgres, mariaDb)) {
            try (Connection connection = DriverManager.getConnection(url)) {
                connection.createStatement().execute("CREATE TABLE jta_note (id VARCHAR(40) PRIMARY KEY)");
            }
        }
        toPostgres = keep(new FaultyLink(postgres));
        toMariaDb = keep(new FaultyLink(mariaDb));
        bystander = keep(new Instance("bystander", folder, postgres, mariaDb));
        bystander.awaitReady();
    }

    @AfterEach
    void stop() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    @Test
    void anInstanceThatHaltsAtAnyStepFinishesItsWorkWhenItRestarts() throws Exception {
        for (Step step : Step.values()) {
            Instance instance = keep(new Instance(step.name(), folder, toPostgres.url(), toMariaDb.url()));
            instance.awaitReady();
            cutAt(step, step.name(), instance::halt);
            assertThat(instance.save(step.name())).isNull();
        }
        List<String> leftInDoubt = inDoubt();
        assertThat(leftInDoubt).hasSize(8);
        awaitScansOfTheBystander();
        assertThat(inDoubt()).as("what the other instance left alone").isEqualTo(leftInDoubt);
        assertThat(bystander.save("bystander")).isEqualTo("committed");
        decided.add("bystander");

        for (Step step : Step.values()) {
            keep(new Instance(step.name(), folder, postgres, mariaDb));
        }
        assertThatRecoveryMakesBothAgree();
    }

    @Test
    void anInstanceThatLosesALinkAtAnyStepTellsTheTruthAndFinishesItsWork() throws Exception {
        List<Instance> instances = List.of(
                keep(new Instance("forwards", folder, toPostgres.url(), toMariaDb.url())),
                keep(new Instance("backwards", folder, toMariaDb.url(), toPostgres.url())));
        for (Instance instance : instances) {
            instance.awaitReady();
            for (Step step : Step.values()) {
                String note = step + " " + instances.indexOf(instance);
                List<String> cuts = new ArrayList<>();
                cutAt(step, note, () -> cuts.add(note));
                assertThat(instance.save(note))
                        .as(note)
                        .isEqualTo(step.isDecided() ? "committed" : "TransactionSystemException");
                // Recovery sends the same statements, and must not use up the next cut.
                await(() -> inDoubt().isEmpty());
                assertThat(cuts).containsExactly(note);
            }
        }
        assertThatRecoveryMakesBothAgree();
    }

    private void cutAt(Step step, String note, Runnable first) {
        (step.statement.startsWith("XA") ? toMariaDb : toPostgres).cutAt(step.statement, step.lost, first);
        if (step.isDecided()) {
            decided.add(note);
        }
    }

    private void assertThatRecoveryMakesBothAgree() throws Exception {
        await(() -> inDoubt().isEmpty());
        assertThat(inDoubt()).isEmpty();
        for (String url : List.of(postgres, mariaDb)) {
            assertThat(XaDatabase.column(url, "SELECT id FROM jta_note"))
                    .as(url)
                    .containsExactlyInAnyOrderElementsOf(decided);
        }
    }

    /** An instance takes another's branch for an orphan at its second scan, at the earliest. */
    private void awaitScansOfTheBystander() throws Exception {
        String query = "SELECT variable_value FROM information_schema.global_status"
                + " WHERE variable_name = 'COM_XA_RECOVER'";
        Callable<Integer> scans =
                () -> Integer.parseInt(XaDatabase.column(mariaDb, query).get(0));
        int enough = scans.call() + 4;
        await(() -> scans.call() >= enough);
        assertThat(scans.call()).isGreaterThanOrEqualTo(enough);
    }

    /** One entry for each prepared branch. */
    private List<String> inDoubt() throws SQLException {
        List<String> branches = XaDatabase.column(postgres, "SELECT gid FROM pg_prepared_xacts ORDER BY gid");
        branches.addAll(XaDatabase.column(mariaDb, "XA RECOVER"));
        return branches;
    }

    /** Returns at the deadline too, so that the caller's assertion can say what is wrong. */
    private static void await(Callable<Boolean> condition) throws Exception {
        Instant deadline = Instant.now().plus(Duration.ofMinutes(2));
        while (!condition.call() && Instant.now().isBefore(deadline)) {
            Thread.sleep(200);
        }
    }

    private <T extends AutoCloseable> T keep(T resource) {
        opened.push(resource);
        return resource;
    }
}
