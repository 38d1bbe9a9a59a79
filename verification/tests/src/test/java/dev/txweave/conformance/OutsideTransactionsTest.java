package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.assertRefused;
import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.HSQLDB;
import static dev.txweave.conformance.rig.Pairing.DEFAULT;
import static dev.txweave.conformance.rig.Pairing.OLDEST;
import static dev.txweave.conformance.rig.Pooling.NO_POOL;
import static dev.txweave.conformance.rig.Pooling.POOL;
import static dev.txweave.conformance.rig.Pooling.POOL_WITHOUT_AUTO_COMMIT;
import static dev.txweave.fixture.Scopes.readOnly;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.txweave.conformance.rig.On;
import dev.txweave.conformance.rig.Rig;
import dev.txweave.conformance.rig.Tap;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.datasource.AbstractDataSource;

/** The manager's DataSource, and the connections that it gives out where there is no transaction. */
class OutsideTransactionsTest {

    @On(value = H2, pooling = NO_POOL)
    void aConnectionGoesBackOnceAndAsItCame(Rig rig) throws Exception {
        rig.reopen("AUTOCOMMIT=OFF");
        Connection connection = rig.connection();
        connection.createStatement().execute("INSERT INTO item VALUES ('A')");
        assertThat(connection.isClosed()).isFalse();
        assertThat(connection.isValid(0)).isTrue();
        List<String> calls = new ArrayList<>();
        rig.tap(call -> {
            calls.add(call.toString());
            return call.proceed();
        });
        connection.close();
        connection.close();
        connection.abort(Runnable::run);
        assertThat(connection.isClosed()).isTrue();
        assertThat(connection.isValid(0)).isFalse();
        assertRefused("08003", connection::createStatement);
        assertThat(calls).containsExactly("setAutoCommit(false)", "close()");
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(value = H2, pooling = POOL_WITHOUT_AUTO_COMMIT)
    void aConnectionWhoseModeCannotBeSetOrRestoredIsDiscarded(Rig rig) throws Exception {
        long first = rig.sessionId();
        rig.tap(Tap.failing("setAutoCommit\\(true\\)", new SQLException("stuck", "HY000")));
        assertRefused("HY000", rig::connection);
        rig.tap(Tap.NONE);
        long second = rig.sessionId();
        Connection connection = rig.connection();
        rig.tap(Tap.failing("setAutoCommit\\(false\\)", new SQLException("stuck", "HY000")));
        connection.close();
        rig.tap(Tap.NONE);
        assertThat(List.of(first, second, rig.sessionId())).doesNotHaveDuplicates();
    }

    @On(value = HSQLDB, pooling = NO_POOL)
    void abortEndsTheConnectionInsideAndOutside(Rig rig) throws Exception {
        try (Connection connection = rig.connection()) {
            connection.abort(Runnable::run);
            assertThat(connection.isClosed()).isTrue();
            assertThat(connection.isValid(0)).isFalse();
        }
        rolledBackAfter(() -> {
            rig.connection().abort(Runnable::run);
            assertThat(rig.connectionsOut()).isZero();
        });
    }

    @On(value = H2, pooling = NO_POOL)
    void otherCredentialsWorkOnlyOutside(Rig rig) throws Exception {
        DataSource dataSource = rig.manager().dataSource();
        required(() -> assertRefused("25000", () -> dataSource.getConnection("", "")));
        try (Connection connection = dataSource.getConnection("", "")) {
            connection.createStatement().execute("INSERT INTO item VALUES ('A')");
            assertRefused("23505", () -> connection.createStatement().execute("INSERT INTO item VALUES ('A')"));
        }
        assertThat(rig.rows()).containsExactly("A");
    }

    @On(
            value = H2,
            pooling = POOL,
            only = {DEFAULT, OLDEST})
    void thePoolCanBeUnwrappedAndNoManagerTakesTheWrapper(Rig rig) throws Exception {
        DataSource dataSource = rig.manager().dataSource();
        assertThat(dataSource.unwrap(DataSource.class)).isSameAs(dataSource);
        assertThat(dataSource.unwrap(HikariDataSource.class)).isSameAs(rig.pool());
        assertThat(dataSource.unwrap(AbstractDataSource.class)).isNotNull();
        assertThat(dataSource.isWrapperFor(dataSource.getClass())).isTrue();
        assertThat(dataSource.isWrapperFor(HikariDataSource.class)).isTrue();
        assertThat(dataSource.isWrapperFor(AbstractDataSource.class)).isTrue();
        assertThat(dataSource.isWrapperFor(String.class)).isFalse();
        assertThat(dataSource.toString()).contains(rig.pool().toString());
        thrown(IllegalArgumentException.class, () -> JdbcTransactionManager.create(dataSource));
        thrown(
                IllegalArgumentException.class,
                () -> JdbcTransactionManager.builder(rig.pool())
                        .replica(dataSource)
                        .build());
    }

    @Test
    void theSettingsOfTheDataSourceAreThoseOfThePool() throws Exception {
        JdbcDataSource pool = new JdbcDataSource();
        DataSource dataSource = JdbcTransactionManager.create(pool).dataSource();
        PrintWriter log = new PrintWriter(new StringWriter());
        dataSource.setLoginTimeout(7);
        dataSource.setLogWriter(log);
        assertThat(dataSource.getLoginTimeout())
                .isEqualTo(pool.getLoginTimeout())
                .isEqualTo(7);
        assertThat(dataSource.getLogWriter()).isSameAs(pool.getLogWriter()).isSameAs(log);
    }

    @On(value = H2, pooling = POOL, connections = 2)
    void readOnlyTransactionsGoToTheReplica(Rig rig) throws Exception {
        JdbcDataSource replica = new JdbcDataSource();
        replica.setURL("jdbc:h2:mem:replica");
        rig.use(JdbcTransactionManager.builder(rig.pool()).replica(replica).build());
        readOnly(() -> assertThat(rig.query("SELECT DATABASE()")).isEqualTo("REPLICA"));
        required(() -> rig.insert("A"));
        assertThat(rig.rows()).containsExactly("A");
    }
}
