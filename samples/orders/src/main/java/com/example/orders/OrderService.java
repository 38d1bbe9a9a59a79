package com.example.orders;

import dev.txweave.Transactional;
import dev.txweave.Transactions;
import jakarta.persistence.EntityManager;
import java.util.List;

public final class OrderService {
    private final EntityManager entityManager;
    private final Shipping shipping;

    public OrderService(EntityManager entityManager, Shipping shipping) {
        this.entityManager = entityManager;
        this.shipping = shipping;
    }

    @Transactional
    public void addProduct(String name, int stock) {
        entityManager.persist(new Product(name, stock));
    }

    /** If another order takes the same product meanwhile, its version is stale, and the method runs again. */
    @Transactional(retries = 3)
    public long place(String customer, List<Line> lines) {
        PurchaseOrder order = new PurchaseOrder(customer, lines);
        entityManager.persist(order);
        Transactions.publish(new OrderPlaced(order.id(), customer));
        shipping.request(order.id());
        for (Line line : lines) {
            product(line.product()).take(line.quantity());
        }
        return order.id();
    }

    @Transactional(readOnly = true)
    public int stockOf(String name) {
        return product(name).stock();
    }

    @Transactional(readOnly = true)
    public List<String> shippedTo() {
        return entityManager
                .createQuery("select customer from PurchaseOrder where shipped", String.class)
                .getResultList();
    }

    private Product product(String name) {
        Product product = entityManager.find(Product.class, name);
        if (product == null) {
            throw new OrderRefusedException("there is no " + name);
        }
        return product;
    }
}
