package dev.txweave.kotlin;

/**
 * Holds one function, for Kotlin alone. It runs a block in a scope, with no weaving:
 *
 * <pre>{@code
 * suspend fun <T> R2dbcTransactionManager.transactional(
 *     definition: TransactionDefinition = TransactionDefinition.DEFAULT,
 *     block: suspend CoroutineScope.(ReactiveTransactionStatus) -> T,
 * ): T
 * }</pre>
 *
 * <p>The block runs in the caller's context, once for each attempt. The scope ends when the block and its child
 * coroutines have ended. Cancellation always rolls back. Any other exception, and a returned {@code Result.failure},
 * goes through the definition's rollback rules.
 */
public final class CoroutineTransactions {

    private CoroutineTransactions() {}
}
