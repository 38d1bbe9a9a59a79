package dev.txweave.jta;

import com.arjuna.ats.arjuna.recovery.RecoveryManager;
import com.arjuna.ats.internal.jta.recovery.arjunacore.XARecoveryModule;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import com.arjuna.ats.jta.recovery.XAResourceRecoveryHelper;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import java.sql.SQLException;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;

/** The set-up that the manual shows. */
final class Narayana {
    static final jakarta.transaction.TransactionManager COORDINATOR =
            com.arjuna.ats.jta.TransactionManager.transactionManager();

    private Narayana() {}

    // docs:begin jta-pool
    static AgroalDataSource xaPool(Class<? extends XADataSource> driver, String url) throws SQLException {
        var enlistment = new NarayanaTransactionIntegration(
                com.arjuna.ats.jta.TransactionManager.transactionManager(),
                new TransactionSynchronizationRegistryImple());
        return AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(pool -> pool.maxSize(10)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory ->
                                factory.connectionProviderClass(driver).jdbcUrl(url))));
    }
    // docs:end

    // docs:begin jta-recovery
    static void recover(XAResource... databases) {
        RecoveryManager recovery = RecoveryManager.manager(RecoveryManager.DIRECT_MANAGEMENT);
        XARecoveryModule.getRegisteredXARecoveryModule().addXAResourceRecoveryHelper(new XAResourceRecoveryHelper() {
            @Override
            public boolean initialise(String parameter) {
                return true;
            }

            @Override
            public XAResource[] getXAResources() {
                return databases;
            }
        });
        recovery.scan();
    }
    // docs:end
}
