package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.retried;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.txweave.CommitOutcomeUnknownException;
import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSystemException;
import dev.txweave.jta.FaultyLink.Lost;
import dev.txweave.jta.Narayana.Pool;
import jakarta.transaction.HeuristicMixedException;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.XADataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Real drivers, whose link is cut in the commit of a transaction that uses one database. */
class LostCommitTest extends TwoDatabases {
    private FaultyLink link;

    enum Driver {
        MARIADB(org.mariadb.jdbc.MariaDbDataSource.class, "TXWEAVE_MARIADB_URL", "ONE PHASE"),
        CONNECTOR_J(com.mysql.cj.jdbc.MysqlXADataSource.class, "TXWEAVE_MARIADB_URL", "ONE PHASE"),
        PGJDBC(org.postgresql.xa.PGXADataSource.class, "TXWEAVE_POSTGRES_URL", "COMMIT\0");

        final Class<? extends XADataSource> type;
        final String url;
        final String commit;

        Driver(Class<? extends XADataSource> type, String variable, String commit) {
            this.type = type;
            this.url = System.getenv(variable);
            this.commit = commit;
        }
    }

    static Stream<Arguments> cuts() {
        return Stream.of(Driver.values())
                .flatMap(driver -> Stream.of(Pool.values())
                        .flatMap(pool -> Stream.of(Lost.values()).map(lost -> Arguments.of(driver, pool, lost))));
    }

    private String linkTo(Driver driver) throws Exception {
        assumeTrue(driver.url != null && !driver.url.isBlank());
        link = new FaultyLink(driver.url);
        return driver == Driver.CONNECTOR_J
                ? link.url().replace("jdbc:mariadb:", "jdbc:mysql:").replace("sslMode=disable", "sslMode=DISABLED")
                : link.url();
    }

    private void connect(Driver driver, Pool pool) throws Exception {
        replaceSecond(pool.open(driver.type, linkTo(driver)), driver.url);
    }

    @AfterEach
    void closeLink() throws Exception {
        if (link != null) {
            link.close();
        }
    }

    @ParameterizedTest
    @MethodSource("cuts")
    void itIsUnknownAndNotRetriedAndTheNextCommitIsHealthy(Driver driver, Pool pool, Lost lost) throws Exception {
        connect(driver, pool);
        assertUnknown(driver, lost);
        required(() -> second.write("next"));
        assertThat(second.notes()).contains("next");
    }

    @ParameterizedTest
    @EnumSource
    void itIsUnknownOnAConnectionWithoutXaToo(Lost lost) throws Exception {
        replaceSecond(Narayana.uncorrectedPool(org.postgresql.Driver.class, linkTo(Driver.PGJDBC)), Driver.PGJDBC.url);
        assertUnknown(Driver.PGJDBC, lost);
    }

    @ParameterizedTest
    @MethodSource("cuts")
    void itIsUnknownToTheCallbacksInAContainersTransaction(Driver driver, Pool pool, Lost lost) throws Exception {
        connect(driver, pool);
        coordinator.begin();
        required(() -> writeAndCutAt(driver.commit, lost));
        Throwable toldToContainer = catchThrowable(coordinator::commit);
        assertThat(events).containsExactly(TransactionOutcome.UNKNOWN);
        if (pool == Pool.AS_IN_THE_MANUAL) {
            assertThat(toldToContainer).isInstanceOf(HeuristicMixedException.class);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aLinkLostBeforeTheCommitIsSentIsARollback(Pool pool) throws Exception {
        connect(Driver.MARIADB, pool);
        assertThatThrownBy(() -> required(() -> writeAndCutAt("XA END", Lost.REPLY)))
                .isInstanceOf(TransactionSystemException.class)
                .hasMessageContaining("Nothing was committed");
        assertThat(events).containsExactly(TransactionOutcome.ROLLED_BACK);
        assertThat(second.notes()).isEmpty();
    }

    private void assertUnknown(Driver driver, Lost lost) throws Exception {
        assertThatThrownBy(() -> retried(() -> writeAndCutAt(driver.commit, lost)))
                .isInstanceOf(CommitOutcomeUnknownException.class);
        assertThat(events).containsExactly(TransactionOutcome.UNKNOWN);
        assertThat(second.notes()).isEqualTo(lost == Lost.REPLY ? List.of("a") : List.of());
    }

    private void writeAndCutAt(String statement, Lost lost) throws Exception {
        recordOutcome();
        second.write("a");
        link.cutAt(statement, lost, () -> {});
    }
}
