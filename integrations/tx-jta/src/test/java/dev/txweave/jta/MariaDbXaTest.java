package dev.txweave.jta;

import static dev.txweave.fixture.Scopes.required;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.TransactionSystemException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import javax.transaction.xa.XAException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

@EnabledIfEnvironmentVariable(named = "TXWEAVE_MARIADB_URL", matches = ".+")
class MariaDbXaTest extends XaContract {

    @Override
    XaDatabase openSecond() throws SQLException {
        return new XaDatabase(manager, org.mariadb.jdbc.MariaDbDataSource.class, System.getenv("TXWEAVE_MARIADB_URL"));
    }

    @Test
    void bothCommitDespiteAnErrorThatUndidOnlyItsStatement() throws Exception {
        required(() -> {
            writeBoth("a");
            assertThatThrownBy(() -> second.write("a")).isInstanceOf(SQLException.class);
        });
        assertBothHold("a");
    }

    @Test
    void aBatchCommits() throws Exception {
        required(() -> {
            first.write("a");
            try (Connection connection = second.guarded.getConnection();
                    Statement batch = connection.createStatement()) {
                batch.addBatch("INSERT INTO jta_note VALUES ('a')");
                batch.executeBatch();
            }
        });
        assertBothHold("a");
    }

    @Test
    void whenTheOtherRefusesToPrepareItsPreparedWorkIsRolledBack() throws Exception {
        FaultyH2.before(first.url, "prepare", FaultyH2.rollingBack(XAException.XA_RBINTEGRITY, null));
        assertThatThrownBy(() -> required(() -> {
                    second.write("a");
                    first.write("a");
                }))
                .isInstanceOf(TransactionSystemException.class);
        assertBothHold();
    }
}
