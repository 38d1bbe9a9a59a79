package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The second-level cache agrees with the database however a transaction ends, and one connection is enough. */
class CachedOnOneConnectionTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(
            Shop.h2("cached"),
            1,
            Map.of(
                    "hibernate.cache.use_second_level_cache", true,
                    "hibernate.cache.region.factory_class", "jcache",
                    "hibernate.javax.cache.missing_cache_strategy", "create"));

    @Test
    void aCommitReachesTheCache() throws Exception {
        required(() -> SHOP.ann().balance = 1);
        SHOP.faults.reset();
        required(() -> assertThat(SHOP.ann().balance).isOne());
        assertThat(SHOP.faults.borrowed).hasValue(0);
    }

    @Test
    void aRollbackAfterAFlushDoesNot() throws Exception {
        required(() -> {
            change();
            SHOP.entities.flush();
            Transactions.current().setRollbackOnly();
        });
        assertUnchanged();
    }

    @Test
    void aCommitThatTheDatabaseRefusesDoesNot() throws Exception {
        SHOP.faults.refuseNextCommit();
        assertThatThrownBy(() -> required(this::change))
                .isInstanceOf(TransactionSystemException.class)
                .hasCauseInstanceOf(SQLException.class);
        assertUnchanged();
    }

    @Test
    void afterAnUnknownOutcomeTheDatabaseIsAsked() throws Exception {
        SHOP.ann();
        SHOP.faults.loseReplyToNextCommit();
        assertThatThrownBy(() -> retried(this::change))
                .isInstanceOf(CommitOutcomeUnknownException.class)
                .hasCauseInstanceOf(SQLException.class);
        assertThat(SHOP.rows()).containsExactly("ann=70", "bob=30");
        assertThat(SHOP.ann().balance).isEqualTo(70);
    }

    @Test
    void aReplicaServesReadOnlyTransactionsAndStaysOutOfTheCache() throws Exception {
        JdbcDataSource replica = new JdbcDataSource();
        replica.setURL("jdbc:h2:mem:replica");
        try (Connection connection = replica.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE jpa_account AS SELECT 'ann' id, 55 balance, 0 version");
            JpaTransactionManager manager =
                    JpaTransactionManager.builder(SHOP.factory).replica(replica).build();
            int lagging = manager.execute(
                    TransactionDefinition.builder().readOnly(true).build(),
                    status -> manager.entityManager().find(Account.class, "ann").balance);
            assertThat(lagging).isEqualTo(55);
            List<Account> listed = manager.execute(
                    TransactionDefinition.builder().readOnly(true).build(),
                    status -> manager.entityManager()
                            .createQuery("from Account", Account.class)
                            .getResultList());
            assertThat(listed.get(0).balance).isEqualTo(55);
        }
        assertUnchanged();
    }

    @Test
    void aRowThatTheStatelessSessionWroteIsNotCachedBeforeItIsCommitted() throws Exception {
        required(() -> {
            SHOP.manager.statelessSession().insert(new Account("bob", 30));
            assertThat(SHOP.entities.find(Account.class, "bob").balance).isEqualTo(30);
            assertThat(SHOP.manager.statelessSession().get(Account.class, "bob").balance)
                    .isEqualTo(30);
            Transactions.current().setRollbackOnly();
        });
        assertUnchanged();
    }

    @Test
    void aCommitOfBothSessionsLeavesNoOldRowInTheCache() throws Exception {
        required(() -> {
            SHOP.ann().balance = 1;
            SHOP.manager.statelessSession().insert(new Account("bob", 30));
        });
        assertThat(SHOP.ann().balance).isOne();
    }

    @Test
    void aSequenceNeedsNoSecondConnection() throws Exception {
        required(() -> {
            SHOP.entities.persist(new Shop.Ticket());
            SHOP.entities.persist(new Shop.Ticket());
        });
        assertThat(SHOP.column("SELECT id FROM jpa_ticket")).containsExactly("1", "2");
    }

    private void change() {
        SHOP.ann().balance -= 30;
        SHOP.entities.persist(new Account("bob", 30));
    }

    private static void assertUnchanged() throws SQLException {
        assertThat(SHOP.rows()).containsExactly("ann=100");
        assertThat(SHOP.ann().balance).isEqualTo(100);
        assertThat(SHOP.entities.find(Account.class, "bob")).isNull();
    }
}
