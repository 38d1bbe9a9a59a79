package dev.txweave.jpa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.txweave.jpa.internal.Proxies;
import jakarta.persistence.EntityManagerFactory;
import java.util.Map;
import org.h2.jdbcx.JdbcDataSource;
import org.hibernate.Version;
import org.junit.jupiter.api.Test;

class SetUpTest {
    private final JdbcDataSource pool = new JdbcDataSource();

    SetUpTest() {
        pool.setURL(Shop.h2("refused"));
    }

    @Test
    void aFactoryWithNoDataSourceIsRefused() {
        assertRefused(Map.of("jakarta.persistence.jdbc.url", Shop.h2("url")), "nonJtaDataSource");
    }

    @Test
    void aJtaFactoryIsRefused() {
        assertRefused(onPool("jakarta.persistence.transactionType", "JTA"), "JtaTransactionManager");
    }

    @Test
    void aFactoryWithAUserOfItsOwnIsRefused() {
        assertRefused(onPool("jakarta.persistence.jdbc.user", "clerk"), "user");
    }

    @Test
    void aFactoryWithASchemaForEachTenantIsRefused() throws Exception {
        assertMapperRefused("org.hibernate.context.spi.TenantSchemaMapper", "hibernate.multi_tenant.schema_mapper");
    }

    @Test
    void aFactoryWithAUserForEachTenantIsRefused() throws Exception {
        assertMapperRefused(
                "org.hibernate.context.spi.TenantCredentialsMapper", "hibernate.multi_tenant.credentials_mapper");
    }

    /** Guards the build's runs on other versions against a class path that still holds the newest. */
    @Test
    void theVersionUnderTestIsTheOneAskedFor() {
        assertThat(Version.getVersionString()).startsWith(System.getProperty("hibernate.line", "7.4"));
    }

    private void assertMapperRefused(String type, String setting) throws ClassNotFoundException {
        assumeTrue(Units.hibernateHas(type));
        assertRefused(onPool(setting, Proxies.create(Class.forName(type), "a mapper", (proxy, call) -> "x")), "tenant");
    }

    private Map<String, ?> onPool(String setting, Object value) {
        return Map.of(
                "jakarta.persistence.nonJtaDataSource",
                pool,
                "hibernate.dialect",
                "H2",
                "hibernate.boot.allow_jdbc_metadata_access",
                false,
                setting,
                value);
    }

    private static void assertRefused(Map<String, ?> properties, String hint) {
        try (EntityManagerFactory factory = Units.factory(properties)) {
            assertThatThrownBy(() -> JpaTransactionManager.create(factory))
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(hint);
        }
    }
}
