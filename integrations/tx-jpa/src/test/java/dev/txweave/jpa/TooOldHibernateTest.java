package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;

@EnabledIfSystemProperty(named = "hibernate.line", matches = "6\\.5")
class TooOldHibernateTest {

    @Test
    void itIsRefusedInWords() {
        JdbcDataSource pool = new JdbcDataSource();
        pool.setURL(Shop.h2("old"));
        try (EntityManagerFactory factory = Units.factory(Map.of("jakarta.persistence.nonJtaDataSource", pool))) {
            assertThatThrownBy(() -> JpaTransactionManager.create(factory))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContainingAll("6.6 or later", "found 6.5.", "hibernate-core");
        }
    }
}
