package com.example.orders;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;

@Entity
public class Product {
    @Id
    private String name;

    private int stock;

    @Version
    private int version;

    protected Product() {}

    Product(String name, int stock) {
        this.name = name;
        this.stock = stock;
    }

    int stock() {
        return stock;
    }

    void take(int quantity) {
        if (quantity > stock) {
            throw new OrderRefusedException("only " + stock + " of " + name + " in stock");
        }
        stock -= quantity;
    }
}
