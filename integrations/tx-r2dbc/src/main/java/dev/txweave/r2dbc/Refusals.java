package dev.txweave.r2dbc;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.internal.rules.RollbackReason;
import io.r2dbc.spi.R2dbcPermissionDeniedException;
import java.util.concurrent.CancellationException;

/** The errors of the reactive engine and its guards, each with the method concerned and the fix. */
final class Refusals {
    static final String READ_ONLY = "25006";

    private Refusals() {}

    static RuntimeException noScope() {
        return new IllegalTransactionStateException(
                "No transactional scope is in this subscriber's context. Return the"
                        + " stream from a @Transactional method, or from mono() or flux(), and do not subscribe to it yourself.");
    }

    static RuntimeException writeOutsideScopes() {
        return new IllegalTransactionStateException("A write was refused, because its subscriber is in no transactional"
                + " scope and it would commit on its own. An inner subscribe() or block() loses the scope,"
                + " and a method that is not woven has none."
                + " Return the write as part of a @Transactional method's stream, or use"
                + " NOT_SUPPORTED for one that is meant to commit alone.");
    }

    static RuntimeException outlived(String what, Scope ended) {
        return outlived(what, ended.name());
    }

    static RuntimeException outlived(String what, Transaction ended) {
        return outlived(what, ended.name());
    }

    private static RuntimeException outlived(String what, String scopeName) {
        return new IllegalTransactionStateException(what + " was refused, because it belongs to " + scopeName
                + ", which has ended. Make the work part of the stream that the method returns, and keep no context or"
                + " connection beyond it.");
    }

    static RuntimeException leftRunning(Scope scope) {
        return new IllegalTransactionStateException(scope.name() + " ended while a scope that had begun to write inside"
                + " it was still running, so its work is rolled back. Make that scope part of the stream that the method"
                + " returns, or make it REQUIRES_NEW.");
    }

    static RuntimeException completed(String operation, Scope scope) {
        return new IllegalTransactionStateException(operation + " was called for " + scope.name() + ", which is past"
                + " that point. Nothing was changed. Call it from the stream that the method returns.");
    }

    /** Never signalled. It is the cause that listeners, the log and a doomed transaction give. */
    static RuntimeException cancelled(Scope scope) {
        return new CancellationException("The subscriber of " + scope.name() + " cancelled before its work was done");
    }

    static RuntimeException bufferFull(Scope scope) {
        return new IllegalTransactionStateException(scope.name() + " emitted more than "
                + scope.transaction.engine.maxBufferedValues + " values, which a scope that may write holds back until"
                + " it has ended, so it is rolled back. Make it readOnly, emit less, or raise maxBufferedValues.");
    }

    static RuntimeException heldUp(String holder, Transaction transaction) {
        return new IllegalTransactionStateException("A statement was not sent, because the NESTED scope " + holder
                + " has kept the connection of " + transaction.name() + " for more than " + transaction.engine.maxWait()
                + ". A NESTED scope runs alone, so it must not wait for work outside it. If it is just slow, raise"
                + " maxWait.");
    }

    static RuntimeException besideStream(Scope streaming) {
        return new IllegalTransactionStateException("A statement was not sent, because " + streaming.name() + " is"
                + " streaming rows on the same connection. Drop that query's fetch size, collect its rows first, or"
                + " run the statement in a REQUIRES_NEW scope.");
    }

    static RuntimeException readTooLate(Scope scope) {
        return new IllegalTransactionStateException("The rows of a result in " + scope.name()
                + " are gone: it lay unread"
                + " for " + UnreadResults.GRACE_MILLIS + " ms while another statement waited, or until its scope ended."
                + " Map each result as it arrives, with flatMap.");
    }

    static RuntimeException stillRunning(Scope scope) {
        return new IllegalTransactionStateException("A statement of " + scope.name() + " was still running long after"
                + " its scope had ended, so its connection is closed and the transaction rolls back. Give the"
                + " transaction a timeout, or raise maxWait.");
    }

    static RuntimeException takenOutside(Scope scope) {
        return new IllegalTransactionStateException("This connection was taken outside the transaction of "
                + scope.transaction.name()
                + ", so its SQL would commit on its own. Nothing was done. Get the connection"
                + " inside " + scope.name() + ", or use the pool itself for work that is meant to stay apart.");
    }

    static RuntimeException otherTransaction(Scope takenIn, Scope usedIn) {
        return new IllegalTransactionStateException("This connection belongs to the transaction of "
                + takenIn.transaction.name() + ", and was used in " + usedIn.name()
                + ", which is no part of it. Nothing"
                + " was done. Get a connection from the factory in each scope.");
    }

    static RuntimeException lost(Transaction transaction, RollbackReason reason) {
        return new IllegalTransactionStateException(
                "The transaction of " + transaction.name() + " takes no more work and will roll back, because "
                        + reason.clause() + ". Let that error leave the method, and run the whole method again.",
                reason.cause());
    }

    static RuntimeException control(String what, Scope scope) {
        return new IllegalTransactionStateException(what + " is refused in " + scope.name()
                + ": the transaction is that"
                + " of " + scope.transaction.name() + ", and ends when it does. Nothing was committed. Remove the call,"
                + " or use a NESTED or REQUIRES_NEW scope.");
    }

    /** The code believes that the work is undone, so it must never be committed. */
    static RuntimeException rollbackAndDoom(String what, Scope scope) {
        RuntimeException refusal = new IllegalTransactionStateException(what + " is refused in " + scope.name()
                + ", and the whole transaction of " + scope.transaction.name() + " will roll back. Signal an error or"
                + " call setRollbackOnly() instead.");
        scope.transaction.lose(RollbackReason.aborted(refusal, false));
        return refusal;
    }

    /** In the form in which the servers refuse it. */
    static RuntimeException write(Scope scope) {
        return new R2dbcPermissionDeniedException(
                "The transaction of " + scope.transaction.name() + " is read-only, so a write in " + scope.name()
                        + " was refused. Remove readOnly, or write in a REQUIRES_NEW method.",
                READ_ONLY);
    }
}
