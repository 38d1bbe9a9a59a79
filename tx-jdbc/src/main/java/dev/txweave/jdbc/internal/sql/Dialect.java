package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Syntax.ANSI_QUOTES;
import static dev.txweave.jdbc.internal.sql.Syntax.BACKSLASHES;
import static dev.txweave.jdbc.internal.sql.Syntax.BLOCKS;
import static dev.txweave.jdbc.internal.sql.Syntax.BRACKETS;
import static dev.txweave.jdbc.internal.sql.Syntax.MODES;
import static dev.txweave.jdbc.internal.sql.Syntax.NESTED_COMMENTS;
import static dev.txweave.jdbc.internal.sql.Syntax.PL_SQL;
import static dev.txweave.jdbc.internal.sql.Syntax.POSTGRES_STRINGS;
import static dev.txweave.jdbc.internal.sql.Syntax.RETURN_ENDS_LINE;
import static dev.txweave.jdbc.internal.sql.Syntax.RUNS_COMMENT;
import static dev.txweave.jdbc.internal.sql.Syntax.RUN_ON;
import static dev.txweave.jdbc.internal.sql.Syntax.WIDE_NAMES;

/** A database's way of reading SQL text. */
public enum Dialect {
    H2(ANSI_QUOTES | NESTED_COMMENTS | RETURN_ENDS_LINE, BRACKETS),
    POSTGRESQL(ANSI_QUOTES | NESTED_COMMENTS | RETURN_ENDS_LINE | POSTGRES_STRINGS | WIDE_NAMES, BACKSLASHES),
    MARIADB(WIDE_NAMES | BLOCKS, MODES | RUNS_COMMENT),
    /** It keeps MariaDB's syntax in mind, since Connector/J calls that server MySQL too. */
    MYSQL(WIDE_NAMES | BLOCKS, MODES | RUNS_COMMENT),
    SQLITE(ANSI_QUOTES | BRACKETS | WIDE_NAMES, 0),
    DERBY(ANSI_QUOTES | NESTED_COMMENTS | RETURN_ENDS_LINE, 0),
    HSQLDB(ANSI_QUOTES | RETURN_ENDS_LINE | RUN_ON, 0),
    DB2(ANSI_QUOTES | NESTED_COMMENTS | BLOCKS, RETURN_ENDS_LINE),
    SQL_SERVER(ANSI_QUOTES | BRACKETS | NESTED_COMMENTS | RUN_ON, RETURN_ENDS_LINE),
    ORACLE(ANSI_QUOTES | PL_SQL | BLOCKS, RETURN_ENDS_LINE),
    /** Any unknown database, PostgreSQL's forks under other names included. */
    STANDARD(ANSI_QUOTES | POSTGRES_STRINGS | WIDE_NAMES | BLOCKS, BACKSLASHES | NESTED_COMMENTS | RETURN_ENDS_LINE);

    /** The rules of {@link Syntax} that always hold. */
    final int certain;

    /** Those that depend on the session, or are not known. */
    final int doubtful;

    Dialect(int certain, int doubtful) {
        this.certain = certain;
        this.doubtful = doubtful;
    }

    /** The dialect of the product that a driver names so. */
    public static Dialect named(String product) {
        return switch (product) {
            case "H2" -> H2;
            case "PostgreSQL" -> POSTGRESQL;
            case "MariaDB" -> MARIADB;
            case "MySQL" -> MYSQL;
            case "SQLite" -> SQLITE;
            case "Apache Derby" -> DERBY;
            case "HSQL Database Engine" -> HSQLDB;
            case "Microsoft SQL Server" -> SQL_SERVER;
            case "Oracle" -> ORACLE;
            default -> product.startsWith("DB2") ? DB2 : STANDARD;
        };
    }

    /**
     * The weightiest kind among the statements in the text. Except on MariaDB and MySQL, a write outweighs what is not
     * known: there a read-only transaction may have nothing but this answer to keep the write out.
     */
    public <X extends Exception> SqlKind classify(String sql, Settings<X> settings) throws X {
        if ((certain & RUN_ON) == 0 && sql.indexOf(';') < 0) {
            if (startsWith(sql, "select ")) {
                return SqlKind.READ;
            }
            if (startsWith(sql, "update ") || startsWith(sql, "insert ") || startsWith(sql, "delete ")) {
                return SqlKind.WRITE;
            }
        }
        return new Readings(sql, this, false).settle(settings);
    }

    /**
     * What the text may store, or {@link SqlKind#READ} if nothing. Statements that only steer the session or a
     * transaction do not count, and so hide no write. Queries are searched for one.
     */
    public <X extends Exception> SqlKind classifyStorage(String sql, Settings<X> settings) throws X {
        SqlKind kind = new Readings(sql, this, true).settle(settings);
        return kind.endsTransaction() ? SqlKind.OTHER : kind;
    }

    private static boolean startsWith(String sql, String lowerCaseWord) {
        if (sql.length() < lowerCaseWord.length()) {
            return false;
        }
        for (int i = 0; i < lowerCaseWord.length(); i++) {
            if ((sql.charAt(i) | ' ') != lowerCaseWord.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    public boolean isMySqlFamily() {
        return this == MARIADB || this == MYSQL;
    }

    public SqlKind weightier(SqlKind one, SqlKind other) {
        SqlKind kind = one.orWeightier(other);
        boolean writes = one == SqlKind.WRITE || other == SqlKind.WRITE;
        return kind == SqlKind.OTHER && writes && !isMySqlFamily() ? SqlKind.WRITE : kind;
    }
}
