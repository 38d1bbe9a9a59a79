package dev.txweave.libraries;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.jooq.JooqTransactions;
import dev.txweave.jpa.JpaTransactionManager;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.Id;
import jakarta.persistence.PersistenceConfiguration;
import jakarta.persistence.Table;
import org.hibernate.Session;
import org.jdbi.v3.core.Jdbi;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class OverJpaTest extends OnEachDatabase {

    @Entity
    @Table(name = "item")
    static class Item {
        @Id
        String name = "entity";
    }

    private EntityManagerFactory factory;
    private JpaTransactionManager jpa;
    private Registration override;

    @BeforeEach
    void connect() {
        factory = new PersistenceConfiguration("items")
                .managedClass(Item.class)
                .property("jakarta.persistence.nonJtaDataSource", database.pool())
                .createEntityManagerFactory();
        jpa = JpaTransactionManager.create(factory);
        override = Transactions.override(jpa);
    }

    @AfterEach
    void disconnect() {
        override.close();
        factory.close();
    }

    @ParameterizedTest
    @EnumSource(names = {"JDBI", "JOOQ", "MYBATIS_BATCH", "JDBC_CLIENT"})
    void aLibrarySharesHibernatesTransaction(Library library) {
        Library.Sql sql = library.on(jpa, jpa.dataSource());

        assertThatThrownBy(() -> required(thenFail(() -> {
                    jpa.entityManager().persist(new Item());
                    Transactions.current().flush();
                    sql.add("undone");
                    assertThat(sql.count()).isEqualTo(2);
                    requiresNew(() -> sql.add("apart"));
                })))
                .isInstanceOf(Failure.class);
        required(() -> {
            jpa.entityManager().persist(new Item());
            sql.add("kept");
        });

        assertThat(database.committed()).containsExactly("apart", "entity", "kept");
    }

    @ParameterizedTest
    @EnumSource(names = {"JDBI", "MYBATIS_BATCH"})
    void aLibrarysWorkInHibernatesOwnCallbackIsStored(Library library) {
        Library.Sql sql = library.on(jpa, jpa.dataSource());

        required(() ->
                jpa.entityManager().unwrap(Session.class).getTransaction().runBeforeCompletion(() -> sql.add("late")));

        assertThat(database.committed()).containsExactly("late");
    }

    @Test
    void blocksJoinHibernatesTransaction() {
        Jdbi jdbi = JdbiTransactions.create(jpa, jpa.dataSource());
        DSLContext jooq = DSL.using(JooqTransactions.configuration(
                jpa, jpa.dataSource(), SQLDialect.DEFAULT, TransactionDefinition.DEFAULT));

        required(() -> {
            jdbi.useTransaction(handle -> handle.execute("insert into item values ('jdbi')"));
            jooq.transaction(block -> block.dsl().execute("insert into item values ('jooq')"));
            assertThat(database.committed()).isEmpty();
        });

        assertThat(database.committed()).containsExactly("jdbi", "jooq");
    }
}
