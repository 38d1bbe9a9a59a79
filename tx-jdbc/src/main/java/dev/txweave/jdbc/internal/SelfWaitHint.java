package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransientConnectionException;
import java.util.List;

/** Tells a thread that waited in vain that it may have been waiting for itself. No database can detect that. */
public final class SelfWaitHint {

    private SelfWaitHint() {}

    /** Text to append to a message; empty if this thread has suspended nothing. */
    public static String note(TransactionContext context) {
        List<String> suspended = context.suspendedTransactions();
        return suspended.isEmpty()
                ? ""
                : " [" + context.name() + " may be waiting for its own thread's suspended transactions: "
                        + String.join("; ", suspended) + ". They keep their connections and locks until it returns."
                        + " Keep REQUIRES_NEW off the rows that they touched, give the pool more connections than"
                        + " the threads can hold at once, or use an after-commit callback instead]";
    }

    /** The failure with the note, keeping what libraries classify errors by. */
    public static SQLException explain(SQLException failure, String note) {
        if (note.isEmpty()) {
            return failure;
        }
        String message = failure.getMessage() + note;
        String state = failure.getSQLState();
        int code = failure.getErrorCode();
        SQLException explained;
        if (failure instanceof BatchUpdateException batch) {
            explained = new BatchUpdateException(message, state, code, batch.getLargeUpdateCounts(), failure);
        } else if (failure instanceof SQLTimeoutException) {
            explained = new SQLTimeoutException(message, state, code, failure);
        } else if (failure instanceof SQLTransientConnectionException) {
            explained = new SQLTransientConnectionException(message, state, code, failure);
        } else {
            explained = new SQLException(message, state, code, failure);
        }
        explained.setNextException(failure.getNextException());
        return explained;
    }
}
