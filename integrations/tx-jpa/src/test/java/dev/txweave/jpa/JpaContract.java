package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static dev.txweave.fixture.Scopes.serializable;
import static dev.txweave.fixture.Scopes.withinOneSecond;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NestedTransactionNotSupportedException;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.EntityManager;
import jakarta.persistence.LockModeType;
import jakarta.persistence.NoResultException;
import jakarta.persistence.OptimisticLockException;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.Query;
import jakarta.persistence.TypedQuery;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.hibernate.exception.ConstraintViolationException;
import org.hibernate.exception.SQLGrammarException;
import org.junit.jupiter.api.Test;

/** What holds on every database. The factory batches its writes, which is when a failed flush loses the most. */
abstract class JpaContract {

    abstract Shop shop();

    /** Makes the current transaction give up on a lock quickly. */
    abstract void shortenLockWait() throws SQLException;

    abstract String slowQuery();

    private EntityManager entities() {
        return shop().entities;
    }

    @Test
    void changesToEntitiesAreFlushedAndCommitted() throws Exception {
        required(() -> {
            shop().ann().balance = 70;
            entities().persist(new Account("bob", 30));
        });
        assertThat(shop().rows()).containsExactly("ann=70", "bob=30");
        assertThat(shop().statistics().getFlushCount()).isOne();
    }

    @Test
    void anExceptionUndoesFlushedEntitiesAndPlainSqlAlike() throws Exception {
        RuntimeException failure = new IllegalStateException();
        assertThatThrownBy(() -> required(() -> {
                    entities().persist(new Account("bob", 30));
                    entities().flush();
                    shop().sql("UPDATE jpa_account SET balance = 0");
                    throw failure;
                }))
                .isSameAs(failure);
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void plainJdbcSharesHibernatesConnection() throws Exception {
        required(() -> {
            entities().persist(new Account("bob", 30));
            Transactions.current().flush();
            shop().sql("UPDATE jpa_account SET balance = balance + 1");
            assertThat(shop().ann().balance).isEqualTo(101);
        });
        assertThat(shop().rows()).containsExactly("ann=101", "bob=31");
        assertThat(shop().faults.borrowed).hasValue(1);
    }

    @Test
    void aTransactionWithNoSqlBorrowsNoConnection() throws Exception {
        required(() -> entities().getReference(Account.class, "ann"));
        assertThat(shop().faults.borrowed).hasValue(0);
    }

    @Test
    void aBeforeCommitCallbacksChangesAreFlushed() throws Exception {
        required(() -> Transactions.current().beforeCommit(() -> shop().ann().balance = 1));
        assertThat(shop().rows()).containsExactly("ann=1");
    }

    @Test
    void changesFromTheLastFlushOfACallbackAreFlushed() throws Exception {
        required(() -> Transactions.current().register(new TransactionSynchronization() {
            @Override
            public void flushForCommit() {
                shop().ann().balance = 1;
            }
        }));
        assertThat(shop().rows()).containsExactly("ann=1");
    }

    @Test
    void aFailedFlushAtTheEndRollsBackAndReachesTheCaller() throws Exception {
        List<TransactionOutcome> outcomes = new ArrayList<>();
        assertThatThrownBy(() -> required(() -> {
                    Transactions.current().afterCompletion(outcomes::add);
                    shop().sql("UPDATE jpa_account SET balance = 0");
                    entities().persist(new Account("ann", 1));
                }))
                .isInstanceOf(ConstraintViolationException.class);
        assertThat(shop().rows()).containsExactly("ann=100");
        assertThat(outcomes).containsExactly(TransactionOutcome.ROLLED_BACK);
    }

    @Test
    void aSwallowedFlushFailureIsTheCauseOfALoudRollback() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    shop().sql("UPDATE jpa_account SET balance = 0");
                    entities().persist(new Account("ann", 1));
                    assertThatThrownBy(entities()::flush).isInstanceOf(PersistenceException.class);
                    assertThat(Transactions.current().isRollbackOnly()).isTrue();
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCauseInstanceOf(ConstraintViolationException.class);
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void aSwallowedQueryFailureIsTheCauseOfALoudRollback() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    shop().ann().balance = 0;
                    Query query = entities().createNativeQuery("SELECT * FROM jpa_missing");
                    assertThatThrownBy(query::getResultList).isInstanceOf(PersistenceException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .hasCauseInstanceOf(SQLGrammarException.class);
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void aSwallowedLockTimeoutInAnAutomaticFlushDoesNotCommitTheRest() throws Exception {
        try (Connection rival = DriverManager.getConnection(shop().url);
                Statement lock = rival.createStatement()) {
            rival.setAutoCommit(false);
            lock.execute("UPDATE jpa_account SET balance = 5");
            assertThatThrownBy(() -> required(() -> {
                        shortenLockWait();
                        shop().sql("INSERT INTO jpa_account (id, balance, version) VALUES ('bob', 30, 0)");
                        shop().ann().balance = 70;
                        Query query = entities().createQuery("from Account");
                        assertThatThrownBy(query::getResultList).isInstanceOf(PersistenceException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class);
            rival.rollback();
        }
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void anExceptionThatJpaCallsHarmlessStillCommits() throws Exception {
        required(() -> {
            shop().ann().balance = 1;
            Query query = entities().createQuery("from Account where id = 'nobody'");
            assertThatThrownBy(query::getSingleResult).isInstanceOf(NoResultException.class);
        });
        assertThat(shop().rows()).containsExactly("ann=1");
    }

    @Test
    void aStaleVersionRollsBackWithJpasException() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    entities().persist(new Account("bob", 30));
                    shop().ann().balance = 70;
                    shop().elsewhere("UPDATE jpa_account SET balance = 5, version = 1");
                }))
                .isInstanceOf(OptimisticLockException.class);
        assertThat(shop().rows()).containsExactly("ann=5");
    }

    @Test
    void anOptimisticLockIsCheckedBeforeTheCommit() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    entities().lock(shop().ann(), LockModeType.OPTIMISTIC);
                    entities().persist(new Account("bob", 30));
                    shop().elsewhere("UPDATE jpa_account SET balance = 5, version = 1");
                }))
                .isInstanceOf(OptimisticLockException.class);
        assertThat(shop().rows()).containsExactly("ann=5");
    }

    @Test
    void aStaleVersionIsRetriedWithAFreshContext() throws Exception {
        List<Integer> seen = new ArrayList<>();
        retried(() -> {
            seen.add(shop().ann().balance);
            shop().ann().balance += 1;
            if (seen.size() == 1) {
                shop().elsewhere("UPDATE jpa_account SET balance = 5, version = 1");
            }
        });
        assertThat(seen).containsExactly(100, 5);
        assertThat(shop().rows()).containsExactly("ann=6");
    }

    @Test
    void requiresNewHasItsOwnContextAndOutcome() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    Account outer = shop().ann();
                    outer.balance = 0;
                    requiresNew(() -> {
                        assertThat(entities().contains(outer)).isFalse();
                        entities().persist(new Account("bob", shop().ann().balance));
                    });
                    assertThat(shop().ann()).isSameAs(outer);
                    throw new IllegalStateException("outer");
                }))
                .hasMessage("outer");
        assertThat(shop().rows()).containsExactly("ann=100", "bob=100");
    }

    @Test
    void nestedIsRefusedBeforeItsBodyAndTheOuterWorkCommits() throws Exception {
        required(() -> {
            Account ann = shop().ann();
            assertThatThrownBy(() -> nested(() -> entities().persist(new Account("bob", 30))))
                    .isInstanceOf(NestedTransactionNotSupportedException.class)
                    .hasMessageContainingAll("nested", "JPA", "REQUIRES_NEW");
            ann.balance = 1;
        });
        assertThat(shop().rows()).containsExactly("ann=1");
    }

    @Test
    void theAdviceAfterACaughtJoinedFailureWorks() throws Exception {
        Work failing = () -> {
            entities().persist(new Account("bob", 30));
            throw new IllegalStateException();
        };
        assertThatThrownBy(() -> required(() -> assertThatThrownBy(() -> required(failing))))
                .hasMessageContaining("REQUIRES_NEW")
                .hasMessageNotContaining("NESTED");
        assertThatThrownBy(() ->
                        required(() -> required(() -> Transactions.current().setRollbackOnly())))
                .hasMessageContaining("REQUIRES_NEW")
                .hasMessageNotContaining("NESTED");
        required(() -> {
            shop().ann().balance = 1;
            assertThatThrownBy(() -> requiresNew(failing));
        });
        assertThat(shop().rows()).containsExactly("ann=1");
    }

    @Test
    void theStatelessSessionSharesTheConnectionAndTheOutcome() throws Exception {
        Work work = () -> {
            shop().ann().balance = 70;
            shop().manager.statelessSession().insert(new Account("bob", 30));
            Transactions.current().flush();
            shop().sql("UPDATE jpa_account SET balance = balance + 1 WHERE id = 'bob'");
            shop().manager.statelessSession().insert(new Account("cy", 1));
        };
        required(() -> {
            work.run();
            Transactions.current().setRollbackOnly();
        });
        assertThat(shop().rows()).containsExactly("ann=100");
        required(work);
        assertThat(shop().rows()).containsExactly("ann=70", "bob=31", "cy=1");
        assertThat(shop().faults.borrowed).hasValue(2);
    }

    @Test
    void readOnlySkipsDirtyChecking() throws Exception {
        readOnly(() -> shop().ann().balance = 0);
        assertThat(shop().statistics().getFlushCount()).isZero();
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void readOnlyRefusesEveryExplicitWrite() throws Exception {
        List<Work> writes = List.of(
                () -> entities().persist(new Account("bob", 30)),
                () -> entities().merge(new Account("ann", 30)),
                () -> entities().remove(shop().ann()),
                () -> entities().createQuery("delete from Account").executeUpdate(),
                () -> shop().sql("DELETE FROM jpa_account"));
        for (Work write : writes) {
            assertThatThrownBy(() -> readOnly(write)).hasMessageContaining("read-only");
        }
        assertThat(shop().rows()).containsExactly("ann=100");
    }

    @Test
    void isolationAppliesToHibernatesSql() throws Exception {
        List<Integer> seen = new ArrayList<>();
        Work readTwice = () -> {
            TypedQuery<Integer> balance = entities().createQuery("select balance from Account", Integer.class);
            int before = balance.getSingleResult();
            shop().elsewhere("UPDATE jpa_account SET balance = balance + 1");
            seen.add(balance.getSingleResult() - before);
        };
        serializable(readTwice);
        required(readTwice);
        assertThat(seen).containsExactly(0, 1);
    }

    @Test
    void theTimeoutStopsALongQuery() throws Exception {
        assertThatThrownBy(() -> withinOneSecond(() -> {
                    shop().ann().balance = 0;
                    entities().flush();
                    entities().createNativeQuery(slowQuery()).getResultList();
                }))
                .isInstanceOf(PersistenceException.class)
                .hasMessageContaining("cancel");
        assertThat(shop().rows()).containsExactly("ann=100");
    }
}
