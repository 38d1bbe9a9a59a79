package com.example.bank;

/** Unchecked, so it rolls the transfer back. */
public final class TransferRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TransferRefusedException(String message) {
        super(message);
    }
}
