package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionSystemException;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jpa.internal.Proxies;
import jakarta.persistence.EntityManager;
import jakarta.persistence.TransactionRequiredException;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.hibernate.FlushMode;
import org.hibernate.Interceptor;
import org.hibernate.Session;
import org.hibernate.Transaction;
import org.hibernate.engine.spi.ActionQueue;
import org.hibernate.event.spi.EventSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What code does in Hibernate's own callbacks, after the last flush, is committed or else reported. */
class HibernateCallbacksTest {
    @RegisterExtension
    static final Shop SHOP = new Shop(Shop.h2("callbacks"), 2, Map.of("hibernate.jdbc.batch_size", 10));

    private final EntityManager entities = SHOP.entities;

    @Test
    void anEntityPersistedBeforeCompletionIsSeenByAQueryAndStored() throws Exception {
        List<Object> seen = new ArrayList<>();
        required(() -> beforeCompletion(() -> {
            entities.persist(new Account("bob", 30));
            seen.add(entities.createQuery("select count(*) from Account").getSingleResult());
        }));
        assertThat(seen).containsExactly(2L);
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
    }

    @Test
    void workWithNoQueryAfterItIsStoredToo() throws Exception {
        required(() -> beforeCompletion(() -> {
            SHOP.ann().balance = 70;
            entities.persist(new Account("bob", 29));
            SHOP.manager.statelessSession().insert(new Account("cy", 1));
        }));
        assertThat(SHOP.rows()).containsExactly("ann=70", "bob=29", "cy=1");
    }

    @Test
    void aStatelessSessionThatIsAlreadyOpenCanStillBeUsed() throws Exception {
        required(() -> {
            SHOP.manager.statelessSession().insert(new Account("bob", 1));
            beforeCompletion(() -> SHOP.manager.statelessSession().insert(new Account("cy", 2)));
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=1", "cy=2");
    }

    @Test
    void manualFlushModeStillSkipsTheFlush() throws Exception {
        required(() -> {
            entities.unwrap(Session.class).setHibernateFlushMode(FlushMode.MANUAL);
            beforeCompletion(() -> SHOP.ann().balance = 70);
        });
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void anInterceptorsWorkIsStored() throws Exception {
        List<EntityManager> shared = new ArrayList<>();
        Interceptor interceptor = new Interceptor() {
            @Override
            public void beforeTransactionCompletion(Transaction transaction) {
                shared.get(0).find(Account.class, "ann").balance = 1;
            }
        };
        try (var factory = Units.factory(
                Map.of(
                        "jakarta.persistence.nonJtaDataSource",
                        SHOP.pool,
                        "hibernate.session_factory.interceptor",
                        interceptor),
                Account.class)) {
            JpaTransactionManager manager = JpaTransactionManager.create(factory);
            shared.add(manager.entityManager());
            manager.run(TransactionDefinition.DEFAULT, status -> {});
        }
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void aCompletionProcessesWorkIsStored() throws Exception {
        required(() -> {
            // The type and the method that take a process differ between versions.
            Method register = Stream.of(ActionQueue.class.getMethods())
                    .filter(method -> method.getName().startsWith("register")
                            && method.getParameterTypes()[0].getSimpleName().startsWith("Before"))
                    .findFirst()
                    .orElseThrow();
            Object process = Proxies.create(register.getParameterTypes()[0], "a process", (proxy, call) -> {
                SHOP.ann().balance = 1;
                return null;
            });
            register.invoke(entities.unwrap(EventSource.class).getActionQueue(), process);
        });
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void whatAnEntityListenerPersistsInTheLastFlushIsStored() throws Exception {
        required(() -> {
            SHOP.ann().balance = 70;
            SHOP.ann().afterUpdate = () -> entities.persist(new Account("audit", 30));
        });
        assertThat(SHOP.rows()).containsExactly("ann=70", "audit=30");
    }

    @Test
    void aListenerThatNeverRunsOutOfWorkRollsBack() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    Account ann = SHOP.ann();
                    ann.balance++;
                    ann.afterUpdate = () -> entities.persist(new Account("audit" + ann.balance++, 0));
                }))
                .hasMessageContaining("entity listener");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void whatDoomsATransactionElsewhereDoesSoBeforeCompletion() throws Exception {
        List<Work> dooms = List.of(
                () -> assertThatThrownBy(entities.createNativeQuery("SELECT * FROM jpa_missing")::getResultList),
                () -> assertThatThrownBy(() -> required(() -> {
                    throw new IllegalStateException();
                })),
                () -> entities.persist(new Account("cy", 1)),
                () -> Transactions.current().setRollbackOnly(),
                () -> entities.unwrap(Session.class).getTransaction().setRollbackOnly(),
                () -> entities.unwrap(Session.class).doWork(Connection::rollback),
                () -> entities.unwrap(Session.class).doWork(Connection::commit));
        SHOP.elsewhere("INSERT INTO jpa_account (id, balance, version) VALUES ('cy', 0, 0)");
        for (Work doom : dooms) {
            assertThatThrownBy(() -> required(() -> {
                        SHOP.ann().balance = 0;
                        beforeCompletion(doom);
                    }))
                    .hasMessageContaining("Nothing was committed");
            assertThat(SHOP.rows()).containsExactly("ann=100", "cy=0");
        }
    }

    @Test
    void aWriteAfterCompletionIsRefused() throws Exception {
        List<Throwable> seen = new ArrayList<>();
        required(() -> {
            SHOP.ann().balance = 1;
            SHOP.aroundHibernatesCompletion(() -> {}, () -> {
                seen.add(catchThrowable(() -> entities.persist(new Account("bob", 30))));
                seen.add(catchThrowable(() -> SHOP.manager.statelessSession().insert(new Account("bob", 30))));
                seen.add(catchThrowable(() -> SHOP.sql("DELETE FROM jpa_account")));
            });
        });
        assertThat(seen).hasSize(3).doesNotContainNull().first().isInstanceOf(TransactionRequiredException.class);
        assertThat(SHOP.rows()).containsExactly("ann=1");
    }

    @Test
    void aFailedCommitEndsHibernatesTransactionOnce() throws Exception {
        AtomicInteger completions = new AtomicInteger();
        SHOP.faults.refuseNextCommit();
        assertThatThrownBy(() -> required(() -> {
                    SHOP.manager.statelessSession().insert(new Account("bob", 30));
                    SHOP.aroundHibernatesCompletion(() -> {}, completions::incrementAndGet);
                }))
                .isInstanceOf(TransactionSystemException.class);
        assertThat(completions).hasValue(1);
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }

    @Test
    void aSessionThatSharesTheConnectionIsFlushedAndCommitted() throws Exception {
        required(() -> {
            Session child = entities.unwrap(Session.class)
                    .sessionWithOptions()
                    .connection()
                    .openSession();
            child.persist(new Account("bob", 30));
        });
        assertThat(SHOP.rows()).containsExactly("ann=100", "bob=30");
        SHOP.statistics().clear();
    }

    private static void beforeCompletion(Work body) {
        SHOP.aroundHibernatesCompletion(body, () -> {});
    }
}
