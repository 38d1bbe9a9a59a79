package com.example.seats.jdbc;

import com.example.seats.BoxOffice;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import javax.sql.DataSource;

public final class JdbcBoxOffice implements BoxOffice {
    private final DataSource dataSource;

    public JdbcBoxOffice(DataSource dataSource) {
        this.dataSource = dataSource;
    }

    @Override
    public void book(String... seats) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                PreparedStatement insert = connection.prepareStatement("insert into booking values (?)")) {
            for (String seat : seats) {
                insert.setString(1, seat);
                insert.executeUpdate();
            }
        }
    }
}
