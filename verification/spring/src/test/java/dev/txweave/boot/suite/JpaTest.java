package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.springframework.transaction.interceptor.TransactionAspectSupport.currentTransactionStatus;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionName;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.HibernateListener;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Sides;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import dev.txweave.fixture.Failure;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceContext;
import jakarta.persistence.RollbackException;
import jakarta.validation.ConstraintViolationException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.hibernate.Session;
import org.hibernate.engine.jdbc.connections.spi.ConnectionProvider;
import org.hibernate.engine.spi.SessionFactoryImplementor;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.TransactionSystemException;

/** Spring Data JPA and the shared entity manager. */
class JpaTest extends OnShop {
    @Autowired
    private Owners owners;

    @PersistenceContext
    private EntityManager entities;

    @Test
    void aChangeToALoadedEntityIsWritten() throws Exception {
        scopes.required(() -> owners.ada().rename("Grace"));
        assertThat(database.owners()).containsExactly("Grace");
    }

    @Test
    void repositoriesAndSqlShareTheTransaction() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    owners.saveAndFlush(new Owner(2, "Bob"));
                    assertThat(jdbc.queryForList("select name from owner", String.class))
                            .contains("Bob");
                    jdbc.update("insert into owner values (3, 'Cy', 0)");
                    assertThat(owners.count()).isEqualTo(3);
                    entities.unwrap(Session.class)
                            .doWork(connection ->
                                    connection.createStatement().execute("insert into item values ('work')"));
                    insertAndFail("a");
                })))
                .isEqualTo("Failure");
        assertThat(database.owners()).containsExactly("Ada");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aRepositoryHasTransactionsOfItsOwn() {
        assertThat(Diary.of(manager, () -> {
                            owners.renameAll("Grace");
                            owners.save(new Owner(2, "Bob"));
                            owners.inDefaultMethod(() ->
                                    assertThat(getCurrentTransactionName()).endsWith(".inDefaultMethod"));
                        })
                        .begun())
                .isEqualTo(3);
        assertThat(database.owners()).containsExactly("Grace", "Bob");
    }

    @Test
    void aRepositoryCannotRetry() {
        assertThat(failureOf(() -> owners.retried(() -> insert("a"))))
                .isEqualTo(stockOrStarter("none", "IllegalTransactionStateException"));
        assertThat(database.items()).isEqualTo(stockOrStarter(List.of("a"), List.of()));
    }

    @Test
    void whatNeedsATransactionStillDoes() {
        assertThat(failureOf(owners::deletePetsWithNoTransactionOfItsOwn))
                .isEqualTo("InvalidDataAccessApiUsageException");
        assertThat(failureOf(() -> scopes.supports(() -> entities.persist(new Owner(2, "Bob")))))
                .isEqualTo("TransactionRequiredException");
        assertThat(failureOf(() -> scopes.required(() -> {
                    assertThat(owners.findLockedById(1).name()).isEqualTo("Ada");
                    try (Stream<Owner> all = owners.streamAllBy()) {
                        assertThat(all).hasSize(1);
                    }
                    assertThat(owners.deletePetsWithNoTransactionOfItsOwn()).isOne();
                })))
                .isEqualTo("none");
    }

    @Test
    void aFailedFlushIsTranslated() {
        assertThat(failureOf(() -> owners.save(new Owner(2, "Ada")))).isEqualTo("DataIntegrityViolationException");
        assertThat(failureOf(() -> scopes.required(() -> entities.persist(new Owner(2, "Ada")))))
                .isEqualTo("DataIntegrityViolationException");
        assertThat(failureOf(() -> scopes.required(() -> {
                    entities.persist(new Owner(2, "Ada"));
                    currentTransactionStatus().flush();
                })))
                .isEqualTo("DataIntegrityViolationException");
        assertThat(database.owners()).containsExactly("Ada");
    }

    @Test
    void aStaleEntityFailsTheCommitOrIsRetried() {
        AtomicInteger attempts = new AtomicInteger();
        Work stale = () -> {
            owners.ada().rename("Grace");
            if (attempts.getAndIncrement() == 0) {
                database.execute("update owner set version = version + 1");
            }
        };
        assertThatThrownBy(() -> scopes.required(stale)).isInstanceOf(ConcurrencyFailureException.class);
        attempts.set(0);
        assertThat(catchThrowable(() -> scopes.retried(stale)) instanceof ConcurrencyFailureException)
                .isEqualTo(stockOrStarter(true, false));
        assertThat(database.owners()).containsExactly(stockOrStarter("Ada", "Grace"));
    }

    @Test
    void theCheckedExceptionOfAnAttemptThatCouldNotCommitIsForgotten() {
        AtomicInteger attempts = new AtomicInteger();
        Throwable thrown = catchThrowable(() -> scopes.retried(() -> {
            owners.ada().rename("Grace");
            if (attempts.getAndIncrement() == 0) {
                database.execute("update owner set version = version + 1");
                throw new IOException();
            }
        }));
        assertThat(thrown == null).isEqualTo(stockOrStarter(false, true));
        assertThat(database.owners()).containsExactly(stockOrStarter("Ada", "Grace"));
    }

    @Test
    void aFailedValidationLiesWhereHandlersLookForIt() {
        assertThatThrownBy(() -> scopes.required(() -> owners.ada().rename("x".repeat(30))))
                .isInstanceOf(TransactionSystemException.class)
                .cause()
                .isInstanceOf(RollbackException.class)
                .cause()
                .isInstanceOf(ConstraintViolationException.class);
    }

    @Test
    void aSwallowedFailureOfHibernatesIsAnUnexpectedRollback() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    insert("undone");
                    entities.persist(new Owner(2, "Ada"));
                    assertThat(failureOf(entities::flush)).isEqualTo("ConstraintViolationException");
                    assertThat(currentTransactionStatus().isRollbackOnly()).isTrue();
                })))
                .isEqualTo("UnexpectedRollbackException");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void aSwallowedEmptyResultIsHarmless() throws Exception {
        scopes.required(() -> {
            insert("kept");
            assertThat(failureOf(() -> entities.createQuery("from Owner where id = 9", Owner.class)
                            .getSingleResult()))
                    .isEqualTo("NoResultException");
        });
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void theDataSourceThatHibernateShowsIsPartOfTheTransaction() {
        DataSource hibernates = context.getBean(EntityManagerFactory.class)
                .unwrap(SessionFactoryImplementor.class)
                .getServiceRegistry()
                .requireService(ConnectionProvider.class)
                .unwrap(DataSource.class);
        assertThat(failureOf(() -> scopes.required(() -> {
                    new JdbcTemplate(hibernates).update("insert into item values ('undone')");
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).isEmpty();
    }

    @Test
    void readOnlyDropsChanges() throws Exception {
        scopes.readOnly(() -> {
            owners.ada().rename("Grace");
            owners.save(new Owner(2, "Bob"));
        });
        assertThat(database.owners()).containsExactly("Ada");
    }

    @Test
    void nestedIsNotSupported() {
        assertThat(failureOf(() -> scopes.required(() -> scopes.nested(() -> insert("a")))))
                .isEqualTo("NestedTransactionNotSupportedException");
    }

    @Test
    void anOuterEntityLoadsLazilyInsideRequiresNew() throws Exception {
        scopes.required(() -> {
            Owner ada = owners.ada();
            scopes.requiresNew(() -> {
                assertThat(entities.contains(ada)).isFalse();
                insert(ada.petNames().get(0));
            });
            ada.rename("Grace");
        });
        assertThat(database.items()).containsExactly("Rex");
        assertThat(database.owners()).containsExactly("Grace");
    }

    @Test
    void anEntityLoadsLazilyInAListenerButNotLater() throws Exception {
        List<String> seen = new ArrayList<>();
        scopes.required(() -> {
            Owner ada = owners.ada();
            context.publishEvent(new Events.AfterCommit(() -> seen.addAll(ada.petNames())));
        });
        scopes.required(() -> {
            Owner ada = owners.ada();
            context.publishEvent(new Events.AfterCommitInNewTransaction(() -> seen.addAll(ada.petNames())));
        });
        scopes.required(() -> context.publishEvent(
                new Events.AfterCommit(() -> seen.addAll(owners.ada().petNames()))));
        assertThat(seen).containsExactly("Rex", "Rex", "Rex");
        assertThat(failureOf(scopes.returning(owners::ada)::petNames)).isEqualTo("LazyInitializationException");
    }

    @Test
    void aWriteInAnAfterCommitListenerIsKept() throws Exception {
        scopes.required(() -> {
            Owner ada = owners.ada();
            context.publishEvent(new Events.AfterCommit(() -> {
                owners.save(new Owner(2, "Bob"));
                entities.persist(new Owner(3, "Cy"));
                ada.rename("Grace");
                owners.save(ada);
            }));
        });
        assertThat(database.owners()).isEqualTo(stockOrStarter(List.of("Ada"), List.of("Grace", "Bob", "Cy")));
    }

    @Test
    void hibernatesOwnListenerMayReadAndWriteAfterTheCommit() throws Exception {
        List<String> seen = new ArrayList<>();
        scopes.required(() -> {
            Owner ada = owners.ada();
            ada.rename("Grace");
            HibernateListener.afterCompletion(entities, () -> {
                seen.addAll(ada.petNames());
                insert("bare");
                seen.add(owners.ada().name());
                owners.save(new Owner(2, "Bob"));
                scopes.requiresNew(() -> insert("apart"));
                context.publishEvent(new Events.AfterCommit(() -> seen.add("event")));
            });
        });
        assertThat(seen).containsExactly("Rex", "Grace", "event");
        assertThat(database.items()).containsExactly("apart", "bare");
        assertThat(database.owners()).isEqualTo(stockOrStarter(List.of("Grace"), List.of("Grace", "Bob")));
    }

    @Test
    void andReadAfterARollback() {
        List<String> seen = new ArrayList<>();
        assertThat(failureOf(() -> scopes.required(() -> {
                    HibernateListener.afterCompletion(
                            entities, () -> seen.addAll(jdbc.queryForList("select name from owner", String.class)));
                    owners.saveAndFlush(new Owner(2, "Bob"));
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        assertThat(seen).containsExactly("Ada");
    }

    @Test
    void aChangeBeforeTheCommitIsFlushed() throws Exception {
        scopes.required(() -> {
            context.publishEvent(new Events.BeforeCommit(() -> owners.ada().rename("Grace")));
            new Diary().synchronize("a", "beforeCompletion", () -> entities.persist(new Owner(2, "Bob")));
        });
        assertThat(database.owners()).containsExactly("Grace", "Bob");
    }

    @Test
    void anEntityListenerMayWorkDuringTheCommitsFlush() throws Exception {
        List<String> seen = new ArrayList<>();
        scopes.required(() -> {
            Owner ada = owners.ada();
            ada.rename("Grace");
            ada.beforeUpdate(() -> {
                scopes.mandatory(() -> insert("joined"));
                scopes.requiresNew(() -> insert(owners.ada().name()));
                context.publishEvent(new Events.AfterCommit(() -> seen.addAll(database.owners())));
            });
        });
        assertThat(seen).containsExactly("Grace");
        assertThat(database.items()).containsExactly("Ada", "joined");
    }

    @Test
    void aListenerMayStreamWhileItBeginsTransactions() throws Exception {
        database.execute("insert into owner values (2, 'Bob', 0)");
        scopes.required(() -> context.publishEvent(new Events.AfterCommit(() -> {
            try (Stream<Owner> all =
                    entities.createQuery("from Owner", Owner.class).getResultStream()) {
                all.forEach(owner -> ((Work) () -> scopes.requiresNew(() -> insert(owner.name()))).runUndeclared());
            }
        })));
        assertThat(database.items()).containsExactly("Ada", "Bob");
    }

    @Test
    void aListenerOfARollbackReadsAndWritesNothingThatWasUndone() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    owners.ada().rename("Undone");
                    context.publishEvent(new Events.AfterRollback(() -> {
                        insert(owners.ada().name());
                        owners.save(new Owner(2, "Bob"));
                    }));
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("Ada");
        assertThat(database.owners()).isEqualTo(stockOrStarter(List.of("Ada"), List.of("Ada", "Bob")));
    }

    @Test
    void anotherThreadMayNotLoadLazily() throws Exception {
        List<String> failures = new ArrayList<>();
        Consumer<Owner> load = owner -> failures.add(
                CompletableFuture.supplyAsync(() -> failureOf(owner::petNames)).join());
        scopes.required(() -> load.accept(owners.ada()));
        scopes.required(() -> {
            Owner ada = owners.ada();
            context.publishEvent(new Events.AfterCommit(() -> load.accept(ada)));
        });
        assertThat(failures).extracting("none"::equals).containsExactly(!Sides.STARTER, !Sides.STARTER);
    }

    @Test
    void anEmptyScopeKeepsOneSessionAndAnInnerTransactionHasAnother() throws Exception {
        scopes.supports(() -> {
            Owner ada = entities.find(Owner.class, 1);
            scopes.required(() -> {
                assertThat(entities.contains(ada)).isFalse();
                owners.ada().rename("Grace");
            });
            assertThat(entities.find(Owner.class, 1)).isSameAs(ada);
            assertThat(ada.petNames()).containsExactly("Rex");
        });
        assertThat(database.owners()).containsExactly("Grace");
    }

    @Test
    void anEntityManagerOfTheApplicationsOwnRunsItsOwnTransaction() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    try (EntityManager own =
                            context.getBean(EntityManagerFactory.class).createEntityManager()) {
                        own.getTransaction().begin();
                        own.persist(new Owner(2, "Bob"));
                        own.getTransaction().commit();
                    }
                    insertAndFail("a");
                })))
                .isEqualTo("Failure");
        assertThat(database.owners()).containsExactly("Ada", "Bob");
    }
}
