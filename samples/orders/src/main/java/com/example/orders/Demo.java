package com.example.orders;

import dev.txweave.Transactions;
import dev.txweave.jpa.JpaTransactionManager;
import dev.txweave.weaving.Weaving;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceConfiguration;
import java.time.Duration;
import java.util.List;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcConnectionPool;

public final class Demo {

    private Demo() {}

    public static void main(String[] args) throws InterruptedException {
        Weaving.verify("com.example.orders");
        JdbcConnectionPool pool = JdbcConnectionPool.create("jdbc:h2:mem:orders", "sa", "");
        try (EntityManagerFactory factory = factoryOn(pool)) {
            JpaTransactionManager manager = managerOn(factory);
            Transactions.register(manager);
            Transactions.subscribe(
                    OrderPlaced.class,
                    event -> System.out.println(
                            "Mail to " + event.customer() + ": order " + event.orderId() + " is confirmed"));
            Shipping shipping = new Shipping(manager, pool);
            shipping.start();
            OrderService orders = new OrderService(manager.entityManager(), shipping);
            show(orders);
            shipping.finish(Duration.ofMinutes(1));
            System.out.println("\n3. A stored task has shipped the order that committed: " + orders.shippedTo());
        } finally {
            pool.dispose();
        }
    }

    static JpaTransactionManager managerOn(EntityManagerFactory factory) {
        return JpaTransactionManager.builder(factory)
                .refuseWritesOutsideScopes(true)
                .build();
    }

    static EntityManagerFactory factoryOn(DataSource pool) {
        return new PersistenceConfiguration("orders")
                .managedClass(Product.class)
                .managedClass(PurchaseOrder.class)
                .property("jakarta.persistence.nonJtaDataSource", pool)
                .property(PersistenceConfiguration.SCHEMAGEN_DATABASE_ACTION, "update")
                .createEntityManagerFactory();
    }

    private static void show(OrderService orders) {
        orders.addProduct("tea", 10);
        orders.addProduct("teapot", 1);
        printStock(orders);

        System.out.println("\n1. An order commits, and then its mail goes out");
        orders.place("alice", List.of(new Line("tea", 2), new Line("teapot", 1)));
        printStock(orders);

        System.out.println("\n2. An order rolls back at its second line, and no mail goes out");
        try {
            orders.place("bob", List.of(new Line("tea", 3), new Line("teapot", 1)));
        } catch (OrderRefusedException refusal) {
            System.out.println("Refused: " + refusal.getMessage());
        }
        printStock(orders);
    }

    private static void printStock(OrderService orders) {
        System.out.println("Stock: tea " + orders.stockOf("tea") + ", teapot " + orders.stockOf("teapot"));
    }
}
