package dev.txweave.jdbi;

import dev.txweave.TransactionManager;
import java.sql.SQLException;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.transaction.DelegatingTransactionHandler;
import org.jdbi.v3.core.transaction.LocalTransactionHandler;
import org.jdbi.v3.core.transaction.TransactionHandler;

/** Gives each new handle the handler that fits its connection: a transaction's, or one of its own. */
final class HandlerChoice extends DelegatingTransactionHandler {
    private final TransactionManager manager;
    private final HandlePerScope handles;

    HandlerChoice(TransactionManager manager, HandlePerScope handles) {
        super(LocalTransactionHandler.binding());
        this.manager = manager;
        this.handles = handles;
    }

    @Override
    public TransactionHandler specialize(Handle handle) throws SQLException {
        TransactionHandler local = getDelegate().specialize(handle);
        ThreadTransaction transaction = ThreadTransaction.find(manager);
        return transaction == null
                ? new StandaloneHandler(local, manager)
                : new JoiningHandler(local, manager, handles, transaction, handle.getConnection());
    }
}
