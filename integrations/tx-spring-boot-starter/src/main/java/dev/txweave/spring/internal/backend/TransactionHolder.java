package dev.txweave.spring.internal.backend;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;

/** Where Spring's libraries find a transaction's connection. Another manager on the same pool joins through it. */
final class TransactionHolder extends ConnectionHolder {
    private static final Method IS_TRANSACTION_ACTIVE = Protected.find(ConnectionHolder.class, "isTransactionActive");

    final SpringTransaction transaction;

    TransactionHolder(SpringTransaction transaction) {
        super(transaction::connection);
        this.transaction = transaction;
        setSynchronizedWithTransaction(true);
        setTransactionActive(true);
    }

    /** Whether what the thread holds for a pool is a transaction that a manager of Spring's has begun. */
    static boolean isSprings(@Nullable Object bound) {
        if (bound instanceof LazyHolder lazy) {
            return lazy.isTakenOver();
        }
        // Spring's JPA manager, and code that binds a connection by hand, leave the holder unsynchronized.
        return bound instanceof ConnectionHolder holder
                && !(holder instanceof TransactionHolder)
                && (!holder.isSynchronizedWithTransaction()
                        || Boolean.TRUE.equals(Protected.call(IS_TRANSACTION_ACTIVE, holder)));
    }
}
