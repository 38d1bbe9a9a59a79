package com.example.tags;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.weaving.Weaving;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.util.UUID;
import org.h2.jdbcx.JdbcConnectionPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class TagsTest {
    private final JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:" + UUID.randomUUID(), "sa", "");
    private final JdbcTransactionManager manager =
            JdbcTransactionManager.builder(pool).refuseWritesOutsideScopes(true).build();
    private final Tags tags = new Tags(manager.dataSource());
    private Registration registration;

    @BeforeEach
    void open() throws SQLException {
        registration = Transactions.override(manager);
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("create table tag (name varchar(20) primary key)");
        }
    }

    @AfterEach
    void close() {
        registration.close();
        pool.dispose();
    }

    /** Make this call at start-up too: it fails if the JVM was started without the agent. */
    @Test
    void agentHasWovenTheAnnotatedMethod() {
        assertEquals(1, Weaving.verify("com.example.tags").size());
    }

    @Test
    void failedReplacementKeepsTheOldTags() throws SQLException {
        tags.replaceWith("blue", "red");

        assertThrows(SQLIntegrityConstraintViolationException.class, () -> tags.replaceWith("green", "green"));

        assertEquals("blue red", storedTags());
    }

    private String storedTags() throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery("select listagg(name, ' ') within group (order by name) from tag")) {
            rows.next();
            return rows.getString(1);
        }
    }
}
