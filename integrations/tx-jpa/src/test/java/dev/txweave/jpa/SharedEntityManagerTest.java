package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import jakarta.persistence.EntityManager;
import jakarta.persistence.FlushModeType;
import jakarta.persistence.LockModeType;
import jakarta.persistence.Query;
import jakarta.persistence.TransactionRequiredException;
import jakarta.persistence.TypedQuery;
import jakarta.persistence.criteria.CriteriaBuilder;
import jakarta.persistence.criteria.CriteriaQuery;
import jakarta.persistence.criteria.ParameterExpression;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.hibernate.Session;
import org.hibernate.engine.spi.SessionImplementor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SharedEntityManagerTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("shared"), 4, Map.of());

    private final EntityManager entities = SHOP.entities;

    @Test
    void aReadOutsideATransactionReturnsDetachedEntities() throws Exception {
        Account ann = SHOP.ann();
        ann.balance = 0;
        assertThat(entities.contains(ann)).isFalse();
        assertThat(SHOP.ann().balance).isEqualTo(100);
    }

    @Test
    void whatWouldBeLostOutsideATransactionIsRefused() throws Exception {
        Account ann = SHOP.ann();
        List<Work> calls = List.of(
                () -> entities.persist(new Account("bob", 30)),
                () -> entities.merge(ann),
                () -> entities.remove(ann),
                () -> entities.refresh(ann),
                () -> entities.lock(ann, LockModeType.PESSIMISTIC_WRITE),
                () -> entities.find(Account.class, "ann", LockModeType.PESSIMISTIC_WRITE),
                () -> entities.setFlushMode(FlushModeType.COMMIT),
                () -> entities.unwrap(Session.class).persist(new Account("bob", 30)),
                () -> entities.unwrap(Session.class).enableFilter("any"),
                () -> entities.unwrap(Session.class)
                        .createMutationQuery("delete from Account")
                        .executeUpdate(),
                () -> entities.unwrap(SessionImplementor.class).persist(new Account("bob", 30)),
                () -> ((EntityManager) entities.getDelegate()).persist(new Account("bob", 30)),
                () -> entities.createQuery("from Account")
                        .setLockMode(LockModeType.PESSIMISTIC_WRITE)
                        .getResultList(),
                () -> entities.createStoredProcedureQuery("anything"),
                () -> entities.createQuery("delete from Account").executeUpdate(),
                entities::flush);
        for (Work call : calls) {
            assertThatThrownBy(call::run).isInstanceOf(TransactionRequiredException.class);
            required(() ->
                    assertThatThrownBy(() -> notSupported(call)).isInstanceOf(TransactionRequiredException.class));
        }
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void itCannotBeClosedOrGiveOutItsTransaction() throws Exception {
        assertThatThrownBy(entities::close).isInstanceOf(IllegalStateException.class);
        required(() -> assertThatThrownBy(entities::getTransaction).isInstanceOf(IllegalStateException.class));
        assertThat(entities.isOpen()).isTrue();
    }

    @Test
    void aQueryOutsideATransactionCanRunAgainWithOtherParameters() throws Exception {
        TypedQuery<Account> query = entities.createQuery(
                        "from Account where id = :id and balance > :least", Account.class)
                .setParameter("least", 0);
        assertThat(query.setParameter("id", "ann").getResultList()).hasSize(1);
        assertThat(query.setParameter("id", "bob").getResultList()).isEmpty();
        assertThat(query.getParameterValue("least")).isEqualTo(0);
    }

    @Test
    void aCriteriaQueryOutsideATransactionCanRunAgain() {
        CriteriaBuilder builder = entities.getCriteriaBuilder();
        CriteriaQuery<Account> criteria = builder.createQuery(Account.class);
        ParameterExpression<String> id = builder.parameter(String.class);
        criteria.where(builder.equal(criteria.from(Account.class).get("id"), id));
        TypedQuery<Account> query = entities.createQuery(criteria);
        assertThat(query.setParameter(id, "ann").getResultList()).hasSize(1);
        assertThat(query.setParameter(id, "bob").getResultList()).isEmpty();
    }

    @Test
    void aStreamOutsideATransactionHoldsNoConnection() {
        Stream<Account> accounts =
                entities.createQuery("from Account", Account.class).getResultStream();
        assertThat(SHOP.pool.getHikariPoolMXBean().getActiveConnections()).isZero();
        assertThat(accounts.map(account -> account.id)).containsExactly("ann");
    }

    @Test
    void aStreamLeftOpenEndsWithItsTransaction() throws Exception {
        required(() -> entities.createQuery("from Account", Account.class)
                .getResultStream()
                .iterator()
                .next()
                .balance = 1);
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void aQueryRunsInTheTransactionThatIsCurrentWhenItRuns() throws Exception {
        Query insert = entities.createNativeQuery("INSERT INTO jpa_account (id, balance, version) VALUES (?1, ?2, 0)")
                .setParameter(2, 7);
        required(() -> {
            insert.setParameter(1, "before").executeUpdate();
            requiresNew(() -> insert.setParameter(1, "inner").executeUpdate());
            insert.setParameter(1, "after").executeUpdate();
            Transactions.current().setRollbackOnly();
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "inner=7");
    }

    @Test
    void theManagerTellsItsDataSourceFromThePool() {
        SHOP.manager.checkDataSource(SHOP.manager.dataSource());
        assertThatThrownBy(() -> SHOP.manager.checkDataSource(SHOP.pool)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void aMistakeInAQueryIsReportedWhenItIsMade() {
        assertThatThrownBy(() -> entities.createQuery("from Nothing")).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void anAfterCommitCallbackReadsTheCommittedEntity() throws Exception {
        List<Integer> seen = new ArrayList<>();
        required(() -> {
            SHOP.ann().balance = 1;
            Transactions.current().afterCommit(() -> seen.add(SHOP.ann().balance));
        });
        assertThat(seen).containsExactly(1);
    }

    @Test
    void eachThreadHasItsOwnContext() throws Exception {
        CyclicBarrier bothOpen = new CyclicBarrier(2);
        FutureTask<Account> other =
                new FutureTask<>(() -> SHOP.manager.execute(TransactionDefinition.DEFAULT, status -> {
                    entities.persist(new Account("bob", 30));
                    bothOpen.await(20, TimeUnit.SECONDS);
                    status.setRollbackOnly();
                    return SHOP.ann();
                }));
        new Thread(other).start();
        required(() -> {
            entities.persist(new Account("cy", 1));
            bothOpen.await(20, TimeUnit.SECONDS);
            assertThat(other.get()).isNotSameAs(SHOP.ann());
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "cy=1");
    }
}
