package dev.txweave.jdbc.internal;

import org.jspecify.annotations.Nullable;

/** The kinds of database whose quirks are known. */
enum Product {
    H2,
    POSTGRESQL,
    /** MySQL too. */
    MARIADB,
    SQLITE,
    OTHER;

    static Product named(@Nullable String productName) {
        return switch (String.valueOf(productName)) {
            case "H2" -> H2;
            case "PostgreSQL" -> POSTGRESQL;
            case "MariaDB", "MySQL" -> MARIADB;
            case "SQLite" -> SQLITE;
            default -> OTHER;
        };
    }
}
