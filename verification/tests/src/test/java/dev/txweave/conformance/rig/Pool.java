package dev.txweave.conformance.rig;

import com.alibaba.druid.pool.DruidDataSource;
import com.alibaba.druid.pool.vendor.MySqlExceptionSorter;
import com.alibaba.druid.pool.vendor.PGExceptionSorter;
import com.mchange.v2.c3p0.DataSources;
import com.mchange.v2.c3p0.PooledDataSource;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.apache.commons.dbcp2.BasicDataSource;
import org.apache.commons.dbcp2.ConnectionFactory;
import org.apache.tomcat.jdbc.pool.PoolProperties;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** The pools under test, with their default settings but for those of a {@link Request}. */
public enum Pool {
    HIKARI,
    AGROAL,
    DBCP,
    TOMCAT,
    DRUID,
    /** With the filter that rejects any SQL that an application would not normally send. */
    DRUID_WITH_WALL,
    /** It has no setting for auto-commit. */
    C3P0;

    /** Agroal makes its source from a class and a URL, so the URL names the source. */
    private static final Map<String, DataSource> SOURCES = new ConcurrentHashMap<>();

    record Request(Database database, DataSource driver, int size, boolean autoCommit, int waitMillis) {}

    interface Count {
        int get() throws SQLException;
    }

    record Opened(DataSource pool, Count connectionsOut, AutoCloseable closing) {}

    public static final class NamedSource extends DelegatingDataSource {
        public void setUrl(String name) {
            setTargetDataSource(SOURCES.remove(name));
        }
    }

    Opened open(Request request) throws SQLException {
        return switch (this) {
            case HIKARI -> hikari(request);
            case AGROAL -> agroal(request);
            case DBCP -> dbcp(request);
            case TOMCAT -> tomcat(request);
            case DRUID, DRUID_WITH_WALL -> druid(request);
            case C3P0 -> c3p0(request);
        };
    }

    private static Opened hikari(Request request) {
        HikariConfig config = new HikariConfig();
        config.setDataSource(request.driver());
        config.setMaximumPoolSize(request.size());
        config.setAutoCommit(request.autoCommit());
        config.setConnectionTimeout(request.waitMillis());
        HikariDataSource pool = new HikariDataSource(config);
        return new Opened(pool, pool.getHikariPoolMXBean()::getActiveConnections, pool);
    }

    private static Opened agroal(Request request) throws SQLException {
        String name = UUID.randomUUID().toString();
        SOURCES.put(name, request.driver());
        AgroalDataSource pool = AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .metricsEnabled()
                .connectionPoolConfiguration(settings -> settings.maxSize(request.size())
                        .acquisitionTimeout(Duration.ofMillis(request.waitMillis()))
                        .connectionFactoryConfiguration(factory -> factory.connectionProviderClass(NamedSource.class)
                                .autoCommit(request.autoCommit())
                                .jdbcUrl(name))));
        return new Opened(pool, () -> (int) pool.getMetrics().activeCount(), pool);
    }

    private static Opened dbcp(Request request) {
        BasicDataSource pool = new BasicDataSource() {
            @Override
            protected ConnectionFactory createConnectionFactory() {
                return request.driver()::getConnection;
            }
        };
        pool.setMaxTotal(request.size());
        pool.setDefaultAutoCommit(request.autoCommit());
        pool.setMaxWait(Duration.ofMillis(request.waitMillis()));
        return new Opened(pool, pool::getNumActive, pool);
    }

    private static Opened tomcat(Request request) {
        PoolProperties settings = new PoolProperties();
        settings.setDataSource(request.driver());
        settings.setInitialSize(0);
        settings.setMinIdle(0);
        settings.setMaxIdle(request.size());
        settings.setMaxActive(request.size());
        settings.setDefaultAutoCommit(request.autoCommit());
        settings.setMaxWait(request.waitMillis());
        var pool = new org.apache.tomcat.jdbc.pool.DataSource(settings);
        return new Opened(pool, pool::getActive, () -> pool.close(true));
    }

    /** Druid takes a driver and not a source, and picks its fatal errors by the driver's class. */
    private Opened druid(Request request) throws SQLException {
        DruidDataSource pool = new DruidDataSource();
        pool.setUrl("jdbc:rig");
        pool.setDriver(new org.h2.Driver() {
            @Override
            public Connection connect(String url, Properties properties) throws SQLException {
                return request.driver().getConnection();
            }
        });
        if (request.database().isPostgres()) {
            pool.setDbType("postgresql");
            pool.setExceptionSorter(new PGExceptionSorter());
        } else if (request.database() == Database.MARIADB) {
            pool.setDbType("mysql");
            pool.setExceptionSorter(new MySqlExceptionSorter());
        } else {
            pool.setDbType("h2");
        }
        if (this == DRUID_WITH_WALL) {
            pool.setFilters("wall");
        }
        pool.setMaxActive(request.size());
        pool.setDefaultAutoCommit(request.autoCommit());
        pool.setMaxWait(request.waitMillis());
        return new Opened(pool, pool::getActiveCount, pool);
    }

    private static Opened c3p0(Request request) throws SQLException {
        PooledDataSource pool = (PooledDataSource) DataSources.pooledDataSource(
                request.driver(),
                Map.of(
                        "initialPoolSize",
                        1,
                        "minPoolSize",
                        1,
                        "maxPoolSize",
                        request.size(),
                        // Growing in steps, it can stop short of its size while a borrower waits.
                        "acquireIncrement",
                        request.size(),
                        "checkoutTimeout",
                        request.waitMillis(),
                        "forceSynchronousCheckins",
                        true));
        return new Opened(pool, pool::getNumBusyConnectionsDefaultUser, pool::close);
    }
}
