package dev.txweave.jta;

import static org.assertj.core.api.Assertions.assertThat;

import io.agroal.api.AgroalDataSource;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import javax.sql.XADataSource;

/** A real XA database with one table of notes, behind a pool and the manager's guard. */
final class XaDatabase implements AutoCloseable {
    final String url;
    final AgroalDataSource pool;
    final DataSource guarded;

    XaDatabase(JtaTransactionManager manager, Class<? extends XADataSource> driver, String url) throws SQLException {
        this(manager, Narayana.Pool.AS_IN_THE_MANUAL.open(driver, url), url);
    }

    /** The URL leads to the same database as the pool does, by a way of its own. */
    XaDatabase(JtaTransactionManager manager, AgroalDataSource pool, String url) throws SQLException {
        this.url = url;
        this.pool = pool;
        elsewhere("DROP TABLE IF EXISTS jta_note");
        elsewhere("CREATE TABLE jta_note (id VARCHAR(20) PRIMARY KEY)");
        pool.getConfiguration().setMetricsEnabled(true);
        guarded = manager.dataSource(pool);
    }

    void write(String note) throws SQLException {
        run(guarded, "INSERT INTO jta_note VALUES ('" + note + "')");
    }

    static void run(DataSource source, String sql) throws SQLException {
        try (Connection connection = source.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    void elsewhere(String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The committed notes, read on a connection that the manager knows nothing of. */
    List<String> notes() throws SQLException {
        return column(url, "SELECT id FROM jta_note ORDER BY id");
    }

    static List<String> column(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url);
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }

    @Override
    public void close() throws SQLException {
        long borrowed = pool.getMetrics().activeCount();
        pool.close();
        elsewhere("DROP TABLE jta_note");
        assertThat(borrowed).as("connections still borrowed").isZero();
    }
}
