package dev.txweave.jooq;

import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import java.sql.SQLException;
import org.jooq.Transaction;
import org.jooq.TransactionContext;
import org.jooq.TransactionProvider;
import org.jooq.impl.DefaultConnectionProvider;
import org.jooq.tools.jdbc.BatchedConnection;

/** Opens a scope for each of jOOQ's transaction blocks. */
final class BlockProvider implements TransactionProvider {
    private record Block(TransactionStatus status) implements Transaction {}

    private final TransactionManager manager;
    private final TransactionDefinition definition;

    BlockProvider(TransactionManager manager, TransactionDefinition definition) {
        this.manager = manager;
        this.definition = definition;
    }

    @Override
    public void begin(TransactionContext context) {
        BlockProperties.refuseAny(context);
        sendBatch(context);
        context.transaction(new Block(manager.begin(definition)));
    }

    /** Inside {@code batched}, the block must find the earlier rows, also when no scope is open to hear of it. */
    private static void sendBatch(TransactionContext context) {
        if (context.configuration().connectionProvider() instanceof DefaultConnectionProvider provider
                && provider.acquire() instanceof BatchedConnection batched) {
            try {
                // This sends the batch and closes nothing.
                batched.close();
            } catch (SQLException failure) {
                throw WaitingRows.failed(failure);
            }
        }
    }

    @Override
    public void commit(TransactionContext context) {
        if (context.transaction() instanceof Block block) {
            manager.commit(block.status());
        }
    }

    /** jOOQ also calls this after a begin or a commit that threw, when there is no scope left to end. */
    @Override
    public void rollback(TransactionContext context) {
        if (context.transaction() instanceof Block block && !block.status().isCompleted()) {
            manager.rollback(block.status());
        }
    }
}
