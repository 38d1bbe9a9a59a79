package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import java.util.Set;

/** The deadlocks and serialization failures that databases report outside SQLState class 40. */
final class Conflicts {
    /** A snapshot conflict, and TiDB's write conflicts and schema changes. */
    private static final Set<Integer> MYSQL = Set.of(1020, 8002, 8022, 8028, 9007);

    /** A deadlock on rows or on an object, one across database links, and a serialization failure. */
    private static final Set<Integer> ORACLE = Set.of(60, 4020, 2049, 8177);

    /** A deadlock, which has another state with {@code xopenStates}; snapshot conflicts; those of in-memory tables. */
    private static final Set<Integer> SQL_SERVER = Set.of(1205, 3960, 3961, 41301, 41302, 41305, 41325);

    private static final int DB2_DEADLOCK = -913;

    private Conflicts() {}

    static boolean includes(Dialect dialect, int code) {
        return switch (dialect) {
            case MARIADB, MYSQL -> MYSQL.contains(code);
            case ORACLE -> ORACLE.contains(code);
            case SQL_SERVER -> SQL_SERVER.contains(code);
            case DB2 -> code == DB2_DEADLOCK;
            case SQLITE -> SqliteSession.isBusy(code);
            default -> false;
        };
    }
}
