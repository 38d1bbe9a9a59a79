package dev.txweave.boot.suite.rig;

import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getCurrentTransactionName;
import static org.springframework.transaction.support.TransactionSynchronizationManager.getResourceMap;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isActualTransactionActive;
import static org.springframework.transaction.support.TransactionSynchronizationManager.isSynchronizationActive;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.boot.suite.shop.Shop;
import dev.txweave.fixture.Failure;
import org.junit.jupiter.api.AfterEach;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A test on the shop, whose context is cached. Profiles choose the database, the manager and the pool. */
@SpringBootTest(classes = Shop.class)
@ContextConfiguration(initializers = Database.Initializer.class)
public abstract class OnShop {
    @Autowired
    protected ApplicationContext context;

    @Autowired
    protected Database database;

    @Autowired
    protected HikariDataSource pool;

    @Autowired
    protected PlatformTransactionManager manager;

    @Autowired
    protected TransactionTemplate template;

    @Autowired
    protected JdbcTemplate jdbc;

    @Autowired
    protected Scopes scopes;

    protected void insert(String name) {
        jdbc.update("insert into item values (?)", name);
    }

    protected void insertAndFail(String name) {
        insert(name);
        throw new Failure();
    }

    protected boolean isJpa() {
        return !context.getEnvironment().matchesProfiles("jdbc");
    }

    @AfterEach
    protected void leavesNothingBehind() {
        assertThat(getResourceMap()).isEmpty();
        assertThat(isSynchronizationActive()).isFalse();
        assertThat(isActualTransactionActive()).isFalse();
        assertThat(getCurrentTransactionName()).isNull();
        assertThat(pool.isRunning() ? pool.getHikariPoolMXBean().getActiveConnections() : 0)
                .isZero();
        database.reset();
    }
}
