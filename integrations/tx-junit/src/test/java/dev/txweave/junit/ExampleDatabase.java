package dev.txweave.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.fixture.Scopes;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** The database that the examples write to, and the check that they leave nothing on it or on the thread. */
abstract class ExampleDatabase {
    static final TestDatabase database = TestDatabase.h2();
    static final JdbcTransactionManager manager = JdbcTransactionManager.create(database.pool());

    /** Goes through a woven method, which needs a default manager. */
    static void add(String name) {
        Scopes.required(() -> TestDatabase.insert(manager.dataSource(), name));
    }

    static List<String> items() {
        return TestDatabase.items(manager.dataSource());
    }

    @BeforeEach
    void startEmpty() {
        database.reset();
    }

    @AfterEach
    void nothingLeaks() {
        assertThat(manager.currentStatus()).isEmpty();
        assertThat(database.connectionsOut()).isZero();
        assertThatThrownBy(() -> add("a")).hasMessageContaining("no default transaction manager");
    }
}
