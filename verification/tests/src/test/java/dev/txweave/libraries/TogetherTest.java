package dev.txweave.libraries;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.jooq.JooqTransactions;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;

class TogetherTest extends OnEachDatabase {

    private void writeWithEveryLibrary(String suffix) {
        int before = TestDatabase.items(manager.dataSource()).size();
        for (Library library : Library.values()) {
            Library.Sql sql = library.on(manager);
            sql.add(library + suffix);
            assertThat(sql.count()).isEqualTo(before + library.ordinal() + 1);
        }
    }

    @Test
    void allLibrariesShareOneConnectionAndOneCommit() {
        required(() -> {
            writeWithEveryLibrary(" kept");
            assertThatThrownBy(() -> nested(thenFail(() -> writeWithEveryLibrary(" undone"))))
                    .isInstanceOf(Failure.class);
            assertThat(database.connectionsOut()).isOne();
            assertThat(database.committed()).isEmpty();
        });

        assertThat(database.committed()).hasSize(Library.values().length).allMatch(name -> name.endsWith(" kept"));
    }

    @Test
    void allLibrariesRollBackTogether() {
        assertThatThrownBy(() -> required(thenFail(() -> writeWithEveryLibrary(""))))
                .isInstanceOf(Failure.class);

        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aJooqBlockUndoesTheOtherLibrariesWorkInIt() {
        DSLContext jooq = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), SQLDialect.DEFAULT));
        Jdbi jdbi = JdbiTransactions.create(manager, manager.dataSource());
        Library.Sql batch = Library.MYBATIS_BATCH.on(manager);

        jooq.transaction(outer -> {
            batch.add("kept");
            assertThatThrownBy(() -> jooq.transaction(inner -> jdbi.useTransaction(handle -> {
                        handle.execute("insert into item values ('jdbi')");
                        batch.add("mybatis");
                        throw new Failure();
                    })))
                    .isInstanceOf(Failure.class);
        });

        assertThat(database.committed()).containsExactly("kept");
    }

    @Test
    void otherLibrariesBatchesFollowAJdbiSavepoint() {
        DSLContext jooq = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), SQLDialect.DEFAULT));
        Jdbi jdbi = JdbiTransactions.create(manager, manager.dataSource());
        Library.Sql myBatis = Library.MYBATIS_BATCH.on(manager);

        required(() -> jooq.batched(batch -> jdbi.useHandle(handle -> {
            myBatis.add("mybatis");
            batch.dsl().execute("insert into item values (?)", "jooq");
            handle.savepoint("mark");
            myBatis.add("undone");
            batch.dsl().execute("insert into item values (?)", "undone too");
            handle.rollbackToSavepoint("mark");
        })));

        assertThat(database.committed()).containsExactly("jooq", "mybatis");
    }

    @ParameterizedTest
    @EnumSource(names = {"JDBI", "JOOQ", "MYBATIS"})
    void aModuleTakesAWrappedDataSourceButNotAnotherManagers(Library library) {
        Library.Sql wrapped = library.on(manager, new DelegatingDataSource(manager.dataSource()));
        DataSource another = JdbcTransactionManager.create(database.pool()).dataSource();

        assertThatThrownBy(() -> required(thenFail(() -> wrapped.add("a")))).isInstanceOf(Failure.class);
        assertThatIllegalArgumentException().isThrownBy(() -> library.on(manager, another));

        assertThat(database.committed()).isEmpty();
    }
}
