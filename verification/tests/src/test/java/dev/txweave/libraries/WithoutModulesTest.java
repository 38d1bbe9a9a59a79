package dev.txweave.libraries;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.TestDatabase;
import java.util.List;
import javax.sql.DataSource;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.SqlSession;
import org.apache.ibatis.session.SqlSessionFactoryBuilder;
import org.apache.ibatis.transaction.jdbc.JdbcTransactionFactory;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** What the libraries' own transaction calls do over {@code dataSource()} alone. */
class WithoutModulesTest extends OnEachDatabase {

    enum OwnTransaction {
        JDBI {
            @Override
            void run(DataSource dataSource, Runnable beforeTheEnd) {
                try (Handle handle = Jdbi.open(dataSource)) {
                    handle.begin().execute(INSERT);
                    try {
                        beforeTheEnd.run();
                    } catch (Failure failure) {
                        handle.rollback();
                        throw failure;
                    }
                    handle.commit();
                }
            }
        },
        JOOQ {
            @Override
            void run(DataSource dataSource, Runnable beforeTheEnd) {
                DSL.using(dataSource, SQLDialect.DEFAULT).transaction(block -> {
                    block.dsl().execute(INSERT);
                    beforeTheEnd.run();
                });
            }
        },
        MYBATIS {
            @Override
            void run(DataSource dataSource, Runnable beforeTheEnd) {
                Configuration configuration =
                        new Configuration(new Environment("test", new JdbcTransactionFactory(), dataSource));
                configuration.addMapper(Library.AnySql.class);
                try (SqlSession session =
                        new SqlSessionFactoryBuilder().build(configuration).openSession()) {
                    session.getMapper(Library.AnySql.class).update(INSERT);
                    beforeTheEnd.run();
                    session.commit();
                }
            }
        },
        SPRING {
            @Override
            void run(DataSource dataSource, Runnable beforeTheEnd) {
                new TransactionTemplate(new DataSourceTransactionManager(dataSource)).executeWithoutResult(status -> {
                    new JdbcTemplate(dataSource).update(INSERT);
                    beforeTheEnd.run();
                });
            }
        };

        static final String INSERT = "insert into item values ('own')";

        abstract void run(DataSource dataSource, Runnable beforeTheEnd);
    }

    private void add(String name) {
        TestDatabase.insert(manager.dataSource(), name);
    }

    @ParameterizedTest
    @EnumSource
    void itsCommitIsRefusedAndNeverCommitsTheOuterWork(OwnTransaction own) {
        assertThatThrownBy(() -> required(() -> {
                    add("outer");
                    own.run(manager.dataSource(), () -> {});
                }))
                .rootCause()
                .hasMessageContaining("commit() is refused");

        assertThat(database.committed()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void itsRollbackDoomsTheTransactionEvenIfTheFailureIsCaught(OwnTransaction own) {
        assertThatThrownBy(() -> required(() -> {
                    add("outer");
                    catchThrowable(() -> own.run(manager.dataSource(), thenFail(() -> {})));
                }))
                .isInstanceOf(UnexpectedRollbackException.class);

        assertThat(database.committed()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource
    void withNoOuterTransactionItWorksAsOnThePool(OwnTransaction own) {
        assertThatThrownBy(() -> own.run(manager.dataSource(), thenFail(() -> {})))
                .isInstanceOf(Failure.class);
        own.run(manager.dataSource(), () -> assertThat(database.committed()).isEmpty());

        assertThat(database.committed()).containsExactly("own");
    }

    @ParameterizedTest
    @EnumSource
    void aTransactionalMethodInsideItCommitsApart(OwnTransaction own) {
        assertThatThrownBy(() -> own.run(manager.dataSource(), thenFail(() -> required(() -> add("method")))))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).containsExactly("method");
    }

    @Test
    void jdbisBlockJoins() {
        Jdbi jdbi = Jdbi.create(manager.dataSource());

        assertThatThrownBy(() ->
                        required(thenFail(() -> jdbi.useTransaction(handle -> handle.execute(OwnTransaction.INSERT)))))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aCaughtFailureOfJdbisBlockUndoesNothing() {
        Jdbi jdbi = Jdbi.create(manager.dataSource());

        required(() -> catchThrowable(
                () -> jdbi.useTransaction(handle -> thenFail(() -> add("a")).run())));

        assertThat(database.committed()).containsExactly("a");
    }

    @Test
    void jdbisReusedHandleIsRefusedInRequiresNew() {
        Jdbi jdbi = Jdbi.create(manager.dataSource());

        required(() -> jdbi.useHandle(outer -> {
            add("outer");
            assertThatThrownBy(() -> requiresNew(() -> jdbi.useHandle(reused -> reused.execute(OwnTransaction.INSERT))))
                    .hasMessageContaining("is suspended");
        }));

        assertThat(database.committed()).containsExactly("outer");
    }

    @Test
    void jdbcTemplateIsRefusedInATransactionalMethodInsideSpringsTransaction() {
        JdbcTemplate template = new JdbcTemplate(manager.dataSource());

        assertThatThrownBy(() -> OwnTransaction.SPRING.run(
                        manager.dataSource(), () -> required(() -> template.update("insert into item values ('a')"))))
                .hasMessageContaining("taken outside");

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void springStillTranslatesExceptions() {
        Library.Sql sql = Library.JDBC_CLIENT.on(manager);

        assertThatThrownBy(() -> required(() -> List.of("a", "a").forEach(sql::add)))
                .isInstanceOf(DuplicateKeyException.class);
    }
}
