@file:JvmName("CoroutineTransactions")

package dev.txweave.kotlin

import dev.txweave.TransactionDefinition
import dev.txweave.kotlin.internal.SuspendingCall
import dev.txweave.r2dbc.R2dbcTransactionManager
import dev.txweave.r2dbc.ReactiveTransactionStatus
import kotlinx.coroutines.CoroutineScope

/**
 * Runs [block] in a scope with the settings of [definition], as an annotated suspend function would run.
 *
 * The block runs in the caller's context, once for each attempt. The scope ends when the block and its child coroutines
 * have ended. Cancellation always rolls back. Any other exception, and a returned [Result.failure], goes through the
 * definition's rollback rules.
 *
 * @return the block's value, once the scope has ended
 */
public suspend fun <T> R2dbcTransactionManager.transactional(
    definition: TransactionDefinition = TransactionDefinition.DEFAULT,
    block: suspend CoroutineScope.(ReactiveTransactionStatus) -> T,
): T = SuspendingCall(block).run { attempts -> mono(definition) { attempts } }
