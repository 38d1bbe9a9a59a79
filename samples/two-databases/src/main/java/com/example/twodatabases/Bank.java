package com.example.twodatabases;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import javax.sql.DataSource;

/** One bank's accounts, in a database of its own. */
public record Bank(DataSource dataSource) {

    void open(String owner, int balance) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement insert = connection.prepareStatement("INSERT INTO account VALUES (?, ?)")) {
            insert.setString(1, owner);
            insert.setInt(2, balance);
            insert.executeUpdate();
        }
    }

    void add(String owner, int amount) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement update = connection.prepareStatement(
                        "UPDATE account SET balance = balance + ? WHERE owner = ? AND balance + ? >= 0")) {
            update.setInt(1, amount);
            update.setString(2, owner);
            update.setInt(3, amount);
            if (update.executeUpdate() == 0) {
                throw new TransferRefusedException(owner + (amount < 0 ? " cannot pay " + -amount : " has no account"));
            }
        }
    }

    int balanceOf(String owner) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement select = connection.prepareStatement("SELECT balance FROM account WHERE owner = ?")) {
            select.setString(1, owner);
            try (ResultSet row = select.executeQuery()) {
                if (!row.next()) {
                    throw new IllegalArgumentException(owner + " has no account");
                }
                return row.getInt(1);
            }
        }
    }
}
