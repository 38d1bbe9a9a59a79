package com.example.tags;

import dev.txweave.Transactional;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import javax.sql.DataSource;

public final class Tags {
    private final DataSource dataSource;

    public Tags(DataSource dataSource) {
        this.dataSource = dataSource;
    }

    /** Replaces all the tags, or keeps the old ones if a new one is given twice. */
    @Transactional
    public void replaceWith(String... names) throws SQLException {
        try (Connection connection = dataSource.getConnection();
                Statement delete = connection.createStatement();
                PreparedStatement insert = connection.prepareStatement("insert into tag values (?)")) {
            delete.executeUpdate("delete from tag");
            for (String name : names) {
                insert.setString(1, name);
                insert.executeUpdate();
            }
        }
    }
}
