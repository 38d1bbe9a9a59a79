package com.example.orders;

import jakarta.persistence.Embeddable;

@Embeddable
public record Line(String product, int quantity) {
    public Line {
        if (quantity <= 0) {
            throw new IllegalArgumentException("A quantity must be positive, not " + quantity);
        }
    }
}
