package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.NoResultException;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.TransactionRequiredException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.hibernate.query.MutationQuery;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class StatelessSessionTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("stateless"), 2, Map.of("hibernate.jdbc.batch_size", 10));

    private final StatelessSession session = SHOP.manager.statelessSession();

    @Test
    void anExceptionUndoesItsRows() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    session.insert(new Account("bob", 30));
                    session.createMutationQuery("update Account set balance = 0")
                            .executeUpdate();
                    throw new IllegalStateException("undo");
                }))
                .hasMessage("undo");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aPendingBatchIsCommitted() throws Exception {
        required(() -> {
            session.setJdbcBatchSize(10);
            session.insert(new Account("bob", 30));
            session.insert(new Account("cy", 1));
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30", "cy=1");
    }

    @Test
    void aPendingBatchThatFailsReachesTheCaller() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    session.setJdbcBatchSize(10);
                    session.insert(new Account("bob", 30));
                    session.insert(new Account("ann", 1));
                }))
                .isInstanceOf(PersistenceException.class);
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aSwallowedFailureRollsBack() throws Exception {
        Account stale = new Account("ann", 1);
        stale.version = 7;
        List<Work> failures = List.of(
                () -> session.insert(new Account("ann", 1)),
                () -> session.update(stale),
                () -> session.refresh(new Account("nobody", 1)),
                () -> session.createNativeQuery("SELECT * FROM jpa_missing", Object.class)
                        .list());
        for (Work failure : failures) {
            assertThatThrownBy(() -> required(() -> {
                        session.setJdbcBatchSize(0);
                        session.insert(new Account("bob", 30));
                        assertThatThrownBy(failure::run).isInstanceOf(PersistenceException.class);
                    }))
                    .isInstanceOf(UnexpectedRollbackException.class)
                    .hasCauseInstanceOf(PersistenceException.class);
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aSwallowedTimeoutOfABatchRollsBack() throws Exception {
        Account ann = SHOP.ann();
        SHOP.whileAnnIsLocked(() -> assertThatThrownBy(() -> required(() -> {
                    SHOP.entities.persist(new Account("bob", 30));
                    session.setJdbcBatchSize(10);
                    session.update(ann);
                    MutationQuery next = session.createMutationQuery("delete from Ticket");
                    assertThatThrownBy(() -> {
                                next.executeUpdate();
                                session.insert(new Account("cy", 1));
                            })
                            .isInstanceOf(PersistenceException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class));
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aHarmlessFailureStillCommits() throws Exception {
        Units.assumeLockTimeoutsAreHarmless();
        SHOP.whileAnnIsLocked(() -> required(() -> {
            session.insert(new Account("bob", 30));
            assertThatThrownBy(
                            session.createSelectionQuery("from Account where id = 'nobody'", Account.class)
                                    ::getSingleResult)
                    .isInstanceOf(NoResultException.class);
            assertThatThrownBy(() -> session.get(Account.class, "ann", LockMode.PESSIMISTIC_WRITE))
                    .isInstanceOf(PersistenceException.class);
        }));
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
    }

    @Test
    void aStaleVersionIsRetried() throws Exception {
        List<Integer> seen = new ArrayList<>();
        retried(() -> {
            Account ann = session.get(Account.class, "ann");
            seen.add(ann.balance++);
            if (seen.size() == 1) {
                SHOP.elsewhere("UPDATE jpa_account SET balance = 5, version = 1");
            }
            session.update(ann);
        });
        assertThat(seen).containsExactly(100, 5);
        assertThat(SHOP.rows()).containsExactly("ann=6");
    }

    @Test
    void itAndItsQueriesFollowASuspension() throws Exception {
        required(() -> {
            session.insert(new Account("outer", 1));
            MutationQuery update = session.createMutationQuery("update Account set balance = 2 where id = 'ann'");
            requiresNew(() -> {
                session.insert(new Account("inner", 1));
                update.executeUpdate();
            });
            session.insert(new Account("after", 1));
            Transactions.current().setRollbackOnly();
        });
        assertThat(SHOP.rows()).containsExactly("ann=2", "inner=1");
    }

    @Test
    void aReadOnlyTransactionReadsAndRefusesWrites() throws Exception {
        readOnly(() -> assertThat(session.get(Account.class, "ann").balance).isEqualTo(100));
        for (Work write : writes()) {
            assertThatThrownBy(() -> readOnly(write)).hasMessageContaining("read-only");
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void outsideATransactionItReadsAndRefusesWritesAndLocks() throws Exception {
        assertThat(session.get(Account.class, "ann").balance).isEqualTo(100);
        assertThat(session.createSelectionQuery("select id from Account", String.class).stream())
                .containsExactly("ann");
        List<Work> refused = new ArrayList<>(writes());
        refused.add(() -> session.get(Account.class, "ann", LockMode.PESSIMISTIC_WRITE));
        refused.add(() -> session.createSelectionQuery("from Account", Account.class)
                .setHibernateLockMode(LockMode.PESSIMISTIC_WRITE)
                .list());
        for (Work call : refused) {
            assertThatThrownBy(call::run).isInstanceOf(TransactionRequiredException.class);
            required(() ->
                    assertThatThrownBy(() -> notSupported(call)).isInstanceOf(TransactionRequiredException.class));
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void itCannotBeClosedOrBeginATransaction() throws Exception {
        required(() -> {
            assertThatThrownBy(session::close).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(session::beginTransaction).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(session::getTransaction).isInstanceOf(IllegalStateException.class);
        });
    }

    private List<Work> writes() {
        return List.of(
                () -> session.insert(new Account("bob", 30)),
                () -> session.update(new Account("ann", 30)),
                () -> session.upsert(new Account("ann", 30)),
                () -> session.delete(new Account("ann", 30)),
                () -> session.createMutationQuery("delete from Account").executeUpdate(),
                () -> session.createNativeMutationQuery("DELETE FROM jpa_account")
                        .executeUpdate());
    }
}
