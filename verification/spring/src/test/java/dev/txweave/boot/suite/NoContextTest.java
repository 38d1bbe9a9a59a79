package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.shop.Scopes;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A plain unit test, whatever contexts earlier tests have left in the cache. */
class NoContextTest {
    @Test
    void theBodyRunsWithNoTransaction() throws Exception {
        assertThat(new Scopes().returning(TransactionSynchronizationManager::isSynchronizationActive))
                .isFalse();
        assertThat(failureOf(() -> new Scopes().mandatory(() -> {}))).isEqualTo("none");
        assertThat(failureOf(() -> new Scopes().jakartaMandatory(() -> {}))).isEqualTo("none");
    }
}
