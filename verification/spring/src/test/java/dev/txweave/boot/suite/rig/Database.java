package dev.txweave.boot.suite.rig;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.boot.test.util.TestPropertyValues;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** A schema of its own with the suite's tables, and a connection to it that no transaction knows of. */
public final class Database implements AutoCloseable {
    public static final String POSTGRES = "TXWEAVE_POSTGRES_URL";
    public static final String MARIADB = "TXWEAVE_MARIADB_URL";

    private final String schema = "spring_" + UUID.randomUUID().toString().replace("-", "");
    private final String url;
    private final SingleConnectionDataSource connection;
    private final JdbcTemplate outside;

    private Database(String server) {
        if (server.startsWith("jdbc:h2:")) {
            url = server + schema + ";USER=sa;CASE_INSENSITIVE_IDENTIFIERS=TRUE;DB_CLOSE_ON_EXIT=FALSE";
        } else {
            new JdbcTemplate(new DriverManagerDataSource(server)).execute("create schema " + schema);
            url = server.startsWith("jdbc:postgresql:")
                    ? server + (server.contains("?") ? "&" : "?") + "currentSchema=" + schema
                    : server.replaceFirst("(//[^/]+/)[^?]*", "$1" + schema);
        }
        connection = new SingleConnectionDataSource(url, true);
        outside = new JdbcTemplate(connection);
        outside.execute("create table item(name varchar(100) primary key)");
        outside.execute("create table owner(id int primary key, name varchar(100) unique, version int)");
        outside.execute("create table pet(name varchar(100) primary key, owner_id int)");
        reset();
    }

    /** Takes "h2", "postgres" or "mariadb". */
    public static Database on(String product) {
        return new Database(
                switch (product) {
                    case "postgres" -> System.getenv(POSTGRES);
                    case "mariadb" -> System.getenv(MARIADB);
                    default -> "jdbc:h2:mem:";
                });
    }

    public String url() {
        return url;
    }

    public boolean isPostgres() {
        return url.startsWith("jdbc:postgresql:");
    }

    public boolean isH2() {
        return url.startsWith("jdbc:h2:");
    }

    public HikariDataSource newPool() {
        HikariDataSource pool = new HikariDataSource();
        pool.setJdbcUrl(url);
        pool.setMinimumIdle(0);
        pool.setMaximumPoolSize(12);
        return pool;
    }

    public List<String> items() {
        return column("select name from item order by name");
    }

    public List<String> owners() {
        return column("select name from owner order by id");
    }

    public void execute(String sql) {
        withStatement(statement -> statement.execute(sql));
    }

    /** Not through a template, which would join Spring's synchronization when a test looks from inside a scope. */
    public List<String> column(String query) {
        List<String> values = new ArrayList<>();
        withStatement(statement -> {
            ResultSet rows = statement.executeQuery(query);
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        });
        return values;
    }

    private interface Use {
        void of(Statement statement) throws SQLException;
    }

    private void withStatement(Use use) {
        try (Statement statement = connection.getConnection().createStatement()) {
            use.of(statement);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Leaves no items, and the owner Ada with her pet Rex. */
    public void reset() {
        Stream.of("item", "pet", "owner").forEach(table -> execute("delete from " + table));
        execute("insert into owner values (1, 'Ada', 0)");
        execute("insert into pet values ('Rex', 1)");
    }

    @Override
    public void close() {
        execute(isH2() ? "drop all objects" : "drop schema " + schema + (isPostgres() ? " cascade" : ""));
        connection.destroy();
    }

    /** Gives a context a database on the server that its profiles name. */
    public static final class Initializer implements ApplicationContextInitializer<ConfigurableApplicationContext> {
        @Override
        public void initialize(ConfigurableApplicationContext context) {
            Database database = on(Stream.of("postgres", "mariadb")
                    .filter(context.getEnvironment()::matchesProfiles)
                    .findAny()
                    .orElse("h2"));
            TestPropertyValues.of("spring.datasource.url=" + database.url()).applyTo(context);
            context.getBeanFactory().registerSingleton("database", database);
            ((org.springframework.beans.factory.support.DefaultSingletonBeanRegistry) context.getBeanFactory())
                    .registerDisposableBean("database", database::close);
        }
    }
}
