package dev.txweave.jooq;

import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import java.util.Objects;
import javax.sql.DataSource;
import org.jooq.Configuration;
import org.jooq.SQLDialect;
import org.jooq.impl.DefaultConfiguration;

/**
 * Sets jOOQ up over a transaction manager.
 *
 * <pre>{@code
 * DSLContext sql = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), SQLDialect.POSTGRES));
 * }</pre>
 */
public final class JooqTransactions {
    private static final TransactionDefinition NESTED_BLOCKS = TransactionDefinition.builder()
            .name("DSLContext.transaction")
            .propagation(Propagation.NESTED)
            .build();

    private JooqTransactions() {}

    /**
     * Makes a configuration whose queries run in the current transaction, and whose {@code transaction(...)} blocks are
     * NESTED scopes: a savepoint inside a transaction, and one of the manager's transactions otherwise. Any exception
     * rolls a block back.
     *
     * @param manager the manager
     * @param dataSource the manager's data source
     * @param dialect the database's dialect
     * @return a new configuration; change anything but its connection provider and transaction provider
     * @throws IllegalArgumentException if the data source is not the manager's
     */
    public static Configuration configuration(TransactionManager manager, DataSource dataSource, SQLDialect dialect) {
        return configuration(manager, dataSource, dialect, NESTED_BLOCKS);
    }

    /**
     * Makes a configuration whose blocks have other settings, such as REQUIRED for a manager that has no savepoints.
     *
     * @param manager the manager
     * @param dataSource the manager's data source
     * @param dialect the database's dialect
     * @param blocks the settings of each {@code transaction(...)} block; its rollback rules are not used
     * @return a new configuration; change anything but its connection provider and transaction provider
     * @throws IllegalArgumentException if the data source is not the manager's, or the definition has retries
     */
    public static Configuration configuration(
            TransactionManager manager, DataSource dataSource, SQLDialect dialect, TransactionDefinition blocks) {
        manager.checkDataSource(dataSource);
        if (blocks.retries() > 0) {
            throw new IllegalArgumentException(blocks.name() + " asks for retries, but jOOQ cannot run a block again."
                    + " Set retries on a @Transactional method around the block instead.");
        }
        return new DefaultConfiguration()
                .set(new Connections(manager, dataSource))
                .set(Objects.requireNonNull(dialect, "dialect"))
                .set(new BlockProvider(manager, blocks));
    }
}
