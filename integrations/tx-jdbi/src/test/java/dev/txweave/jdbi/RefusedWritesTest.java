package dev.txweave.jdbi;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.List;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.sqlobject.SqlObjectPlugin;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Under {@code refuseWritesOutsideScopes}, the scope around Jdbi's own transaction is no permission. */
class RefusedWritesTest extends OnEachDatabase {
    private Registration registration;
    private Jdbi jdbi;

    @BeforeEach
    void connect() {
        JdbcTransactionManager strict = JdbcTransactionManager.builder(database.pool())
                .refuseWritesOutsideScopes(true)
                .build();
        registration = Transactions.override(strict);
        jdbi = JdbiTransactions.create(strict, strict.dataSource()).installPlugin(new SqlObjectPlugin());
    }

    @AfterEach
    void disconnect() {
        registration.close();
    }

    private void addInABlock(String name) {
        jdbi.useTransaction(handle -> WithJdbi.add(handle, name));
    }

    @Test
    void aBlockWithNoScopeAroundItMayOnlyRead() {
        List<Work> writes = List.of(
                () -> addInABlock("x"),
                () -> jdbi.onDemand(WithJdbi.Items.class).addAll(List.of("x", "y")),
                () -> jdbi.useTransaction(outer -> {
                    try (var second = jdbi.open()) {
                        second.useTransaction(inner -> WithJdbi.add(inner, "x"));
                    }
                }));

        for (Work write : writes) {
            assertThatThrownBy(write::run).hasMessageContaining("no scope open");
        }
        jdbi.useTransaction(handle -> assertThat(handle.select("select count(*) from item")
                        .mapTo(int.class)
                        .one())
                .isZero());

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void theApplicationsScopePermitsABlockAroundItOrInsideIt() {
        supports(() -> addInABlock("a"));
        required(() -> addInABlock("b"));
        jdbi.useTransaction(handle -> supports(() -> WithJdbi.add(handle, "c")));

        assertThat(database.committed()).containsExactly("a", "b", "c");
    }
}
