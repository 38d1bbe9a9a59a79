package dev.txweave.jdbc.internal;

import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * SQL Server. Many errors roll back the whole transaction, and under XACT_ABORT nearly all do. Their SQLStates do not
 * tell, and the next statement or savepoint quietly begins another transaction.
 */
final class SqlServerSession extends StandardSession {
    /** Whether the code has done anything that a rollback could have taken along. */
    private boolean hasWorked;

    private boolean statementFailed;

    SqlServerSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    /** The earlier entries of a batch count as done even if a later one fails. */
    @Override
    public void beforeExecute(Statement statement, boolean batch) {
        hasWorked |= batch;
        statementFailed = false;
    }

    @Override
    public void beforeRerun(Statement statement) {
        beforeClose(statement);
    }

    @Override
    public void afterStatement() {
        hasWorked |= !statementFailed;
    }

    @Override
    public void beforeUnwrap() {
        hasWorked = true;
    }

    /** The driver drops the errors in results that nobody reads. So does this, unless they end the transaction. */
    @Override
    public void beforeClose(Statement statement) {
        try {
            if (UnreadResults.isOpen(statement) && !statement.isCloseOnCompletion()) {
                UnreadResults.finish(statement);
            }
        } catch (SQLException unread) {
            failed(unread);
        }
    }

    /** A count above one is a routine's BEGIN TRANSACTION left open, which would swallow the commit. */
    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        statementFailed = true;
        if (super.endedTransaction(failure) || SqlErrors.any(failure, this::isVendorConflict)) {
            return true;
        }
        int open = queryInt("SELECT @@TRANCOUNT");
        return open > 1 || (open == 0 && hasWorked);
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }
}
