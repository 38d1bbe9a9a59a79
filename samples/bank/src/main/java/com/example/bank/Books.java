package com.example.bank;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;

/** The tables, seen from outside every transaction: only what is committed shows. */
final class Books {
    private final DataSource pool;

    Books(DataSource pool) throws SQLException {
        this.pool = pool;
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("create table account (owner varchar(20) primary key, balance int not null)");
            statement.execute("create table audit (id int generated always as identity, entry varchar(100))");
            statement.execute("insert into account values ('alice', 100), ('bob', 0), ('carol', 0)");
        }
    }

    List<String> balances() throws SQLException {
        return query("select owner || '=' || balance from account order by owner");
    }

    List<String> auditTrail() throws SQLException {
        return query("select entry from audit order by id");
    }

    private List<String> query(String sql) throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows = statement.executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
