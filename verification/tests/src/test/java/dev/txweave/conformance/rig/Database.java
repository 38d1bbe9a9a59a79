package dev.txweave.conformance.rig;

import static java.util.stream.Collectors.joining;

import java.util.stream.IntStream;

/** The databases under test, and the SQL in which they differ. */
public enum Database {
    H2,
    POSTGRESQL,
    MARIADB,
    SQLITE,
    /** Unknown to txweave. */
    HSQLDB,
    /** PostgreSQL under a name that txweave does not know, as its forks and look-alikes are. */
    RENAMED_POSTGRESQL,
    /** Only for the tests that name it. */
    DERBY;

    private static final String DIGITS =
            "(SELECT 0 UNION SELECT 1 UNION SELECT 2 UNION SELECT 3 UNION SELECT 4 UNION SELECT 5 UNION SELECT 6 UNION SELECT 7) d";

    public boolean isPostgres() {
        return this == POSTGRESQL || this == RENAMED_POSTGRESQL;
    }

    public boolean isUnknown() {
        return this == HSQLDB || this == RENAMED_POSTGRESQL;
    }

    /** The environment variable that holds the server's URL, or null for an embedded database. */
    String urlVariable() {
        return isPostgres() ? "TXWEAVE_POSTGRES_URL" : this == MARIADB ? "TXWEAVE_MARIADB_URL" : null;
    }

    /** A query that takes minutes. */
    public String slowQuery() {
        return switch (this) {
            case H2 -> "SELECT MAX(RAND()) FROM SYSTEM_RANGE(1, 100000000000)";
            case POSTGRESQL, RENAMED_POSTGRESQL -> "SELECT 1 FROM pg_sleep(400)";
            case MARIADB ->
                "SELECT MAX(RAND()) FROM "
                        + IntStream.range(0, 11).mapToObj(i -> DIGITS + i).collect(joining(", "));
            case SQLITE ->
                "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 1e10) SELECT MAX(i) FROM n";
            case HSQLDB, DERBY -> throw new UnsupportedOperationException();
        };
    }

    public String sessionIdQuery() {
        return switch (this) {
            case H2 -> "SELECT SESSION_ID()";
            case POSTGRESQL, RENAMED_POSTGRESQL -> "SELECT pg_backend_pid()";
            case MARIADB -> "SELECT CONNECTION_ID()";
            case SQLITE, HSQLDB, DERBY -> throw new UnsupportedOperationException();
        };
    }

    String kill(long sessionId) {
        return switch (this) {
            case H2 -> "CALL ABORT_SESSION(" + sessionId + ")";
            case POSTGRESQL, RENAMED_POSTGRESQL -> "SELECT pg_terminate_backend(" + sessionId + ", 60000)";
            case MARIADB -> "KILL " + sessionId;
            case SQLITE, HSQLDB, DERBY -> throw new UnsupportedOperationException();
        };
    }
}
