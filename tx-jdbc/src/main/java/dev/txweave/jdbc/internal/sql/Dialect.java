package dev.txweave.jdbc.internal.sql;

/** A database's way of reading SQL text. */
public enum Dialect {
    H2,
    POSTGRESQL,
    MARIADB,
    MYSQL,
    SQLITE,
    DERBY,
    HSQLDB,
    DB2,
    SQL_SERVER,
    ORACLE,
    /** Any unknown database, PostgreSQL's forks under other names included. */
    STANDARD;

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

    /** The weightiest kind among the statements in the text. */
    public <X extends Exception> SqlKind classify(String sql, Settings<X> settings) throws X {
        return SqlKind.of(sql, this);
    }

    boolean isMySqlFamily() {
        return this == MARIADB || this == MYSQL;
    }
}
