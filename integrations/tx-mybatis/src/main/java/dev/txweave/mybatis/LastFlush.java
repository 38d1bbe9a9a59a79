package dev.txweave.mybatis;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionBoundary;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import dev.txweave.TransactionSynchronization;

/**
 * Tells a session that begins late whether it will still be flushed. An entity listener or a JTA synchronization can
 * use MyBatis in the middle of the back end's commit, when the manager's callbacks are over.
 */
final class LastFlush {
    private static final StackWalker STACK = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    private LastFlush() {}

    static boolean isOver(TransactionStatus status) {
        try {
            status.beforeCommit(() -> {});
            return false;
        } catch (IllegalTransactionStateException pastThatPhase) {
            return !isInManagersCallback();
        }
    }

    /** A status shows no later phase, so this looks for whoever called the application. */
    private static boolean isInManagersCallback() {
        return STACK.walk(frames -> frames.map(StackWalker.StackFrame::getDeclaringClass)
                .filter(type -> type != BoundSession.class)
                .filter(type -> isCallback(type) || endsScopes(type))
                .findFirst()
                .filter(LastFlush::isCallback)
                .isPresent());
    }

    /** A callback beyond such a frame may be another transaction's. */
    private static boolean endsScopes(Class<?> type) {
        return type == TransactionManager.class || TransactionBoundary.Call.class.isAssignableFrom(type);
    }

    private static boolean isCallback(Class<?> type) {
        return TransactionSynchronization.class.isAssignableFrom(type);
    }
}
