package com.example.orders;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.jpa.JpaTransactionManager;
import jakarta.persistence.EntityManagerFactory;
import java.io.BufferedReader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.h2.jdbcx.JdbcConnectionPool;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class CrashTest {
    private static final String COMMITTED = "The order is committed";

    /** One order rolls back. The next commits, and the process hangs before anything that follows the commit. */
    static final class Doomed {
        public static void main(String[] url) {
            JdbcConnectionPool pool = JdbcConnectionPool.create(url[0], "sa", "");
            JpaTransactionManager manager = Demo.managerOn(Demo.factoryOn(pool));
            Transactions.register(manager);
            Transactions.subscribe(OrderPlaced.class, event -> {
                System.out.println(COMMITTED);
                LockSupport.parkNanos(120_000_000_000L);
            });
            OrderService orders = new OrderService(manager.entityManager(), new Shipping(manager, pool));
            orders.addProduct("tea", 1);
            assertThrows(OrderRefusedException.class, () -> orders.place("bob", List.of(new Line("tea", 2))));
            orders.place("alice", List.of(new Line("tea", 1)));
        }
    }

    @Test
    @Timeout(120)
    void aCommittedOrderIsShippedAfterACrashAndOneThatRolledBackNeverIs(@TempDir Path folder) throws Exception {
        // By default, H2 writes a commit to its file up to half a second later.
        String url = "jdbc:h2:" + folder.resolve("orders") + ";WRITE_DELAY=0";
        killJustAfterTheCommit(url);
        assertEquals(List.of("alice FALSE"), column(url, "select customer || ' ' || shipped from PurchaseOrder"));
        assertEquals(
                column(url, "select 'order-' || id from PurchaseOrder"),
                column(url, "select task_instance from scheduled_tasks"));

        JdbcConnectionPool pool = JdbcConnectionPool.create(url, "sa", "");
        try (EntityManagerFactory factory = Demo.factoryOn(pool)) {
            JpaTransactionManager manager = Demo.managerOn(factory);
            // For every thread, since the scheduler has its own.
            try (Registration registration = Transactions.register(manager)) {
                Shipping shipping = new Shipping(manager, pool);
                shipping.start();
                shipping.finish(Duration.ofMinutes(1));
            }
        } finally {
            pool.dispose();
        }

        assertEquals(List.of("alice TRUE"), column(url, "select customer || ' ' || shipped from PurchaseOrder"));
    }

    private static void killJustAfterTheCommit(String url) throws Exception {
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        Doomed.class.getName(),
                        url)
                .redirectErrorStream(true)
                .start();
        List<String> output = new ArrayList<>();
        try (BufferedReader reader = process.inputReader()) {
            assertTrue(reader.lines().peek(output::add).anyMatch(COMMITTED::equals), () -> String.join("\n", output));
        } finally {
            process.destroyForcibly().waitFor();
        }
    }

    private static List<String> column(String url, String sql) throws SQLException {
        try (Connection connection = DriverManager.getConnection(url, "sa", "");
                ResultSet rows = connection.createStatement().executeQuery(sql)) {
            List<String> values = new ArrayList<>();
            while (rows.next()) {
                values.add(rows.getString(1));
            }
            return values;
        }
    }
}
