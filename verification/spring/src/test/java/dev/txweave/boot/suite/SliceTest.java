package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.stockOrStarter;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionName;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.shop.Owner;
import dev.txweave.boot.suite.shop.Owners;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.boot.suite.shop.Shop;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.transaction.AfterTransaction;

/** A slice has no application beans, and rolls each test back. */
@ContextConfiguration(classes = Shop.class, initializers = Database.Initializer.class)
@JpaSlice
class SliceTest {
    @Autowired
    private Owners owners;

    @Autowired
    private Database database;

    @Test
    void theTestRunsInATransaction() {
        owners.saveAndFlush(new Owner(2, "Bob"));
        assertThat(owners.ada().petNames()).containsExactly("Rex");
        assertThat(owners.count()).isEqualTo(2);
    }

    @Test
    void anObjectThatIsNoBeanRunsOnTheSlicesManager() throws Exception {
        new Scopes()
                .requiresNew(() -> assertThat(getCurrentTransactionName())
                        .endsWith(stockOrStarter("SlicesManager", "Scopes.requiresNew")));
    }

    @AfterTransaction
    void itIsRolledBack() {
        assertThat(database.owners()).containsExactly("Ada");
    }
}
