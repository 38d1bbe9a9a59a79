package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.notSupported;
import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.requiresNew;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.CannotCreateTransactionException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class PoolDeadlockTest extends TwoDatabases {

    @BeforeEach
    void leaveOneConnection() {
        var settings = first.pool.getConfiguration().connectionPoolConfiguration();
        settings.setMaxSize(1);
        settings.setAcquisitionTimeout(Duration.ofMillis(500));
    }

    @Test
    void aRequestThatCouldNeverBeMetFailsAndNamesTheHolder() throws Exception {
        required(() -> {
            writeBoth("a");
            assertThatThrownBy(() -> requiresNew(() -> first.write("x")))
                    .isInstanceOf(CannotCreateTransactionException.class)
                    .hasMessageContainingAll("The pool is deadlocked", "Scopes.required holds the connection");
            assertThatThrownBy(() -> notSupported(() -> first.write("x")))
                    .hasMessageContainingAll("The pool is deadlocked", "Scopes.required holds the connection");
            writeBoth("b");
        });

        assertBothHold("a", "b");
    }

    @Test
    void theTimeoutOfAPoolOfUnknownSizeNamesTheHolder() throws Exception {
        DataSource wrapped = manager.dataSource((DataSource) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {DataSource.class}, (proxy, method, arguments) -> {
                    try {
                        return method.invoke(first.pool, arguments);
                    } catch (InvocationTargetException thrown) {
                        throw thrown.getCause();
                    }
                }));

        required(() -> {
            XaDatabase.run(wrapped, "INSERT INTO jta_note VALUES ('a')");
            assertThatThrownBy(() -> requiresNew(wrapped::getConnection))
                    .hasMessageContainingAll("timeout", "Scopes.required holds the connection");
            assertThatThrownBy(() -> notSupported(wrapped::getConnection))
                    .hasMessageContainingAll("timeout", "Scopes.required holds the connection");
        });

        assertThat(first.notes()).containsExactly("a");
    }

    @Test
    void aConnectionOfAnotherPoolIsNoReasonToRefuse() throws Exception {
        required(() -> {
            second.write("a");
            requiresNew(() -> first.write("a"));
        });

        assertBothHold("a");
    }
}
