package com.example.orders;

public final class OrderRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    OrderRefusedException(String reason) {
        super(reason);
    }
}
