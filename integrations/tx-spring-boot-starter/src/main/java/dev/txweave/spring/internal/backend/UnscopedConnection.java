package dev.txweave.spring.internal.backend;

import org.springframework.jdbc.datasource.DataSourceUtils;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Binds the connection of a NOT_SUPPORTED scope, on the terms on which Spring would. Spring would borrow it from the pool
 * itself, where a deadlock with the suspended transactions goes unseen.
 */
final class UnscopedConnection implements TransactionSynchronization {
    private final Object key;
    private final LazyHolder holder;

    private UnscopedConnection(Connections connections) {
        key = connections.pool;
        holder = new LazyHolder(connections::borrow);
        holder.setSynchronizedWithTransaction(true);
    }

    static void bind(Connections connections) {
        UnscopedConnection connection = new UnscopedConnection(connections);
        connection.resume();
        TransactionSynchronizationManager.registerSynchronization(connection);
    }

    @Override
    public int getOrder() {
        return DataSourceUtils.CONNECTION_SYNCHRONIZATION_ORDER;
    }

    @Override
    public void suspend() {
        TransactionSynchronizationManager.unbindResourceIfPossible(key);
        holder.giveBackIfIdle();
    }

    @Override
    public void resume() {
        TransactionSynchronizationManager.bindResource(key, holder);
    }

    @Override
    public void afterCompletion(int status) {
        TransactionSynchronizationManager.unbindResourceIfPossible(key);
        holder.giveBack();
    }
}
