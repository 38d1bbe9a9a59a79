package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;

/** What a driver says of one kind of database that a pool leads to. */
final class Product {
    final Database database;
    final String name;
    final Dialect dialect;
    final boolean hasSavepoints;
    final boolean definitionsCommit;

    /** Learnt from the first refusal, since JDBC metadata does not say. */
    volatile boolean cannotReleaseSavepoints;

    Product(Database database, String name, DatabaseMetaData metaData) throws SQLException {
        this.database = database;
        this.name = name;
        dialect = Dialect.named(name);
        hasSavepoints = metaData.supportsSavepoints();
        definitionsCommit = metaData.dataDefinitionCausesTransactionCommit();
    }

    /** MySQL's driver calls MariaDB by its own name, and only the version tells them apart. */
    static String nameIn(DatabaseMetaData metaData) throws SQLException {
        String name = String.valueOf(metaData.getDatabaseProductName());
        return name.equals("MySQL")
                        && String.valueOf(metaData.getDatabaseProductVersion()).contains("MariaDB")
                ? "MariaDB"
                : name;
    }
}
