package dev.txweave.jta;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import java.sql.SQLException;
import javax.sql.XADataSource;

/** The coordinator of the tests' own JVM. It runs no recovery, which could touch others' work on a shared server. */
final class Narayana {
    static final jakarta.transaction.TransactionManager COORDINATOR =
            com.arjuna.ats.jta.TransactionManager.transactionManager();

    enum Pool {
        AS_IN_THE_MANUAL,
        /** Enlists the driver's own XA resource, as a container's pool does. */
        UNCORRECTED;

        AgroalDataSource open(Class<? extends XADataSource> driver, String url) throws SQLException {
            return this == AS_IN_THE_MANUAL ? Recipe.xaPool(null, driver, url) : uncorrectedPool(driver, url);
        }
    }

    private Narayana() {}

    /** The provider may also be a driver without XA. */
    static AgroalDataSource uncorrectedPool(Class<?> provider, String url) throws SQLException {
        var enlistment = new NarayanaTransactionIntegration(COORDINATOR, new TransactionSynchronizationRegistryImple());
        return AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(pool -> pool.maxSize(10)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory ->
                                factory.connectionProviderClass(provider).jdbcUrl(url))));
    }
}
