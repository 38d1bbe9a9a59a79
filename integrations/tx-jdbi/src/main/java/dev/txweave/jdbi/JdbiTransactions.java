package dev.txweave.jdbi;

import dev.txweave.TransactionManager;
import javax.sql.DataSource;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.extension.Extensions;

/**
 * Sets Jdbi up over a transaction manager.
 *
 * <pre>{@code
 * Jdbi jdbi = JdbiTransactions.create(manager, manager.dataSource());
 * }</pre>
 */
public final class JdbiTransactions {

    private JdbiTransactions() {}

    /**
     * Makes a Jdbi whose handles belong to the transaction in which they are opened.
     *
     * <p>A transactional method that is called inside a handle callback gets a handle of its own. In the manager's
     * transaction, {@code inTransaction}, {@code useTransaction} and {@code @Transaction} join it, and an exception
     * dooms it; {@code begin}, {@code commit} and {@code rollback} on a handle are refused. With no such transaction,
     * Jdbi runs its own on the handle's connection, and the manager refuses to begin another inside that callback.
     * {@code @Transactional} takes effect on its SQL objects.
     *
     * @param manager the manager
     * @param dataSource the manager's data source
     * @return a new Jdbi; change anything but its transaction handler and handle scope
     * @throws IllegalArgumentException if the data source is not the manager's
     */
    public static Jdbi create(TransactionManager manager, DataSource dataSource) {
        manager.checkDataSource(dataSource);
        HandlePerScope handles = new HandlePerScope(manager);
        Jdbi jdbi = Jdbi.create(dataSource);
        jdbi.setHandleScope(handles);
        jdbi.getConfig(Extensions.class).registerHandlerCustomizer(new AnnotatedSqlObjects(manager, handles));
        return jdbi.setTransactionHandler(new HandlerChoice(manager, handles));
    }
}
