package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSystemException;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.LockModeType;
import jakarta.persistence.LockTimeoutException;
import jakarta.persistence.PersistenceException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Map;
import org.hibernate.FlushMode;
import org.hibernate.Hibernate;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionImplementor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class H2JpaTest extends JpaContract {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("contract"), 2, Map.of("hibernate.jdbc.batch_size", 10));

    @Override
    Shop shop() {
        return SHOP;
    }

    @Override
    void shortenLockWait() throws SQLException {
        SHOP.sql("SET LOCK_TIMEOUT 100");
    }

    @Override
    String slowQuery() {
        return "SELECT SUM(MOD(X, 7)) FROM SYSTEM_RANGE(1, 10000000000)";
    }

    @Test
    void hibernatesOwnRollbackOnlyMarkIsNeverSilent() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    SHOP.ann().balance = 0;
                    session().getTransaction().setRollbackOnly();
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .cause()
                .hasMessageContaining("rollback-only");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void endingHibernatesTransactionOrSessionByHandCommitsNothing() throws Exception {
        List<Work> endings = List.of(
                () -> assertThatThrownBy(session().getTransaction()::commit).hasStackTraceContaining("is refused"),
                () -> assertThatThrownBy(session().getTransaction()::rollback).hasStackTraceContaining("is refused"),
                () -> session().close());
        for (Work ending : endings) {
            assertThatThrownBy(() -> required(() -> {
                        SHOP.sql("UPDATE jpa_account SET balance = 0");
                        ending.run();
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aVetoInHibernatesOwnCompletionRollsBack() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    SHOP.ann().balance = 0;
                    SHOP.aroundHibernatesCompletion(
                            () -> {
                                throw new IllegalStateException("veto");
                            },
                            () -> {});
                }))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed")
                .hasRootCauseMessage("veto");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aFailureInHibernateAfterTheCommitDoesNotChangeTheOutcome() throws Exception {
        required(() -> {
            SHOP.ann().balance = 0;
            SHOP.aroundHibernatesCompletion(() -> {}, () -> {
                throw new IllegalStateException("late");
            });
        });
        assertThat(SHOP.rows()).containsExactly("ann=0");
    }

    @Test
    void manualFlushModeIsRespected() throws Exception {
        required(() -> {
            session().setHibernateFlushMode(FlushMode.MANUAL);
            SHOP.ann().balance = 1;
            SHOP.entities.flush();
            SHOP.ann().balance = 2;
        });
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void aSwallowedLockTimeoutOutsideAFlushStillCommits() throws Exception {
        Units.assumeLockTimeoutsAreHarmless();
        try (Connection rival = DriverManager.getConnection(SHOP.url);
                Statement lock = rival.createStatement()) {
            rival.setAutoCommit(false);
            lock.execute("UPDATE jpa_account SET balance = 5");
            required(() -> {
                SHOP.entities.persist(new Account("bob", 30));
                SHOP.entities.flush();
                assertThatThrownBy(() -> SHOP.entities.find(Account.class, "ann", LockModeType.PESSIMISTIC_WRITE))
                        .isInstanceOf(LockTimeoutException.class);
            });
            rival.rollback();
        }
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
    }

    @Test
    void aSwallowedLockTimeoutInAFlushOfTheUnwrappedSessionRollsBack() throws Exception {
        SHOP.whileAnnIsLocked(() -> assertThatThrownBy(() -> required(() -> {
                    SHOP.entities.persist(new Account("bob", 30));
                    SHOP.ann().balance = 70;
                    assertThatThrownBy(session()::flush).isInstanceOf(PersistenceException.class);
                    session().clear();
                }))
                .isInstanceOf(UnexpectedRollbackException.class));
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aWriteThroughTheUnwrappedSessionOfAReadOnlyTransactionIsNotDroppedSilently() throws Exception {
        List<Work> writes = List.of(
                () -> session().persist(new Account("bob", 30)),
                () -> session().merge(new Account("ann", 30)),
                () -> SHOP.entities.unwrap(SessionImplementor.class).persist(new Account("bob", 30)));
        for (Work write : writes) {
            assertThatThrownBy(() -> Scopes.readOnly(write)).hasMessageContaining("read-only");
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aSuspendedTransactionsEntityCannotLoadLazily() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    Account lazy = SHOP.entities.getReference(Account.class, "ann");
                    requiresNew(() -> Hibernate.initialize(lazy));
                }))
                .hasMessageContaining("suspended");
    }

    @Test
    void aTableGeneratorCommitsOnASecondConnection() throws Exception {
        required(() -> {
            SHOP.ann().balance = 0;
            SHOP.entities.persist(new Shop.Voucher());
        });
        assertThat(SHOP.faults.borrowed).hasValue(2);
        assertThat(SHOP.column("SELECT id FROM jpa_voucher")).hasSize(1);
    }

    private static Session session() {
        return SHOP.entities.unwrap(Session.class);
    }
}
