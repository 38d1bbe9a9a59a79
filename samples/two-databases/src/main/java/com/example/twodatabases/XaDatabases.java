package com.example.twodatabases;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import jakarta.transaction.TransactionManager;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;

/** Narayana as the coordinator, and Agroal's pools, which enlist their connections with it. */
final class XaDatabases {
    static final TransactionManager COORDINATOR = startNarayana();

    private XaDatabases() {}

    /** These databases die with the process. Lasting ones need the log on a lasting disk, and recovery switched on. */
    private static TransactionManager startNarayana() {
        System.setProperty("ObjectStoreEnvironmentBean.objectStoreDir", "target/transaction-log");
        System.setProperty("CoordinatorEnvironmentBean.transactionStatusManagerEnable", "false");
        return com.arjuna.ats.jta.TransactionManager.transactionManager();
    }

    /** An empty in-memory database, which lasts until its pool is closed. */
    static AgroalDataSource create(String name) throws SQLException {
        var enlistment = new NarayanaTransactionIntegration(COORDINATOR, new TransactionSynchronizationRegistryImple());
        AgroalDataSource database = AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(pool -> pool.maxSize(4)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory -> factory.connectionProviderClass(JdbcDataSource.class)
                                .jdbcUrl("jdbc:h2:mem:" + name))));
        try (Connection connection = database.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE account (owner VARCHAR(40) PRIMARY KEY, balance INT NOT NULL)");
        }
        return database;
    }
}
