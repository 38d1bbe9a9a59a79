package dev.txweave.conformance.rig;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.UUID;

/** One test's own tables, and a connection that watches them from outside, in auto-commit mode. */
public final class Schema implements AutoCloseable {
    private final Database database;
    private final String name = System.getProperty("rig.prefix", "txweave_")
            + UUID.randomUUID().toString().replace("-", "");
    private final Path file = Path.of(System.getProperty("java.io.tmpdir"), name + ".db");
    private final boolean bounced = Pairing.CURRENT == Pairing.PGBOUNCER;
    private final Connection observer;

    Schema(Database database) throws SQLException {
        this.database = database;
        if (bounced) {
            // PgBouncer takes no search path, but a user finds the schema of its own name.
            try (Connection administrator = DriverManager.getConnection(url(), "postgres", "")) {
                administrator.createStatement().execute("CREATE ROLE " + name + " LOGIN SUPERUSER PASSWORD 'unused'");
            }
        }
        observer = DriverManager.getConnection(url(), properties());
        if (database.urlVariable() != null) {
            execute("CREATE SCHEMA " + name);
        }
        if (database == Database.MARIADB) {
            observer.setCatalog(name);
        }
        execute("CREATE TABLE item (id VARCHAR(20) PRIMARY KEY)");
        execute("CREATE TABLE counter (id INT PRIMARY KEY, n INT)");
        execute("INSERT INTO counter VALUES (1, 0), (2, 0), (3, 0)");
    }

    public String name() {
        return name;
    }

    public String url() {
        return switch (database) {
            case H2 -> "jdbc:h2:mem:" + name;
            case SQLITE -> "jdbc:sqlite:" + file;
            case HSQLDB -> "jdbc:hsqldb:mem:" + name + ";hsqldb.tx=mvcc";
            case DERBY -> "jdbc:derby:memory:" + name + ";create=true";
            case POSTGRESQL, RENAMED_POSTGRESQL, MARIADB -> Pairing.CURRENT.url(database);
        };
    }

    /** Deadlocks are found fast, and nothing waits for the disk or gives up on a lock because the machine is busy. */
    private Properties properties() {
        Properties properties = new Properties();
        if (bounced) {
            properties.setProperty("user", name);
        } else if (database.isPostgres()) {
            properties.setProperty("currentSchema", name);
            properties.setProperty("options", "-c deadlock_timeout=20ms -c synchronous_commit=off");
        } else if (database == Database.SQLITE) {
            properties.setProperty("synchronous", "OFF");
            properties.setProperty("foreign_keys", "true");
            properties.setProperty("busy_timeout", "400000");
        } else if (database == Database.H2) {
            properties.setProperty("LOCK_TIMEOUT", "400000");
        }
        return properties;
    }

    /** A connection straight from the driver. */
    public Connection connect() throws SQLException {
        return connect(url(), new Properties());
    }

    Connection connect(String url, Properties overrides) throws SQLException {
        Properties properties = properties();
        properties.putAll(overrides);
        Connection connection = DriverManager.getConnection(url, properties);
        if (database == Database.MARIADB) {
            connection.setCatalog(name);
        }
        return connection;
    }

    public synchronized void execute(String sql) throws SQLException {
        try (Statement statement = observer.createStatement()) {
            statement.execute(sql);
        }
    }

    /** The first column of each row. */
    public synchronized List<String> query(String sql) throws SQLException {
        try (Statement statement = observer.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }

    public void kill(long sessionId) throws SQLException {
        if (!bounced) {
            execute(database.kill(sessionId));
            return;
        }
        // PgBouncer may give the killer the very session that is to be killed.
        try (Connection killer = connect()) {
            killer.createStatement().execute(database.kill(sessionId));
        }
    }

    @Override
    public void close() throws SQLException, IOException {
        try (observer) {
            switch (database) {
                case POSTGRESQL, RENAMED_POSTGRESQL -> execute("DROP SCHEMA " + name + " CASCADE");
                case MARIADB -> execute("DROP SCHEMA " + name);
                case HSQLDB -> execute("SHUTDOWN");
                case H2, SQLITE, DERBY -> {}
            }
        }
        if (database == Database.DERBY) {
            try {
                DriverManager.getConnection(url().replace("create", "drop"));
            } catch (SQLException expected) {
                // That is how Derby reports success.
            }
        }
        for (String suffix : List.of("", "-journal", "-wal", "-shm")) {
            Files.deleteIfExists(Path.of(file + suffix));
        }
    }
}
