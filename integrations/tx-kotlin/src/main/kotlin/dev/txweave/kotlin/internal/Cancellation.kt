package dev.txweave.kotlin.internal

import dev.txweave.IllegalTransactionStateException
import dev.txweave.r2dbc.ReactiveTransactionStatus

/** A `CancellationException` is an `IllegalStateException`, which a `noRollbackFor` would let commit half the work. */
internal fun ReactiveTransactionStatus.rollBackWhateverTheRules() {
    try {
        if (isActive) setRollbackOnly()
    } catch (_: IllegalTransactionStateException) {
        // The deadline or a cancel has ended the scope just now, and rolled it back.
    }
}
