package dev.txweave.jooq;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;
import org.jooq.Configuration;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.jooq.tools.jdbc.JDBCUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Under {@code refuseWritesOutsideScopes}, a row is judged by the scope that added it, wherever it is sent. */
class RefusedWritesTest extends OnEachDatabase {
    private Registration registration;
    private DSLContext sql;

    @BeforeEach
    void connect() throws SQLException {
        JdbcTransactionManager strict = JdbcTransactionManager.builder(database.pool())
                .refuseWritesOutsideScopes(true)
                .build();
        registration = Transactions.override(strict);
        try (Connection connection = database.pool().getConnection()) {
            sql = DSL.using(JooqTransactions.configuration(strict, strict.dataSource(), JDBCUtils.dialect(connection)));
        }
    }

    @AfterEach
    void disconnect() {
        registration.close();
    }

    private static void add(Configuration configuration, String name) {
        configuration.dsl().execute("insert into item values (?)", name);
    }

    @Test
    void aRowThatWasAddedWithNoScopeIsRefusedWhateverFollows() {
        List<Consumer<Configuration>> sequels = List.of(
                batch -> {},
                batch -> required(() -> add(batch, "y")),
                batch -> supports(() -> add(batch, "y")),
                batch -> batch.dsl().transaction(block -> add(block, "y")));

        for (Consumer<Configuration> sequel : sequels) {
            assertThatThrownBy(() -> sql.batched(batch -> {
                        add(batch, "x");
                        sequel.accept(batch);
                    }))
                    .hasStackTraceContaining("no scope open");
            assertThat(database.committed()).isEmpty();
        }
    }

    @Test
    void rowsThatWereAddedInAScopeAreStored() {
        notSupported(() -> sql.batched(batch -> {
            add(batch, "a");
            required(() -> add(batch, "b"));
            add(batch, "c");
        }));
        sql.batched(batch -> supports(() -> add(batch, "d")));
        sql.transaction(block -> add(block, "e"));

        assertThat(database.committed()).containsExactly("a", "b", "c", "d", "e");
    }
}
