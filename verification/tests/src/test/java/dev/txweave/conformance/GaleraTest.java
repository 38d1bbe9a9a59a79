package dev.txweave.conformance;

import static dev.txweave.conformance.rig.Checks.rolledBackAfter;
import static dev.txweave.conformance.rig.Checks.swallow;
import static dev.txweave.conformance.rig.Checks.thrown;
import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.UnexpectedRollbackException;
import dev.txweave.conformance.rig.OwnServers;
import dev.txweave.conformance.rig.Pairing;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.fixture.servers.MariaDbServer;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Galera rolls a transaction back under codes of its own, and when it applies another's work. */
@EnabledIfSystemProperty(named = "rig.pairing", matches = "MYSQL")
class GaleraTest {

    @Test
    void nothingCommitsAfterTheClusterHasEndedTheTransaction() throws Exception {
        try (MariaDbServer galera = OwnServers.galera();
                Connection observer = DriverManager.getConnection(galera.url());
                Statement other = observer.createStatement()) {
            other.execute("CREATE TABLE item (id CHAR(1) PRIMARY KEY)");
            for (String url : List.of(galera.url(), Pairing.forConnectorJ(galera.url()))) {
                JdbcTransactionManager manager = JdbcTransactionManager.create(new DriverManagerDataSource(url));
                List<Step> endings = List.of(
                        sql -> swallow(() -> sql.execute("INSERT INTO item VALUES ('1'), ('2'), ('3'), ('4')")),
                        sql -> {
                            for (int i = 0; i < 4; i++) {
                                sql.addBatch("INSERT INTO item VALUES ('" + i + "')");
                            }
                            swallow(sql::executeBatch);
                        },
                        sql -> {
                            // DDL has the cluster's priority, as another node's write would.
                            other.execute("TRUNCATE item");
                            sql.getConnection().isValid(5);
                        });
                try (Registration registration = Transactions.override(manager)) {
                    for (Step ending : endings) {
                        Work work = () -> {
                            Statement sql = manager.dataSource().getConnection().createStatement();
                            sql.execute("INSERT INTO item VALUES ('a')");
                            ending.run(sql);
                            swallow(() -> sql.execute("INSERT INTO item VALUES ('b')"));
                        };
                        thrown(UnexpectedRollbackException.class, () -> required(work));
                        rolledBackAfter(work);
                        assertThat(other.executeQuery("SELECT id FROM item").next())
                                .isFalse();
                    }
                }
            }
        }
    }

    private interface Step {
        void run(Statement sql) throws Exception;
    }
}
