/**
 * Transactions for coroutines. With this module on the class path, {@code @Transactional} works on Kotlin's
 * {@code suspend} functions and on functions that return {@code Flow}, if their manager is an
 * {@code R2dbcTransactionManager}.
 *
 * <p>The package has one function, for Kotlin alone. It runs a block in a scope, with no weaving:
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
package dev.txweave.kotlin;
