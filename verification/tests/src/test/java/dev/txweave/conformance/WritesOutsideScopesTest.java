package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.never;
import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.Crowd;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbc.internal.PoolAccess;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** {@code refuseWritesOutsideScopes}. */
class WritesOutsideScopesTest {
    private static final String INSERT = "INSERT INTO item VALUES ('X')";

    private static void turnOn(Rig rig) {
        rig.use(JdbcTransactionManager.builder(rig.pool())
                .refuseWritesOutsideScopes(true)
                .build());
    }

    private static void assertStray(Work work) {
        SQLException refusal = swallow(work);
        assertThat(refusal.getMessage())
                .contains("no scope open", "@Transactional", "parallel stream", "another manager");
        assertThat(refusal.getSQLState()).isEqualTo("25000");
    }

    @On
    void everyWayToWriteIsRefusedAndReadsPass(Rig rig) throws Exception {
        turnOn(rig);

        assertStray(() -> rig.insert("X"));
        for (String sql : List.of(
                "/* why */ delete from counter",
                "DROP TABLE item",
                "SELECT n FROM counter; " + INSERT,
                INSERT + "; COMMIT",
                "COMMIT; " + INSERT,
                "CALL anything()")) {
            assertStray(() -> rig.execute(sql));
        }
        try (Connection connection = rig.connection();
                Statement statement = connection.createStatement()) {
            statement.addBatch("DROP TABLE item");
            statement.addBatch("COMMIT");
            assertStray(statement::executeBatch);
            connection.setAutoCommit(false);
            assertStray(() -> statement.executeUpdate(INSERT));
            connection.commit();
            connection.setAutoCommit(true);
        }

        assertThat(rig.query("SELECT COUNT(*) FROM counter")).isEqualTo("3");
        assertThat(rig.query("WITH c AS (SELECT n FROM counter) SELECT MAX(n) FROM c"))
                .isEqualTo("0");
        assertThat(rig.rows()).isEmpty();
    }

    @On(pooling = POOL)
    void everyScopePermitsWrites(Rig rig) throws Exception {
        turnOn(rig);

        supports(() -> rig.insert("A"));
        notSupported(() -> rig.insert("B"));
        never(() -> rig.insert("C"));
        required(() -> rig.insert("D"));

        assertThat(rig.rows()).containsExactly("A", "B", "C", "D");
    }

    @On(
            value = {H2, POSTGRESQL},
            pooling = POOL,
            connections = 2)
    void anotherThreadsWriteFailsTheTransactionThatStartedIt(Rig rig) throws Exception {
        turnOn(rig);

        assertStray(() -> required(() -> {
            rig.insert("A");
            throw (SQLException) new Crowd(rig.manager(), 1, i -> () -> rig.insert("X"))
                    .failures()
                    .get(0);
        }));

        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void anotherManagersScopeIsNoPermission(Rig rig) throws Exception {
        JdbcTransactionManager other = rig.manager();
        turnOn(rig);

        assertStray(() -> other.run(TransactionDefinition.DEFAULT, status -> rig.insert("X")));

        assertThat(rig.rows()).isEmpty();
    }

    @On(value = H2, pooling = POOL)
    void anAfterCommitCallbackNeedsAScopeOfItsOwn(Rig rig) throws Exception {
        turnOn(rig);

        required(() -> Transactions.current().afterCommit(() -> {
            assertStray(() -> rig.insert("X"));
            required(() -> rig.insert("A"));
        }));

        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB},
            pooling = POOL)
    void whatCountsIsTheScopeAtTheWriteNotWhereTheStatementWasMade(Rig rig) throws Exception {
        turnOn(rig);
        try (Connection connection = rig.connection()) {
            List<PreparedStatement> kept = new ArrayList<>();
            supports(() -> kept.add(connection.prepareStatement(INSERT)));
            assertStray(kept.get(0)::execute);

            ResultSet row = connection
                    .createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_UPDATABLE)
                    .executeQuery("SELECT id, n FROM counter WHERE id = 1");
            row.next();
            row.updateInt(2, 7);
            assertStray(row::updateRow);
            supports(kept.get(0)::execute);
        }

        assertThat(rig.rows()).containsExactly("X");
        assertThat(rig.schema.query("SELECT MAX(n) FROM counter")).containsExactly("0");
    }

    @On(
            value = {H2, POSTGRESQL, MARIADB, SQLITE},
            pooling = POOL)
    void textsAreReadAsTheirOwnDatabaseReadsThem(Rig rig) throws Exception {
        turnOn(rig);
        List<String> harmless = switch (rig.database) {
            case H2 ->
                List.of("// why\nSELECT 1", "SET @a = 1; SET LOCK_TIMEOUT 9000", "SELECT $$; DELETE FROM item$$");
            case POSTGRESQL ->
                List.of("/* why */ RESET work_mem", "BEGIN; SELECT 1; COMMIT", "SELECT 'a\\', '; DELETE FROM item'");
            case MARIADB -> List.of("# why\nSELECT 1", "SET\n@a = 1", "DESCRIBE item", "SELECT 1 INTO @a");
            default -> List.of("PRAGMA table_info(item)", "SELECT 1 AS [; DELETE FROM item]");
        };
        List<String> writes = switch (rig.database) {
            case H2 -> List.of("SELECT * FROM FINAL TABLE (" + INSERT + ")");
            case POSTGRESQL ->
                List.of(
                        "WITH i AS (" + INSERT + " RETURNING id) SELECT * FROM i",
                        "EXPLAIN (ANALYZE) " + INSERT,
                        "EXPLAIN ANALYSE " + INSERT,
                        "EXPLAIN (COSTS off, ANALYZE) CREATE TABLE made AS SELECT 1",
                        "WITH RECURSIVE t(n) AS (SELECT 1 UNION SELECT n FROM t) CYCLE n SET seen USING path " + INSERT,
                        "SELECT 1 AS a INTO made",
                        "DO $$ BEGIN " + INSERT + "; END $$");
            case MARIADB -> List.of("/*! " + INSERT + " */", "SET STATEMENT max_statement_time = 9 FOR " + INSERT);
            default -> List.of("REPLACE INTO item VALUES ('X')");
        };

        for (String sql : harmless) {
            rig.execute(sql);
        }
        for (String sql : writes) {
            assertStray(() -> rig.execute(sql));
        }

        assertThat(rig.rows()).isEmpty();
    }

    @On(value = MARIADB, pooling = POOL_WITHOUT_AUTO_COMMIT)
    void withTheOptionOffAReadInTheDatabasesOwnSyntaxIsNoWriteEither(Rig rig) throws Exception {
        try (Connection connection = rig.connection();
                Statement statement = connection.createStatement()) {
            statement.execute("# why\nSELECT 1");
            statement.execute("/* why */ SET @a = 1");
            connection.rollback();

            statement.execute("/*! " + INSERT + " */");
            assertRefused("2D000", connection::rollback);
        }
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void aMigrationRunsOnThePoolOrInAScope(Rig rig) throws Exception {
        turnOn(rig);
        JdbcTransactionManager manager = rig.manager();
        Work migrations = () -> rig.execute("CREATE TABLE migrated (id INT); INSERT INTO migrated VALUES (1); COMMIT");

        manager.run(
                TransactionDefinition.builder().propagation(Propagation.NEVER).build(), status -> migrations.run());
        try (Connection connection = rig.pool().getConnection()) {
            connection.createStatement().execute("INSERT INTO migrated VALUES (2)");
        }

        assertThat(rig.schema.query("SELECT id FROM migrated ORDER BY id")).containsExactly("1", "2");
    }

    @On(value = H2, pooling = POOL_WITHOUT_AUTO_COMMIT, connections = 2)
    void aFrameworksOwnConnectionGetsTheRefusalAndNothingElse(Rig rig) throws Exception {
        try (Connection bare = rig.pool().getConnection()) {
            assertThat(((PoolAccess) rig.manager().dataSource()).refusingWrites(bare))
                    .isSameAs(bare);
        }
        turnOn(rig);
        PoolAccess access = (PoolAccess) rig.manager().dataSource();

        try (Connection connection = access.refusingWrites(access.borrow());
                Statement statement = connection.createStatement()) {
            assertThat(connection.getAutoCommit()).isFalse();
            assertStray(() -> statement.execute(INSERT));
            rolledBackAfter(() -> {
                statement.execute("INSERT INTO item VALUES ('A')");
                connection.commit();
            });
        }

        assertThat(rig.rows()).containsExactly("A");
    }
}
