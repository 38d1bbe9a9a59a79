package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.nested;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.fixture.TestDatabase;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.apache.ibatis.annotations.CacheNamespace;
import org.apache.ibatis.annotations.Many;
import org.apache.ibatis.annotations.Result;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.cache.CacheKey;
import org.apache.ibatis.cursor.Cursor;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.mapping.BoundSql;
import org.apache.ibatis.mapping.FetchType;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.plugin.Interceptor;
import org.apache.ibatis.plugin.Intercepts;
import org.apache.ibatis.plugin.Invocation;
import org.apache.ibatis.plugin.Signature;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.ResultHandler;
import org.apache.ibatis.session.RowBounds;
import org.apache.ibatis.session.SqlSession;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LazyLoadTest extends WithMyBatis {
    public static class Shelf implements Serializable {
        private static final long serialVersionUID = 1L;
        private List<String> names;

        public List<String> getNames() {
            return names;
        }

        public void setNames(List<String> names) {
            this.names = names;
        }
    }

    @CacheNamespace
    interface Shelves {
        @Select("select name from item where length(name) > #{n} order by name")
        List<String> longerThan(int n);

        @Select("select cast(#{n} as int) as n")
        @Result(property = "names", column = "n", many = @Many(select = "longerThan", fetchType = FetchType.LAZY))
        Shelf lazy(int n);

        @Select("select n from counter")
        @Result(property = "names", column = "n", many = @Many(select = "longerThan", fetchType = FetchType.EAGER))
        Cursor<Shelf> stream();
    }

    /** How a deserialized result finds the configuration. */
    public static final class Factory {
        private static Configuration current;

        public static Configuration getConfiguration() {
            return current;
        }
    }

    @Intercepts(
            @Signature(
                    type = Executor.class,
                    method = "query",
                    args = {
                        MappedStatement.class,
                        Object.class,
                        RowBounds.class,
                        ResultHandler.class,
                        CacheKey.class,
                        BoundSql.class
                    }))
    private record Listening(String name, List<String> heard) implements Interceptor {
        @Override
        public Object intercept(Invocation invocation) throws Throwable {
            heard.add(name);
            return invocation.proceed();
        }
    }

    private Items items;
    private Shelves shelves;

    @BeforeEach
    void open() {
        configuration.addMapper(Shelves.class);
        configuration.setConfigurationFactory(Factory.class);
        Factory.current = configuration;
        SqlSession session = session(ExecutorType.BATCH);
        items = session.getMapper(Items.class);
        shelves = session.getMapper(Shelves.class);
    }

    private void catchAFailingFlushBy(Work trigger) {
        List.of("b", "b", "c").forEach(items::add);
        assertThat(catchThrowable(trigger::run)).isNotNull();
    }

    private void assertRollsBack(Work work) {
        assertThatThrownBy(() -> required(work)).isInstanceOf(UnexpectedRollbackException.class);
        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBatchThatALazyLoadFailsToFlushRollsBack() {
        assertRollsBack(() -> catchAFailingFlushBy(shelves.lazy(0)::getNames));
    }

    @Test
    void soDoesOneThatALazyLoadFromOutsideTheTransactionFlushes() {
        Shelf shelf = shelves.lazy(0);

        assertRollsBack(() -> catchAFailingFlushBy(shelf::getNames));
    }

    @Test
    void soDoesOneThatACursorsNestedSelectFlushes() {
        assertRollsBack(() -> {
            Iterator<Shelf> rows = shelves.stream().iterator();
            catchAFailingFlushBy(rows::next);
        });
    }

    @Test
    void inANestedScopeThatScopeAloneRollsBack() {
        required(() -> {
            items.add("a");
            assertThatThrownBy(() -> nested(() -> catchAFailingFlushBy(shelves.lazy(0)::getNames)))
                    .isInstanceOf(UnexpectedRollbackException.class);
            items.add("d");
        });

        assertThat(database.committed()).containsExactly("a", "d");
    }

    @Test
    void aLazyLoadRunsInTheTransactionThatTriggersIt() {
        required(() -> {
            Shelf inner = shelves.lazy(0);
            Shelf later = shelves.lazy(1);
            items.add("outer");
            requiresNew(() -> {
                items.add("inner");
                assertThat(inner.getNames()).containsExactly("inner");
            });
            Transactions.current()
                    .afterCommit(() -> assertThat(later.getNames()).containsExactly("inner", "outer"));
        });

        assertThat(database.committed()).containsExactly("inner", "outer");
    }

    @Test
    void aLazyLoadLeavesTheChoiceOfExecutorOpen() {
        Shelf shelf = shelves.lazy(0);

        required(() -> {
            shelf.getNames();
            session(ExecutorType.REUSE).getMapper(Items.class).add("a");
        });

        assertThat(database.committed()).containsExactly("a");
    }

    private void loadUncommittedRows(Shelf shelf) {
        assertThatThrownBy(() -> required(thenFail(() -> {
                    TestDatabase.insert(manager.dataSource(), "undone");
                    assertThat(shelf.getNames()).containsExactly("undone");
                })))
                .isInstanceOf(Failure.class);
    }

    @Test
    void whatALazyLoadReadInALaterTransactionIsNotPublishedByARollback() {
        loadUncommittedRows(shelves.lazy(0));
        Shelf fromAnotherThread =
                CompletableFuture.supplyAsync(() -> shelves.lazy(1)).join();
        loadUncommittedRows(fromAnotherThread);

        assertThat(shelves.longerThan(0)).isEmpty();
        assertThat(shelves.longerThan(1)).isEmpty();
    }

    @Test
    void resultsFromTheCacheLoadEachTheirOwnRows() {
        List.of("a", "bb").forEach(items::add);
        shelves.lazy(0);
        shelves.lazy(1);

        required(() -> {
            assertThat(shelves.lazy(0).getNames()).containsExactly("a", "bb");
            assertThat(shelves.lazy(1).getNames()).containsExactly("bb");
        });
    }

    @Test
    void eachPluginSeesALazyLoadFromAClosedSessionOnce() {
        List<String> heard = new ArrayList<>();
        configure();
        configuration.addInterceptor(new Listening("earlier", heard));
        open();
        configuration.addInterceptor(new Listening("later", heard));
        Shelf shelf = shelves.lazy(0);

        required(shelf::getNames);

        assertThat(heard).containsExactly("later", "earlier");
    }
}
