package dev.txweave.mybatis;

import dev.txweave.TransactionManager;
import java.lang.reflect.Proxy;
import java.util.Objects;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.session.SqlSession;

/**
 * Sets MyBatis up over a transaction manager.
 *
 * <pre>{@code
 * Environment environment = new Environment("main", new ManagedTransactionFactory(), manager.dataSource());
 * SqlSession session = MyBatisTransactions.sharedSession(manager, new Configuration(environment));
 * }</pre>
 */
public final class MyBatisTransactions {

    private MyBatisTransactions() {}

    /**
     * Makes a shared session with the configuration's default executor.
     *
     * @param manager the manager
     * @param configuration one whose environment has the manager's data source
     * @return a session as {@link #sharedSession(TransactionManager, Configuration, ExecutorType)} describes it
     * @throws IllegalArgumentException if there is no environment, or its data source is not the manager's
     */
    public static SqlSession sharedSession(TransactionManager manager, Configuration configuration) {
        return sharedSession(manager, configuration, configuration.getDefaultExecutorType());
    }

    /**
     * Makes a session that follows the current transaction. It and its mappers are thread-safe, and can be kept for
     * good.
     *
     * <p>In a transaction, batches are flushed before each savepoint and before the commit, and the second-level cache
     * changes only after the commit. With no transaction each call commits by itself, and cursors are refused.
     * {@code commit()} only flushes, {@code rollback()} dooms the transaction, and {@code close()} does nothing.
     *
     * <p>{@code @Transactional} takes effect on the mappers that it gives out.
     *
     * <p>It adds one plug-in to the configuration, which runs lazy loads in the current transaction.
     *
     * @param manager the manager
     * @param configuration one whose environment has the manager's data source
     * @param executorType the executor; one transaction can use only one type for a configuration
     * @return the session
     * @throws IllegalArgumentException if there is no environment, or its data source is not the manager's
     */
    public static SqlSession sharedSession(
            TransactionManager manager, Configuration configuration, ExecutorType executorType) {
        Objects.requireNonNull(executorType, "executorType");
        Environment environment = configuration.getEnvironment();
        if (environment == null) {
            throw new IllegalArgumentException("The MyBatis configuration has no environment. Set one with a"
                    + " ManagedTransactionFactory and manager.dataSource().");
        }
        manager.checkDataSource(environment.getDataSource());
        SharedSession shared = new SharedSession(manager, configuration, environment.getDataSource(), executorType);
        if (!ExecutorChain.isCustom(configuration)) {
            LazyLoads.install(configuration, shared::load);
        }
        return (SqlSession)
                Proxy.newProxyInstance(SqlSession.class.getClassLoader(), new Class<?>[] {SqlSession.class}, shared);
    }
}
