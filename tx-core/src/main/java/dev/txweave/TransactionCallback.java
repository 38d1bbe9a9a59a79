package dev.txweave;

import org.jspecify.annotations.Nullable;

/**
 * Transactional work with a result, for {@link TransactionManager#execute}.
 *
 * @param <T> the result
 * @param <X> the checked exception that the work throws, if any
 */
@FunctionalInterface
public interface TransactionCallback<T extends @Nullable Object, X extends Throwable> {

    /**
     * Does the work, once per attempt.
     *
     * @param status the scope that it runs in
     * @return the result
     * @throws X to roll back
     */
    T call(TransactionStatus status) throws X;
}
