package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.OnShop;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Events;
import dev.txweave.boot.suite.shop.Item;
import dev.txweave.boot.suite.shop.ItemMapper;
import dev.txweave.boot.suite.shop.Items;
import dev.txweave.fixture.Failure;
import java.util.List;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSessionFactory;
import org.jooq.DSLContext;
import org.junit.jupiter.api.Test;
import org.mybatis.spring.SqlSessionTemplate;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** All libraries in one method share one transaction. */
class LibrariesTest extends OnShop {
    @Autowired
    private Items items;

    @Autowired
    private ItemMapper mapper;

    @Autowired
    private DSLContext jooq;

    private void writeWithEach() {
        insert("jdbc");
        items.save(new Item("data"));
        mapper.insert("mybatis");
        jooq.execute("insert into item values ('jooq')");
    }

    @Test
    void theySeeEachOtherAndCommitTogether() throws Exception {
        scopes.required(() -> {
            writeWithEach();
            assertThat(mapper.names()).hasSize(4);
            assertThat(items.count()).isEqualTo(4);
            assertThat(jooq.fetch("select name from item")).hasSize(4);
            assertThat(database.items()).isEmpty();
        });
        assertThat(database.items()).containsExactly("data", "jdbc", "jooq", "mybatis");
    }

    @Test
    void theyRollBackTogether() {
        assertThat(failureOf(() -> scopes.required(() -> {
                    writeWithEach();
                    scopes.requiresNew(() -> mapper.insert("new"));
                    scopes.notSupported(() -> mapper.insert("none"));
                    mapper.insert("resumed");
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).containsExactly("new", "none");
    }

    @Test
    void theyWorkWithNoTransactionAndAfterOne() throws Exception {
        for (Work way : List.<Work>of(
                this::writeWithEach,
                () -> scopes.supports(this::writeWithEach),
                () -> scopes.required(() -> new Diary().synchronize("a", "afterCommit", this::writeWithEach)),
                () -> scopes.required(() -> context.publishEvent(new Events.AfterCommit(this::writeWithEach))))) {
            way.run();
            assertThat(database.items()).containsExactly("data", "jdbc", "jooq", "mybatis");
            database.reset();
        }
    }

    @Test
    void eachTranslatesItsExceptions() {
        insert("a");
        for (Work duplicate : List.<Work>of(
                () -> insert("a"), () -> mapper.insert("a"), () -> jooq.execute("insert into item values ('a')"))) {
            assertThatThrownBy(() -> scopes.required(duplicate)).isInstanceOf(DataIntegrityViolationException.class);
        }
    }

    @Test
    void aBatchIsSentAtTheCommitAndItsFailureIsTranslated() throws Exception {
        ItemMapper batch = new SqlSessionTemplate(context.getBean(SqlSessionFactory.class), ExecutorType.BATCH)
                .getMapper(ItemMapper.class);
        scopes.required(() -> batch.insert("a"));
        assertThatThrownBy(() -> scopes.required(() -> {
                    insert("undone");
                    batch.insert("a");
                }))
                .isInstanceOf(DataIntegrityViolationException.class);
        assertThat(database.items()).containsExactly("a");
    }

    @Test
    void jooqsOwnTransactionsRunOnTheManager() {
        // Boot runs them as NESTED, so under JPA they can only begin a transaction.
        assertThat(failureOf(() -> jooq.transaction(unused -> {
                    mapper.insert("undone");
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        jooq.transaction(unused -> {
            insert("kept");
            if (!isJpa()) {
                assertThat(failureOf(() -> jooq.transaction(inner -> insertAndFail("inner"))))
                        .isEqualTo("Failure");
            }
        });
        assertThat(database.items()).containsExactly("kept");
    }

    @Test
    void aManagerMadeByHandOnTheSamePoolJoinsAndSuspends() {
        TransactionTemplate joining = new TransactionTemplate(new DataSourceTransactionManager(pool));
        TransactionTemplate apart = new TransactionTemplate(new DataSourceTransactionManager(pool));
        apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        assertThat(failureOf(() -> scopes.required(() -> {
                    insert("outer");
                    apart.executeWithoutResult(status -> insert("apart"));
                    failureOf(() -> joining.executeWithoutResult(status -> insertAndFail("joined")));
                })))
                .isEqualTo(
                        isJpa()
                                ? stockOrStarter("none", "UnexpectedRollbackException")
                                : "UnexpectedRollbackException");
        // Under JPA, stock Spring takes it for a new transaction on the same connection, which commits the outer work.
        assertThat(database.items())
                .isEqualTo(stockOrStarter(isJpa() ? List.of("apart", "outer") : List.of("apart"), List.of("apart")));
    }
}
