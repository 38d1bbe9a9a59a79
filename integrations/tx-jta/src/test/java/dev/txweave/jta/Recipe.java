package dev.txweave.jta;

import com.arjuna.ats.arjuna.coordinator.TxControl;
import com.arjuna.ats.arjuna.recovery.RecoveryManager;
import com.arjuna.ats.internal.jta.recovery.arjunacore.XARecoveryModule;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import com.arjuna.ats.jta.recovery.XAResourceRecoveryHelper;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.api.transaction.TransactionAware;
import io.agroal.narayana.NarayanaTransactionIntegration;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.SQLException;
import javax.sql.XADataSource;
import javax.transaction.xa.XAResource;
import org.jboss.tm.XAResourceRecovery;
import org.jboss.tm.XAResourceRecoveryRegistry;

/** The set-up that the manual shows. */
final class Recipe {

    private Recipe() {}

    // docs:begin jta-recovery
    static XAResourceRecoveryRegistry startNarayana(String instance, Path log) {
        if (instance.isBlank() || instance.getBytes(StandardCharsets.UTF_8).length > 28) {
            throw new IllegalArgumentException("An instance's name must have 1 to 28 bytes: " + instance);
        }
        System.setProperty("CoreEnvironmentBean.nodeIdentifier", instance);
        System.setProperty("JTAEnvironmentBean.xaRecoveryNodes", instance);
        System.setProperty("ObjectStoreEnvironmentBean.objectStoreDir", log.toString());
        System.setProperty("CoordinatorEnvironmentBean.transactionStatusManagerEnable", "false");
        if (!instance.equals(TxControl.getXANodeName())) {
            throw new IllegalStateException("Narayana was used before it was set up. Call this first.");
        }
        RecoveryManager.manager(); // starts the periodic scans
        return new Recovery(XARecoveryModule.getRegisteredXARecoveryModule());
    }

    record Recovery(XARecoveryModule scans) implements XAResourceRecoveryRegistry {
        @Override
        public void addXAResourceRecovery(XAResourceRecovery pool) {
            scans.addXAResourceRecoveryHelper(new Scanned(pool));
        }

        @Override
        public void removeXAResourceRecovery(XAResourceRecovery pool) {
            scans.removeXAResourceRecoveryHelper(new Scanned(pool));
        }
    }

    record Scanned(XAResourceRecovery pool) implements XAResourceRecoveryHelper {
        @Override
        public boolean initialise(String parameter) {
            return true;
        }

        @Override
        public XAResource[] getXAResources() {
            return pool.getXAResources();
        }
    }
    // docs:end

    // docs:begin jta-pool
    static AgroalDataSource xaPool(
            XAResourceRecoveryRegistry recovery, Class<? extends XADataSource> driver, String url) throws SQLException {
        var coordinator = com.arjuna.ats.jta.TransactionManager.transactionManager();
        var registry = new TransactionSynchronizationRegistryImple();
        var enlistment = new NarayanaTransactionIntegration(coordinator, registry, null, false, recovery) {
            @Override
            public void associate(TransactionAware connection, XAResource resource) throws SQLException {
                super.associate(connection, resource == null ? null : JtaTransactionManager.xaResource(resource));
            }
        };
        return AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(pool -> pool.maxSize(10)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory ->
                                factory.connectionProviderClass(driver).jdbcUrl(url))));
    }
    // docs:end
}
