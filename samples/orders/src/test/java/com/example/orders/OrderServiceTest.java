package com.example.orders;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jpa.JpaTransactionManager;
import dev.txweave.weaving.Weaving;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.h2.jdbcx.JdbcConnectionPool;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OrderServiceTest {
    private final JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:test", "sa", "");
    private final EntityManagerFactory factory = Demo.factoryOn(pool);
    private final JpaTransactionManager manager = Demo.managerOn(factory);
    private final Registration registration = Transactions.override(manager);
    private final Shipping shipping = new Shipping(manager, pool);
    private final OrderService orders = new OrderService(manager.entityManager(), shipping);

    /** Each event's customer, with the number of orders that another connection could see at that moment. */
    private final List<String> mails = new ArrayList<>();

    private final Registration subscription =
            Transactions.subscribe(OrderPlaced.class, event -> mails.add(event.customer() + " " + committedOrders()));

    @BeforeEach
    void fillTheShelves() {
        orders.addProduct("tea", 10);
        orders.addProduct("teapot", 1);
    }

    @AfterEach
    void close() {
        subscription.close();
        registration.close();
        factory.close();
        pool.dispose();
    }

    @Test
    void everyAnnotatedMethodIsWoven() {
        assertEquals(6, Weaving.verify("com.example.orders").size());
    }

    @Test
    void theEventFollowsTheCommit() {
        orders.place("alice", List.of(new Line("tea", 2), new Line("teapot", 1)));

        assertEquals(List.of("alice 1"), mails);
        assertEquals(8, orders.stockOf("tea"));
        assertEquals(0, orders.stockOf("teapot"));
    }

    @Test
    void aRefusedOrderLeavesNothingAndSendsNothing() {
        assertThrows(
                OrderRefusedException.class,
                () -> orders.place("bob", List.of(new Line("tea", 3), new Line("teapot", 2))));

        assertEquals(List.of(), mails);
        assertEquals(0, committedOrders());
        assertEquals(10, orders.stockOf("tea"));
    }

    @Test
    void theWaitForATaskThatNeverRunsHasAnEnd() {
        orders.place("alice", List.of(new Line("tea", 1)));

        assertThrows(IllegalStateException.class, () -> shipping.finish(Duration.ofMillis(100)));

        assertEquals(List.of(), orders.shippedTo());
    }

    private int committedOrders() {
        try (Connection connection = pool.getConnection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery("SELECT COUNT(*) FROM PurchaseOrder")) {
            row.next();
            return row.getInt(1);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
