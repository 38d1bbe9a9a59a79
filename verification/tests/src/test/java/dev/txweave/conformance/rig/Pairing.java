package dev.txweave.conformance.rig;

import static dev.txweave.conformance.rig.Database.H2;
import static dev.txweave.conformance.rig.Database.MARIADB;
import static dev.txweave.conformance.rig.Database.POSTGRESQL;
import static dev.txweave.conformance.rig.Database.SQLITE;

import java.util.Set;

/**
 * The pool and the servers of one run of the suite, named by {@code rig.pairing}. The POM has a run for each, and
 * gives it its versions of the drivers and of HikariCP.
 */
public enum Pairing {
    DEFAULT(Pool.HIKARI, Database.values()),
    /** A real MySQL with Connector/J stands in for MariaDB. */
    MYSQL(Pool.HIKARI, MARIADB),
    DRUID(Pool.DRUID, H2, POSTGRESQL, MARIADB, SQLITE),
    /** MariaDB is reached with Connector/J. */
    C3P0(Pool.C3P0, H2, POSTGRESQL, MARIADB),
    /** In transaction mode. */
    PGBOUNCER(Pool.HIKARI, POSTGRESQL),
    OLDEST(Pool.HIKARI, H2, POSTGRESQL, MARIADB, SQLITE);

    public static final Pairing CURRENT = valueOf(System.getProperty("rig.pairing", "DEFAULT"));

    final Pool pool;
    private final Set<Database> databases;

    Pairing(Pool pool, Database... databases) {
        this.pool = pool;
        this.databases = Set.of(databases);
    }

    boolean includes(Database database) {
        return databases.contains(database);
    }

    /** c3p0 cannot turn auto-commit off. */
    boolean includes(Pooling pooling) {
        return this != C3P0 || pooling != Pooling.POOL_WITHOUT_AUTO_COMMIT;
    }

    /** The URL of a server, which is started here if it is the pairing's own. */
    String url(Database database) {
        String shared = System.getenv(database.urlVariable());
        return switch (this) {
            case MYSQL -> OwnServers.MySql.URL;
            case PGBOUNCER -> OwnServers.PgBouncer.URL;
            case C3P0 -> database == MARIADB ? forConnectorJ(shared) : shared;
            default -> shared;
        };
    }

    public static String forConnectorJ(String mariaDbUrl) {
        return mariaDbUrl.replace("jdbc:mariadb:", "jdbc:mysql:").replace("sslMode=disable", "sslMode=DISABLED");
    }
}
