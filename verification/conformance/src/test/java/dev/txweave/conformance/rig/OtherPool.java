package dev.txweave.conformance.rig;

import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.commons.dbcp2.ConnectionFactory;
import org.apache.tomcat.jdbc.pool.PoolProperties;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** A pool of one that is not HikariCP, with its default settings. */
public enum OtherPool {
    AGROAL,
    DBCP,
    TOMCAT;

    private static final int WAIT_MILLIS = 5_000;

    /** Agroal makes its source from a class and a URL, so the URL names the source. */
    private static final Map<String, DataSource> SOURCES = new ConcurrentHashMap<>();

    public record Opened(DataSource pool, AutoCloseable closing) implements AutoCloseable {
        @Override
        public void close() throws Exception {
            closing.close();
        }
    }

    public static final class NamedSource extends DelegatingDataSource {
        public void setUrl(String name) {
            setTargetDataSource(SOURCES.remove(name));
        }
    }

    public Opened over(DataSource driver) throws SQLException {
        return switch (this) {
            case AGROAL -> agroal(driver);
            case DBCP -> dbcp(driver);
            case TOMCAT -> tomcat(driver);
        };
    }

    private static Opened agroal(DataSource driver) throws SQLException {
        String name = UUID.randomUUID().toString();
        SOURCES.put(name, driver);
        AgroalDataSource pool = AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .connectionPoolConfiguration(settings -> settings.maxSize(1)
                        .acquisitionTimeout(Duration.ofMillis(WAIT_MILLIS))
                        .connectionFactoryConfiguration(factory -> factory.connectionProviderClass(NamedSource.class)
                                .jdbcUrl(name))));
        return new Opened(pool, pool);
    }

    private static Opened dbcp(DataSource driver) {
        BasicDataSource pool = new BasicDataSource() {
            @Override
            protected ConnectionFactory createConnectionFactory() {
                return driver::getConnection;
            }
        };
        pool.setMaxTotal(1);
        pool.setMaxWait(Duration.ofMillis(WAIT_MILLIS));
        return new Opened(pool, pool);
    }

    private static Opened tomcat(DataSource driver) {
        PoolProperties settings = new PoolProperties();
        settings.setDataSource(driver);
        settings.setInitialSize(0);
        settings.setMinIdle(0);
        settings.setMaxIdle(1);
        settings.setMaxActive(1);
        settings.setMaxWait(WAIT_MILLIS);
        var pool = new org.apache.tomcat.jdbc.pool.DataSource(settings);
        return new Opened(pool, () -> pool.close(true));
    }
}
