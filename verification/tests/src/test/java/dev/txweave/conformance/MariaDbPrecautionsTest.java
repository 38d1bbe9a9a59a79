package dev.txweave.conformance;

import static dev.txweave.conformance.HandingBackTest.calls;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.DRUID;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Scopes.Work;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;

/** What txweave itself sends to MariaDB: nothing between the statements of a healthy transaction. */
class MariaDbPrecautionsTest {
    private static final String PRECAUTIONS =
            "setAutoCommit\\(false.*|execute\\((START|SAVEPOINT|RELEASE).*|executeQuery\\(SELECT [@\\d].*";
    private static final String AUTO_COMMIT_OFF = "setAutoCommit(false)";
    private static final String QUESTION = "executeQuery(SELECT 1954052214 + @@in_transaction)";
    private static final String MARK = "execute(SAVEPOINT txweave_batch)";

    @On(
            value = MARIADB,
            pooling = {POOL, NO_POOL},
            only = {DEFAULT, DRUID})
    void autoCommitIsOffFromTheStartAndOnlyTheServersErrorsBringAQuestion(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> {
                    rig.insert("A");
                    rig.execute("DO 1");
                    rig.connection().setSavepoint();
                    ResultSet rows = rig.connection().createStatement().executeQuery("SELECT id FROM item");
                    swallow(() -> rows.findColumn("missing"));
                }))
                .containsExactly(AUTO_COMMIT_OFF);
        assertThat(precautions(rig, () -> swallow(() -> rig.insert("A")))).containsExactly(AUTO_COMMIT_OFF, QUESTION);
    }

    @On(value = MARIADB, pooling = POOL, except = MYSQL)
    void batchesShareAMarkThatOnlyAFailedBatchLooksFor(Rig rig) throws Exception {
        assertThat(precautions(rig, () -> {
                    insertInBatch(rig, "A");
                    insertInBatch(rig, "B");
                    swallow(() -> insertInBatch(rig, "A"));
                    insertInBatch(rig, "C");
                    swallow(() -> rig.connection().setCatalog("txweave_missing"));
                }))
                .containsExactly(
                        AUTO_COMMIT_OFF, MARK, QUESTION, "execute(RELEASE SAVEPOINT txweave_batch)", MARK, QUESTION);
        assertThat(rig.rows()).containsExactly("A", "B", "C");
    }

    @On(value = MARIADB, pooling = NO_POOL)
    void definitionsAreRefusedOnlyWhenReadOnly(Rig rig) throws Exception {
        String temporary = "CREATE TEMPORARY TABLE scratch (n INT) ENGINE = MEMORY";
        required(() -> rig.execute(temporary));
        readOnly(() ->
                assertThat(swallow(() -> rig.execute(temporary)).getMessage()).contains("Remove readOnly"));
    }

    static void insertInBatch(Rig rig, String... ids) throws SQLException {
        PreparedStatement insert = rig.connection().prepareStatement("INSERT INTO item VALUES (?)");
        for (String id : ids) {
            insert.setString(1, id);
            insert.addBatch();
        }
        insert.executeBatch();
    }

    private static List<String> precautions(Rig rig, Work work) throws Exception {
        List<String> calls = calls(rig, PRECAUTIONS, Tap.NONE);
        required(work);
        return List.copyOf(calls);
    }
}
