package dev.txweave.conformance;

import static dev.txweave.conformance.HandingBackTest.calls;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Pooling.HIKARI;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Scopes.readOnly;
import static dev.txweave.conformance.rig.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Scopes.Work;
import dev.txweave.conformance.rig.Tap;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** MariaDB's transactions begin by SQL alone, until something comes that could end them unseen. */
class MariaDbPrecautionsTest {
    private static final String PRECAUTIONS =
            "setAutoCommit\\(false.*|execute\\((START|SAVEPOINT|RELEASE).*|executeQuery\\(SELECT [@\\d].*";
    private static final String START = "execute(START TRANSACTION)";
    private static final String AUTO_COMMIT_OFF = "setAutoCommit(false)";
    private static final String MARK = "execute(SAVEPOINT txweave_batch)";

    @On(value = MARIADB, pooling = HIKARI)
    void plainWritesNeedNoneAndAnythingElseTurnsAutoCommitOff(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> {
                    rig.insert("A");
                    swallow(() -> rig.insert("A"));
                }))
                .containsExactly(START);
        assertThat(precautions(rig, () -> rig.execute("DO 1"))).containsExactly(START, AUTO_COMMIT_OFF);
        assertThat(precautions(rig, () -> rig.connection().setSavepoint())).contains(AUTO_COMMIT_OFF);
        assertThat(precautions(rig, () -> rig.connection().unwrap(org.mariadb.jdbc.Connection.class)))
                .contains(AUTO_COMMIT_OFF);
    }

    @On(value = MARIADB, pooling = NO_POOL)
    void behindAnUnknownPoolAutoCommitIsOffFromTheStart(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> rig.insert("A"))).containsExactly(AUTO_COMMIT_OFF);
    }

    @On(value = MARIADB, pooling = HIKARI)
    void afterAStreamEachErrorIsFollowedByAnEcho(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> {
                    Statement stream = rig.connection().createStatement();
                    stream.setFetchSize(1);
                    stream.executeQuery("SELECT n FROM counter");
                    rig.insert("A");
                    swallow(() -> rig.insert("A"));
                }))
                .containsExactly(START, AUTO_COMMIT_OFF, "executeQuery(SELECT 1954052215)");
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = MARIADB, pooling = HIKARI)
    void batchesShareAMarkThatOnlyAFailedBatchLooksFor(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> {
                    insertInBatch(rig, "A");
                    insertInBatch(rig, "B");
                    swallow(() -> insertInBatch(rig, "A"));
                    insertInBatch(rig, "C");
                    swallow(() -> rig.connection().setCatalog("txweave_missing"));
                }))
                .containsExactly(START, AUTO_COMMIT_OFF, MARK, "execute(RELEASE SAVEPOINT txweave_batch)", MARK);
        assertThat(rig.rows()).containsExactly("A", "B", "C");
    }

    @On(value = MARIADB, pooling = NO_POOL)
    void definitionsAreRefusedOnlyWhenReadOnly(Rig rig) throws Exception {
        String temporary = "CREATE TEMPORARY TABLE scratch (n INT) ENGINE = MEMORY";
        required(() -> rig.execute(temporary));
        readOnly(() ->
                assertThat(swallow(() -> rig.execute(temporary)).getMessage()).contains("Remove readOnly"));
    }

    private static void insertInBatch(Rig rig, String id) throws SQLException {
        PreparedStatement insert = rig.connection().prepareStatement("INSERT INTO item VALUES (?)");
        insert.setString(1, id);
        insert.addBatch();
        insert.executeBatch();
    }

    private static List<String> precautions(Rig rig, Work work) throws Exception {
        List<String> calls = calls(rig, PRECAUTIONS, Tap.NONE);
        required(work);
        return List.copyOf(calls);
    }
}
