package dev.txweave.mybatis;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.UnexpectedRollbackException;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.fixture.TestDatabase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.SelectKey;
import org.apache.ibatis.exceptions.PersistenceException;
import org.apache.ibatis.executor.Executor;
import org.apache.ibatis.mapping.MappedStatement;
import org.apache.ibatis.plugin.Interceptor;
import org.apache.ibatis.plugin.Intercepts;
import org.apache.ibatis.plugin.Invocation;
import org.apache.ibatis.plugin.Signature;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.transaction.Transaction;
import org.junit.jupiter.api.Test;

class PluginTest extends WithMyBatis {
    private interface Step {
        void on(Executor executor) throws SQLException;
    }

    /** Acts on the executor before it adds the item "trigger". */
    @Intercepts(
            @Signature(
                    type = Executor.class,
                    method = "update",
                    args = {MappedStatement.class, Object.class}))
    private record BeforeTrigger(Step step) implements Interceptor {
        @Override
        public Object intercept(Invocation invocation) throws Throwable {
            if ("trigger".equals(invocation.getArgs()[1])) {
                step.on((Executor) invocation.getTarget());
            }
            return invocation.proceed();
        }
    }

    interface Keyed {
        @Insert("insert into item values (#{name})")
        @SelectKey(
                statement = "select n from counter where n < 0",
                keyProperty = "id",
                before = false,
                resultType = int.class)
        void addWithNoKeyToFind(Map<String, Object> row);
    }

    private void assertRollsBack(Work work) {
        assertThatThrownBy(() -> required(work)).isInstanceOf(UnexpectedRollbackException.class);
        assertThat(database.committed()).isEmpty();
    }

    @Test
    void aBatchThatAPluginFailsToFlushRollsBack() {
        configuration.addInterceptor(new BeforeTrigger(Executor::flushStatements));
        Items items = session(ExecutorType.BATCH).getMapper(Items.class);

        assertRollsBack(
                () -> catchThrowable(() -> List.of("b", "b", "c", "trigger").forEach(items::add)));
    }

    @Test
    void aBatchThatAPluginDropsRollsBack() {
        configuration.addInterceptor(new BeforeTrigger(executor -> executor.rollback(true)));
        Items items = session(ExecutorType.BATCH).getMapper(Items.class);

        assertRollsBack(() -> List.of("a", "trigger").forEach(items::add));
    }

    @Test
    void aBatchThatASelectKeyCutsShortRollsBack() {
        configuration.addInterceptor(new BeforeTrigger(Executor::flushStatements));
        configuration.addMapper(Keyed.class);
        Items items = session(ExecutorType.BATCH).getMapper(Items.class);

        assertRollsBack(() -> {
            session(ExecutorType.BATCH).getMapper(Keyed.class).addWithNoKeyToFind(new HashMap<>(Map.of("name", "a")));
            items.add("dropped");
            assertThatThrownBy(() -> items.add("trigger")).isInstanceOf(PersistenceException.class);
        });
    }

    @Test
    void aPluginsCommitPublishesNothing() {
        configuration.addInterceptor(new BeforeTrigger(executor -> executor.commit(true)));
        CachedItems cached = session(ExecutorType.SIMPLE).getMapper(CachedItems.class);

        assertThatThrownBy(() -> required(thenFail(() -> {
                    cached.add("a");
                    cached.all();
                    cached.add("trigger");
                })))
                .isInstanceOf(Failure.class);

        assertThat(cached.all()).isEmpty();
    }

    @Test
    void aSubclassKeepsItsOwnExecutorsAndTheirCacheFollowsTheTransaction() {
        List<ExecutorType> made = new ArrayList<>();
        configuration = new Configuration(configuration.getEnvironment()) {
            @Override
            public Executor newExecutor(Transaction transaction, ExecutorType type) {
                made.add(type);
                return super.newExecutor(transaction, type);
            }
        };
        configuration.addMapper(CachedItems.class);
        CachedItems cached = session(ExecutorType.BATCH).getMapper(CachedItems.class);

        assertThatThrownBy(() -> required(thenFail(() -> {
                    cached.add("undone");
                    cached.all();
                })))
                .isInstanceOf(Failure.class);
        assertThat(cached.all()).isEmpty();
        required(() -> {
            cached.add("a");
            cached.all();
        });
        TestDatabase.insert(database.pool(), "behind the cache");

        assertThat(cached.all()).containsExactly("a");
        assertThat(made).hasSize(4).containsOnly(ExecutorType.BATCH);
    }
}
