package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionDefinition;
import dev.txweave.UnexpectedRollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hibernate.Session;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.RegisterExtension;

@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
class PostgresJpaTest extends JpaContract {
    @RegisterExtension
    static final Shop SHOP =
            new Shop(System.getenv("TXWEAVE_POSTGRES_URL"), 2, Map.of("hibernate.jdbc.batch_size", 10));

    @Override
    Shop shop() {
        return SHOP;
    }

    @Override
    void shortenLockWait() throws SQLException {
        SHOP.sql("SET LOCAL lock_timeout = 100");
    }

    @Override
    String slowQuery() {
        return "SELECT 1 FROM pg_sleep(30)";
    }

    @Test
    void aLostCommitIsResolvedAndHibernateIsToldThatItCommitted() throws Exception {
        JpaTransactionManager manager = JpaTransactionManager.builder(SHOP.factory)
                .resolveUnknownCommits(Duration.ofMinutes(1))
                .build();
        List<Integer> heard = new ArrayList<>();
        SHOP.faults.loseReplyToNextCommit();

        manager.run(TransactionDefinition.DEFAULT, status -> {
            manager.entityManager().find(Account.class, "ann").balance = 7;
            manager.entityManager()
                    .unwrap(Session.class)
                    .getTransaction()
                    .registerSynchronization(new Synchronization() {
                        @Override
                        public void beforeCompletion() {}

                        @Override
                        public void afterCompletion(int outcome) {
                            heard.add(outcome);
                        }
                    });
        });

        assertThat(heard).containsExactly(Status.STATUS_COMMITTED);
        assertThat(SHOP.rows()).containsExactly("ann=7");
    }

    @Test
    void aSwallowedErrorInPlainSqlRollsBackTheEntities() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    SHOP.ann().balance = 0;
                    SHOP.entities.flush();
                    assertThatThrownBy(() -> SHOP.sql("SELECT 1 / 0")).isInstanceOf(SQLException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .cause()
                .hasMessageContaining("division by zero");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }
}
