package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Pairing.C3P0;
import static dev.txweave.conformance.rig.Pairing.MYSQL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.withAmpleTime;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Pool;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Rival;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** txweave reads a stream's results to their end to see their errors. That must not trip a pool or a driver. */
class UnreadResultsTest {

    @On(value = MARIADB, pooling = POOL)
    void statementsWithAFetchSizeAndNoResultsRunAndClose(Rig rig) throws Exception {
        required(() -> {
            for (String id : new String[] {"A", "B"}) {
                try (PreparedStatement unused = rig.connection().prepareStatement("SELECT id FROM counter");
                        PreparedStatement insert = rig.connection().prepareStatement("INSERT INTO item VALUES (?)")) {
                    unused.setFetchSize(1);
                    insert.setFetchSize(1);
                    insert.executeBatch();
                    insert.setString(1, null);
                    swallow(insert::execute);
                    insert.setString(1, id);
                    insert.execute();
                }
            }
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(value = MARIADB, pooling = POOL)
    void everyStatementMayStreamByDefault(Rig rig) throws Exception {
        rig.reopen("defaultFetchSize=" + rig.streamingFetchSize());
        required(() -> {
            rig.insert("A");
            swallow(() -> rig.insert("A"));
            assertThat(rig.query("SELECT COUNT(*) FROM item")).isEqualTo("1");
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(MARIADB)
    void aStreamedCallWhoseResultsAreLeftUnreadCommits(Rig rig) throws Exception {
        rig.schema.execute("CREATE PROCEDURE p() BEGIN SELECT 1; SELECT 2; INSERT INTO item VALUES ('B'); END");
        required(() -> {
            rig.insert("A");
            try (Statement stream = rig.connection().createStatement()) {
                stream.setFetchSize(rig.streamingFetchSize());
                stream.execute("CALL p()");
            }
            rig.insert("C");
        });
        assertThat(rig.rows()).containsExactly("A", "B", "C");
    }

    @On(value = MARIADB, pooling = POOL)
    void aStreamThatIsLeftUnreadClosesOnC3p0(Rig rig) throws Exception {
        rig.reopenOn(Pool.C3P0);
        required(() -> {
            try (Statement stream = rig.connection().createStatement()) {
                stream.setFetchSize(rig.streamingFetchSize());
                for (int run = 0; run < 2; run++) {
                    assertThat(stream.executeQuery("SELECT id FROM counter").next())
                            .isTrue();
                }
            }
            rig.insert("A");
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    /** On MariaDB's own driver, which c3p0's ping would leave waiting until the socket's timeout. */
    @On(
            value = MARIADB,
            pooling = POOL,
            except = {C3P0, MYSQL})
    void aDeadlockInAnUnreadResultIsFoundWithoutC3p0sPing(Rig rig) throws Exception {
        rig.reopenOn(Pool.C3P0, "allowMultiQueries=true", "socketTimeout=20000");
        List<String> calls = new ArrayList<>();
        try (Rival rival = new Rival(rig)) {
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        rig.insert("A");
                        rival.layTrap();
                        try (Statement stream = rig.connection().createStatement()) {
                            stream.setFetchSize(1);
                            stream.execute("SELECT id FROM counter; SELECT n FROM counter WHERE id = 2 FOR UPDATE");
                            rig.tap(call -> {
                                calls.add(call.name());
                                return call.proceed();
                            });
                        }
                    }));
        }
        assertThat(calls).contains("getMoreResults");
        assertThat(calls.get(calls.lastIndexOf("getMoreResults") + 1)).isNotEqualTo("isValid");
        assertThat(rig.rows()).isEmpty();
    }

    /** DBCP says that such a statement is still open. */
    @On(
            value = {H2, POSTGRESQL, MARIADB},
            pooling = POOL)
    void aStatementThatClosedOnCompletionMayBeClosedAgain(Rig rig) throws Exception {
        rig.reopenOn(Pool.DBCP);
        withAmpleTime(() -> {
            try (Statement statement = rig.connection().createStatement()) {
                statement.setFetchSize(1);
                statement.closeOnCompletion();
                try (ResultSet rows = statement.executeQuery("SELECT id FROM counter")) {
                    assertThat(rows.next()).isTrue();
                }
            }
            rig.insert("A");
        });
        assertThat(rig.rows()).containsExactly("A");
    }
}
