package dev.txweave;

/**
 * Transactional work with no result, for {@link TransactionManager#run}.
 *
 * @param <X> the checked exception that the work throws, if any
 */
@FunctionalInterface
public interface TransactionAction<X extends Throwable> {

    /**
     * Does the work, once per attempt.
     *
     * @param status the scope that it runs in
     * @throws X to roll back
     */
    void run(TransactionStatus status) throws X;
}
