package dev.txweave.r2dbc;

import io.r2dbc.spi.ConnectionFactories;
import io.r2dbc.spi.ConnectionFactory;
import io.r2dbc.spi.ConnectionFactoryOptions;
import io.r2dbc.spi.Option;
import java.net.URI;
import java.util.Locale;

/** A database and the driver that reaches it. Both of MariaDB's talk to the one server. */
enum Driver {
    H2(null),
    POSTGRESQL("TXWEAVE_POSTGRES_URL"),
    MARIADB("TXWEAVE_MARIADB_URL"),
    MYSQL("TXWEAVE_MARIADB_URL");

    final String jdbcUrl;

    Driver(String variable) {
        jdbcUrl = variable == null ? "jdbc:h2:mem:" : System.getenv().getOrDefault(variable, "");
    }

    boolean isAvailable() {
        return !jdbcUrl.isBlank();
    }

    boolean isMariaDb() {
        return this == MARIADB || this == MYSQL;
    }

    URI server() {
        return URI.create(jdbcUrl.substring("jdbc:".length()));
    }

    int port() {
        return server().getPort() > 0 ? server().getPort() : isMariaDb() ? 3306 : 5432;
    }

    /** The marker of a statement's first parameter. */
    String marker() {
        return isMariaDb() ? "?" : "$1";
    }

    /** A query for the numbers from 1 on. */
    String numbers(long count) {
        return switch (this) {
            case H2 -> "select x from system_range(1, " + count + ")";
            case POSTGRESQL -> "select generate_series(1, " + count + ")";
            case MARIADB, MYSQL -> "select seq from seq_1_to_" + count;
        };
    }

    /** A query that takes far longer than any test. */
    String slowQuery() {
        return switch (this) {
            case H2 -> "select count(*) from system_range(1, 20000000000) where mod(x, 7) = 3";
            case POSTGRESQL -> "select count(*) from pg_sleep(40)";
            case MARIADB, MYSQL -> "select count(*) from seq_1_to_2 where sleep(20) = 0";
        };
    }

    ConnectionFactory connectTo(String schema, String host, int port) {
        if (this == H2) {
            return ConnectionFactories.get("r2dbc:h2:mem:///" + schema + "?options=LOCK_TIMEOUT=10000");
        }
        ConnectionFactoryOptions.Builder options = ConnectionFactoryOptions.builder()
                .option(ConnectionFactoryOptions.DRIVER, name().toLowerCase(Locale.ROOT))
                .option(ConnectionFactoryOptions.HOST, host)
                .option(ConnectionFactoryOptions.PORT, port)
                .option(
                        ConnectionFactoryOptions.DATABASE,
                        isMariaDb() ? schema : server().getPath().substring(1))
                .option(Option.valueOf("sslMode"), this == MYSQL ? "DISABLED" : "disable")
                .option(Option.valueOf("schema"), schema);
        for (String parameter : server().getQuery().split("&")) {
            String[] pair = parameter.split("=", 2);
            if (pair[0].equals("user") || pair[0].equals("password")) {
                options.option(Option.valueOf(pair[0]), pair[1]);
            }
        }
        return ConnectionFactories.get(options.build());
    }
}
