package dev.txweave.jpa;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.UnexpectedRollbackException;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.RegisterExtension;

@EnabledIfEnvironmentVariable(named = "TXWEAVE_POSTGRES_URL", matches = ".+")
class PostgresJpaTest extends JpaContract {
    @RegisterExtension
    static final Shop SHOP =
            new Shop(System.getenv("TXWEAVE_POSTGRES_URL"), 2, Map.of("hibernate.jdbc.batch_size", 10));

    @Override
    Shop shop() {
        return SHOP;
    }

    @Override
    void shortenLockWait() throws SQLException {
        SHOP.sql("SET LOCAL lock_timeout = 100");
    }

    @Override
    String slowQuery() {
        return "SELECT 1 FROM pg_sleep(30)";
    }

    @Test
    void aSwallowedErrorInPlainSqlRollsBackTheEntities() throws Exception {
        assertThatThrownBy(() -> required(() -> {
                    SHOP.ann().balance = 0;
                    SHOP.entities.flush();
                    assertThatThrownBy(() -> SHOP.sql("SELECT 1 / 0")).isInstanceOf(SQLException.class);
                }))
                .isInstanceOf(UnexpectedRollbackException.class)
                .cause()
                .hasMessageContaining("division by zero");
        assertThat(SHOP.rows()).containsExactly("ann=100");
    }
}
