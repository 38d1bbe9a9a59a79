package com.example.seats.jdbc;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.example.seats.BoxOffice;
import dev.txweave.Registration;
import dev.txweave.Transactional;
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

class JdbcBoxOfficeTest {
    private final JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:" + UUID.randomUUID(), "sa", "");
    private final JdbcTransactionManager manager =
            JdbcTransactionManager.builder(pool).refuseWritesOutsideScopes(true).build();
    private final BoxOffice boxOffice = new JdbcBoxOffice(manager.dataSource());
    private Registration registration;

    @BeforeEach
    void open() throws SQLException {
        registration = Transactions.override(manager);
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement()) {
            statement.execute("create table booking (seat varchar(20) primary key)");
        }
    }

    @AfterEach
    void close() {
        registration.close();
        pool.dispose();
    }

    @Test
    void mainAndTestClassesAreWoven() {
        assertEquals(2, Weaving.verify("com.example.seats").size());
    }

    @Test
    void takenSeatUndoesTheWholeBooking() throws SQLException {
        boxOffice.book("A1", "A2");

        assertThrows(SQLIntegrityConstraintViolationException.class, () -> boxOffice.book("A3", "A2"));

        assertEquals("A1 A2", bookedSeats());
    }

    @Test
    void bookingsJoinTheTransactionOfAnAnnotatedTestHelper() throws SQLException {
        bookOneByOne("A1", "A2");

        assertThrows(SQLIntegrityConstraintViolationException.class, () -> bookOneByOne("A3", "A2"));

        assertEquals("A1 A2", bookedSeats());
    }

    @Transactional
    private void bookOneByOne(String first, String second) throws SQLException {
        boxOffice.book(first);
        boxOffice.book(second);
    }

    private String bookedSeats() throws SQLException {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery("select listagg(seat, ' ') within group (order by seat) from booking")) {
            rows.next();
            return rows.getString(1);
        }
    }
}
