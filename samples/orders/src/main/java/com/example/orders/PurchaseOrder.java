package com.example.orders;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;

@Entity
public class PurchaseOrder {
    @Id
    @GeneratedValue
    private Long id;

    private String customer;
    private boolean shipped;

    @ElementCollection
    private List<Line> lines = new ArrayList<>();

    protected PurchaseOrder() {}

    PurchaseOrder(String customer, List<Line> lines) {
        this.customer = customer;
        this.lines.addAll(lines);
    }

    void ship() {
        shipped = true;
    }

    long id() {
        return id;
    }
}
