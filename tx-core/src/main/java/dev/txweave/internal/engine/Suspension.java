package dev.txweave.internal.engine;

import dev.txweave.internal.observing.TransactionLog;
import dev.txweave.internal.rules.Failures;
import dev.txweave.internal.rules.RollbackReason;

/** Sets a transaction aside for an inner scope that does not share it, and brings it back. */
final class Suspension {

    private Suspension() {}

    /** Suspends a transaction, or throws and leaves it current. */
    static void suspend(Transaction transaction, String innerName, int depth) {
        if (transaction.hasCallbacks()) {
            transaction.callbacks().suspend();
        }
        try {
            transaction.backend().suspend();
        } catch (Exception failure) {
            resumeCallbacks(transaction);
            throw Failures.cannotBegin(innerName, failure);
        }
        transaction.setSuspended(true);
        if (transaction.isPhysical()) {
            TransactionLog.suspend(depth, transaction.name());
        }
    }

    /** Never throws: that would misreport the inner scope, which has its outcome. A failure marks the outer instead. */
    static void resume(Transaction transaction, int depth) {
        if (transaction.isPhysical()) {
            TransactionLog.resume(depth, transaction.name());
        }
        transaction.setSuspended(false);
        try {
            transaction.backend().resume();
        } catch (Throwable failure) {
            failedToResume(transaction, failure);
        }
        resumeCallbacks(transaction);
    }

    private static void resumeCallbacks(Transaction transaction) {
        Throwable failure = transaction.hasCallbacks() ? transaction.callbacks().resume() : null;
        if (failure != null) {
            failedToResume(transaction, failure);
        }
    }

    private static void failedToResume(Transaction transaction, Throwable failure) {
        if (transaction.isPhysical()) {
            transaction.markRollbackOnly(RollbackReason.broken("resuming the transaction", failure));
        } else {
            TransactionLog.ignored("A resume callback", transaction.name(), failure);
        }
    }
}
