package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.supports;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CannotCreateTransactionException;
import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The options that the manager passes on to its JDBC back end. */
class JdbcOptionsTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("options"), 1, Map.of());

    @Test
    void aWriteOutsideScopesIsRefused() throws Exception {
        JpaTransactionManager manager = JpaTransactionManager.builder(SHOP.factory)
                .refuseWritesOutsideScopes(true)
                .build();
        Work pay = () -> {
            try (Connection connection = manager.dataSource().getConnection()) {
                connection.createStatement().execute("UPDATE jpa_account SET balance = balance + 1");
            }
        };

        try (Registration registration = Transactions.override(manager)) {
            assertThatThrownBy(pay::run).hasMessageContaining("no scope open");
            assertThat(manager.entityManager().find(Account.class, "ann").balance)
                    .isEqualTo(100);
            supports(pay);
            required(pay);
        }

        assertThat(SHOP.rows()).containsExactly("ann=102");
    }

    @Test
    void aPoolDeadlockFailsAtOnceAndIsRetried() throws Exception {
        JpaTransactionManager manager =
                JpaTransactionManager.builder(SHOP.factory).maxConnections(1).build();
        List<String> refusals = new ArrayList<>();

        try (Registration registration = Transactions.override(manager)) {
            retried(() -> {
                manager.entityManager().find(Account.class, "ann").balance++;
                try {
                    if (refusals.isEmpty()) {
                        requiresNew(() -> manager.entityManager().find(Account.class, "ann"));
                    }
                } catch (CannotCreateTransactionException refusal) {
                    refusals.add(refusal.getMessage());
                    throw refusal;
                }
            });
        }

        assertThat(refusals).singleElement().asString().contains("The pool is deadlocked", "Scopes.retried holds");
        assertThat(SHOP.rows()).containsExactly("ann=101");
    }
}
