package com.example.twodatabases;

import com.arjuna.ats.arjuna.coordinator.TxControl;
import com.arjuna.ats.arjuna.recovery.RecoveryManager;
import com.arjuna.ats.internal.jta.recovery.arjunacore.XARecoveryModule;
import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import com.arjuna.ats.jta.recovery.XAResourceRecoveryHelper;
import dev.txweave.jta.JtaTransactionManager;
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

/** Narayana as the coordinator, with recovery, and Agroal's pools, which enlist their connections with it. */
final class Narayana {

    private Narayana() {}

    /** Each instance needs a name and a log of its own, and must get the same ones when it restarts. */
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

    /** Call this before the pools are closed. The scans' thread would keep the JVM alive. */
    static void stopRecovery() {
        RecoveryManager.manager().terminate();
    }
}
