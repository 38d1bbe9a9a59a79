package dev.txweave.boot.suite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isCurrentTransactionReadOnly;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.JpaByHand;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.shop.Scopes;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** A data source that chooses among databases is asked at the moment when Spring would ask it. */
class RoutingTest {
    private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "main");

    @Configuration(proxyBeanMethods = false)
    static class Routed {
        @Bean
        Database other() {
            return Database.on("h2");
        }

        @Bean
        DataSource dataSource(
                @Qualifier("database") Database main, @Qualifier("other") Database other, Environment settings) {
            String mode = settings.containsProperty(JpaByHand.NO_AUTO_COMMIT) ? ";AUTOCOMMIT=OFF" : "";
            DataSource mains = new DriverManagerDataSource(main.url() + mode);
            DataSource others = new DriverManagerDataSource(other.url() + mode);
            if (settings.containsProperty("replica")) {
                LazyConnectionDataSourceProxy lazy = new LazyConnectionDataSourceProxy(mains);
                lazy.setReadOnlyDataSource(others);
                return lazy;
            }
            AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
                @Override
                protected Object determineCurrentLookupKey() {
                    return isCurrentTransactionReadOnly() ? "other" : TENANT.get();
                }
            };
            routing.setTargetDataSources(Map.of("main", mains, "other", others));
            routing.afterPropertiesSet();
            return settings.containsProperty("lazily") ? new LazyConnectionDataSourceProxy(routing) : routing;
        }
    }

    /** The writes that went to the other database. H2 lets a read-only transaction write. */
    private static List<String> routedAway(Object... parts) throws Exception {
        try (Small app = Small.with(
                Stream.concat(Stream.of(Routed.class), Stream.of(parts)).toArray())) {
            app.scopes().readOnly(() -> app.insert("read-only"));
            app.scopes().required(() -> {
                TENANT.set("other");
                app.insert("switched inside");
                app.scopes().requiresNew(() -> app.insert("switched before"));
            });
            List<String> away = app.context().getBean("other", Database.class).items();
            assertThat(app.items()).hasSize(3 - away.size());
            return away;
        } finally {
            TENANT.remove();
        }
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    void byDefaultAtTheBeginning(Class<?> part) throws Exception {
        assertThat(routedAway(part)).containsExactly("switched before");
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    void behindALazyProxyAtTheFirstStatement(Class<?> part) throws Exception {
        assertThat(routedAway(part, "lazily=true")).containsExactly("read-only", "switched before", "switched inside");
    }

    @ParameterizedTest
    @ValueSource(classes = {Scopes.class, JpaByHand.class})
    void aLazyProxysReplicaGetsTheReadOnlyTransactions(Class<?> part) throws Exception {
        assertThat(routedAway(part, "replica=true")).containsExactly("read-only");
    }

    @Test
    void hibernateBorrowsLateIfAutoCommitIsOff() throws Exception {
        String late = JpaByHand.NO_AUTO_COMMIT + "=true";
        assertThat(routedAway(JpaByHand.class, late)).containsExactly("switched before", "switched inside");
        assertThat(routedAway(JpaByHand.class, late, JpaByHand.UNPREPARED + "=true"))
                .containsExactly("read-only", "switched before", "switched inside");
    }
}
