package com.example.twodatabases;

import io.agroal.api.AgroalDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.h2.jdbcx.JdbcDataSource;
import org.jboss.tm.XAResourceRecoveryRegistry;

final class XaDatabases {

    private XaDatabases() {}

    /** An empty in-memory database, which lasts until its pool is closed. */
    static AgroalDataSource create(XAResourceRecoveryRegistry recovery, String name) throws SQLException {
        AgroalDataSource database = Narayana.xaPool(recovery, JdbcDataSource.class, "jdbc:h2:mem:" + name);
        try (Connection connection = database.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("CREATE TABLE account (owner VARCHAR(40) PRIMARY KEY, balance INT NOT NULL)");
        }
        return database;
    }
}
