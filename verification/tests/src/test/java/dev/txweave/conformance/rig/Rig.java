package dev.txweave.conformance.rig;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes;
import dev.txweave.jdbc.JdbcTransactionManager;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.AbstractDataSource;

/** A manager for the test's thread, over a pool, over a {@link Tap}, over a real database. */
public final class Rig implements AutoCloseable {
    public final Database database;
    public final Pooling pooling;
    public final Schema schema;

    private final int connections;
    private final Thread testThread = Thread.currentThread();
    private final Queue<Connection> opened = new ConcurrentLinkedQueue<>();
    private int borrowTimeoutMillis = 60_000;
    private Tap tap = Tap.NONE;
    private volatile Tap tapOfOthers = Tap.NONE;
    private Pool poolKind = Pairing.CURRENT.pool;
    private Pool.Opened pool;
    private JdbcTransactionManager manager;
    private Registration registration;

    Rig(Database database, Pooling pooling, int connections) throws SQLException {
        this.database = database;
        this.pooling = pooling;
        this.connections = connections;
        schema = new Schema(database);
        reopen();
    }

    /** Replaces the pool and the manager. Each driver property is given as {@code name=value}. */
    public void reopen(String... driverProperties) throws SQLException {
        reopenAt(schema.url(), driverProperties);
    }

    public void reopenOn(Pool kind, String... driverProperties) throws SQLException {
        poolKind = kind;
        reopen(driverProperties);
    }

    public void reopenWithBorrowTimeout(int millis) throws SQLException {
        borrowTimeoutMillis = millis;
        reopen();
    }

    public void reopenAt(String url, String... driverProperties) throws SQLException {
        closePool();
        Properties properties = new Properties();
        for (String property : driverProperties) {
            properties.setProperty(property.split("=", 2)[0], property.split("=", 2)[1]);
        }
        DataSource driver = driver(url, properties);
        pool = pooling == Pooling.NO_POOL
                ? new Pool.Opened(driver, this::openConnections, () -> {})
                : poolKind.open(
                        new Pool.Request(database, driver, connections, pooling == Pooling.POOL, borrowTimeoutMillis));
        use(JdbcTransactionManager.create(pool()));
    }

    private DataSource driver(String url, Properties properties) {
        Tap tapping = call -> {
            if (database == Database.RENAMED_POSTGRESQL && call.name().equals("getDatabaseProductName")) {
                return "Elephant";
            }
            return (Thread.currentThread() == testThread ? tap : tapOfOthers).on(call);
        };
        return new AbstractDataSource() {
            @Override
            public Connection getConnection() throws SQLException {
                Connection connection = schema.connect(url, properties);
                opened.add(connection);
                return tapping.wrap(Connection.class, connection);
            }

            @Override
            public Connection getConnection(String user, String password) throws SQLException {
                return getConnection();
            }

            @Override
            public void setLoginTimeout(int seconds) {}

            @Override
            public PrintWriter getLogWriter() {
                return null;
            }
        };
    }

    public void use(JdbcTransactionManager replacement) {
        if (registration != null) {
            registration.close();
        }
        manager = replacement;
        registration = Transactions.override(manager);
    }

    /** From now on, the calls that the test's thread makes on the driver go through this. */
    public void tap(Tap replacement) {
        tap = replacement;
    }

    /** The same for every other thread. */
    public void tapOtherThreads(Tap replacement) {
        tapOfOthers = replacement;
    }

    public DataSource pool() {
        return pool.pool();
    }

    public JdbcTransactionManager manager() {
        return manager;
    }

    public Connection connection() throws SQLException {
        return manager.dataSource().getConnection();
    }

    public void insert(String id) throws SQLException {
        try (Connection connection = connection();
                PreparedStatement insert = connection.prepareStatement("INSERT INTO item VALUES (?)")) {
            insert.setString(1, id);
            insert.executeUpdate();
        }
    }

    /** Locks a row of the table {@code counter}. */
    public void increment(int id) throws SQLException {
        execute("UPDATE counter SET n = n + 1 WHERE id = " + id);
    }

    public void execute(String sql) throws SQLException {
        try (Connection connection = connection();
                Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    public String query(String sql) throws SQLException {
        try (Connection connection = connection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(sql)) {
            row.next();
            return row.getString(1);
        }
    }

    /** The class of the driver's connections, which depends on its version. */
    public Class<? extends Connection> driverClass() throws SQLException {
        try (Connection connection = schema.connect()) {
            return connection.getClass();
        }
    }

    public boolean usesConnectorJ() {
        return schema.url().startsWith("jdbc:mysql:");
    }

    /** HikariCP does before version 6, at the {@code SQLTimeoutException} that these two drivers throw. */
    public boolean poolClosesAtTimeouts() {
        return Pairing.CURRENT == Pairing.OLDEST
                && pooling != Pooling.NO_POOL
                && (database == Database.H2 || database == Database.MARIADB);
    }

    /** Connector/J takes any other size for a hint, and reads all the rows. */
    public int streamingFetchSize() {
        return usesConnectorJ() ? Integer.MIN_VALUE : 1;
    }

    /** The session of the current transaction. */
    public long sessionId() throws SQLException {
        return Long.parseLong(query(database.sessionIdQuery()));
    }

    /** What is committed, as another connection sees it. */
    public List<String> rows() throws SQLException {
        return schema.query("SELECT id FROM item ORDER BY id");
    }

    /** No scope is open, no connection is out, and the next borrowers commit their own work and nothing else. */
    public void assertClean() throws Exception {
        tap = Tap.NONE;
        tapOfOthers = Tap.NONE;
        assertThat(manager.currentStatus()).as("open scope").isEmpty();
        assertThat(connectionsOut()).as("connections that are out").isZero();
        List<String> before = rows();
        int count = Integer.parseInt(
                schema.query("SELECT n FROM counter WHERE id = 3").get(0));
        Scopes.required(() -> increment(3));
        assertThat(schema.query("SELECT n FROM counter WHERE id = 3"))
                .as("the next transaction's work")
                .containsExactly(String.valueOf(count + 1));
        assertThat(rows()).as("rows after the next transaction").isEqualTo(before);
    }

    public int connectionsOut() throws SQLException {
        return pool.connectionsOut().get();
    }

    private int openConnections() throws SQLException {
        for (Connection connection : List.copyOf(opened)) {
            if (connection.isClosed()) {
                opened.remove(connection);
            }
        }
        return opened.size();
    }

    private void closePool() throws SQLException {
        try {
            if (pool != null) {
                pool.closing().close();
            }
        } catch (Exception failure) {
            throw new SQLException(failure);
        }
        while (!opened.isEmpty()) {
            opened.remove().close();
        }
    }

    @Override
    public void close() throws Exception {
        tap = Tap.NONE;
        try (schema) {
            registration.close();
            closePool();
        }
    }
}
