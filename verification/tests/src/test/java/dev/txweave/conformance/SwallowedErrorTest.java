package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.listen;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.RENAMED_POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.serializable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.TransactionException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.fixture.Scopes.Work;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.postgresql.PGConnection;

/** The code catches an ordinary error and goes on. The caller is told what the database made of that. */
class SwallowedErrorTest {
    private final List<String> heard = new ArrayList<>();

    @On({H2, MARIADB, SQLITE, HSQLDB})
    void anErrorThatUndidOnlyItsStatementStillCommits(Rig rig) throws Exception {
        required(() -> {
            listen(heard);
            rig.insert("A");
            swallow(() -> rig.insert("A"));
            swallow(() -> rig.execute("SELECT nothing FROM nowhere"));
            nested(() -> {
                rig.insert("N");
                swallow(() -> rig.insert("N"));
            });
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B", "N");
        assertThat(heard).containsExactly("afterCommit", "COMMITTED");
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void anErrorThatAbortedTheTransactionIsTheCauseOfItsRollback(Rig rig) throws Exception {
        AtomicReference<SQLException> duplicate = new AtomicReference<>();
        Throwable told = thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    listen(heard);
                    rig.insert("A");
                    duplicate.set(swallow(() -> rig.insert("A")));
                    assertRefused("25P02", () -> rig.insert("B"));
                }));
        assertThat(told).hasCauseReference(duplicate.get()).hasMessageContaining("Scopes.required");
        assertThat(rig.rows()).isEmpty();
        assertThat(heard).containsExactly("ROLLED_BACK");
    }

    @On
    void anErrorInTheDriverAloneIsNoAlarm(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            try (Connection connection = rig.connection();
                    ResultSet row = connection.createStatement().executeQuery("SELECT id FROM item")) {
                row.next();
                swallow(() -> row.getString("missing"));
            }
        });
        assertThat(rig.rows()).containsExactly("A");
    }

    @On
    void anErrorThatLeavesANestedScopeIsRecovered(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            swallow(() -> nested(() -> {
                rig.insert("N");
                rig.insert("A");
            }));
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void aNestedScopeThatSwallowsAnAbortFailsAlone(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            thrown(
                    UnexpectedRollbackException.class,
                    () -> nested(() -> {
                        rig.insert("N");
                        swallow(() -> rig.insert("A"));
                    }));
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On
    void theCodesOwnSavepointsRecover(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            Connection connection = rig.connection();
            Savepoint savepoint = connection.setSavepoint();
            rig.insert("X");
            swallow(() -> rig.insert("A"));
            connection.rollback(savepoint);
            rig.execute("SAVEPOINT own");
            rig.insert("Y");
            swallow(() -> rig.insert("A"));
            rig.execute("ROLLBACK TO SAVEPOINT own");
            rig.insert("B");
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On({H2, MARIADB, SQLITE, HSQLDB})
    void aFailedBatchKeepsWhatTheDatabaseKept(Rig rig) throws Exception {
        required(() -> {
            rig.insert("A");
            swallow(() -> insertBatch(rig, "B", "A", "C"));
            nested(() -> swallow(() -> insertBatch(rig, "A", "A")));
            swallow(() -> insertBatch(rig, "A", "A"));
        });
        List<String> kept = rig.rows();

        rig.schema.execute("DELETE FROM item WHERE id <> 'A'");
        try (Connection bare = rig.schema.connect()) {
            bare.setAutoCommit(false);
            swallow(() -> insertBatch(bare, "B", "A", "C"));
            bare.commit();
        }
        assertThat(kept).contains("A").isEqualTo(rig.rows());
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void aFailedBatchAborts(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    swallow(() -> insertBatch(rig, "B", "A", "C"));
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void anErrorWhileRowsAreFetchedAborts(Rig rig) throws Exception {
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("A");
                    Statement statement = rig.connection().createStatement();
                    statement.setFetchSize(1);
                    ResultSet rows = statement.executeQuery("SELECT 1 / (2 - i) FROM generate_series(1, 3) i");
                    assertThat(rows.next()).isTrue();
                    swallow(rows::next);
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void anErrorInTheDriversOwnApiIsNoSuccess(Rig rig) throws Exception {
        required(() -> copy(rig, "A\n"));
        Throwable told = thrown(
                TransactionException.class,
                () -> required(() -> {
                    listen(heard);
                    rig.insert("B");
                    swallow(() -> copy(rig, "A\n"));
                }));
        assertThat(told).hasRootCauseMessage("An error in the driver's own API aborted the transaction");
        assertThat(rig.rows()).containsExactly("A");
        assertThat(heard).containsExactly("ROLLED_BACK");
    }

    @On({POSTGRESQL, RENAMED_POSTGRESQL})
    void anErrorInALargeObjectIsNoSuccess(Rig rig) throws Exception {
        thrown(
                TransactionException.class,
                () -> required(() -> {
                    rig.insert("A");
                    ResultSet missing = rig.connection().createStatement().executeQuery("SELECT 1::oid");
                    missing.next();
                    swallow(missing.getBlob(1)::length);
                }));
        assertThat(rig.rows()).isEmpty();
    }

    @On(POSTGRESQL)
    void theDriversAutosaveIsNoAlarm(Rig rig) throws Exception {
        rig.reopen("autosave=always");
        serializable(() -> {
            rig.insert("A");
            swallow(() -> rig.insert("A"));
            nested(() -> rig.insert("B"));
        });
        assertThat(rig.rows()).containsExactly("A", "B");
    }

    @On(POSTGRESQL)
    void anAbortIsFoundBehindAWrapperThatHidesTheDriver(Rig rig) throws Exception {
        rig.tap(Tap.failing("unwrap.*", new SQLException("Not a wrapper")));
        required(() -> rig.insert("A"));
        thrown(
                UnexpectedRollbackException.class,
                () -> required(() -> {
                    rig.insert("B");
                    swallow(() -> rig.insert("A"));
                }));
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(SQLITE)
    void sqlitesWholeRollbacksEndTheTransaction(Rig rig) throws Exception {
        rig.schema.execute("CREATE TRIGGER veto BEFORE INSERT ON item WHEN NEW.id = 'V'"
                + " BEGIN SELECT RAISE(ROLLBACK, 'veto'); END");
        List<Work> enders = List.of(
                () -> rig.execute("INSERT OR ROLLBACK INTO item VALUES ('A')"),
                () -> rig.insert("V"),
                () -> nested(() -> rig.insert("V")),
                () -> {
                    rig.execute("PRAGMA max_page_count = 20");
                    rig.execute("INSERT INTO counter VALUES (9, zeroblob(1000000))");
                });
        for (Work ender : enders) {
            thrown(
                    UnexpectedRollbackException.class,
                    () -> required(() -> {
                        listen(heard);
                        rig.insert("A");
                        swallow(ender);
                        assertRefused("25000", () -> rig.insert("B"));
                    }));
        }
        assertThat(rig.rows()).isEmpty();
        assertThat(heard).containsOnly("ROLLED_BACK");
    }

    private static void copy(Rig rig, String lines) throws Exception {
        rig.connection()
                .unwrap(PGConnection.class)
                .getCopyAPI()
                .copyIn("COPY item FROM STDIN", new StringReader(lines));
    }

    private static void insertBatch(Rig rig, String... ids) throws SQLException {
        try (Connection connection = rig.connection()) {
            insertBatch(connection, ids);
        }
    }

    private static void insertBatch(Connection connection, String... ids) throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO item VALUES (?)")) {
            for (String id : ids) {
                insert.setString(1, id);
                insert.addBatch();
            }
            insert.executeBatch();
        }
    }
}
