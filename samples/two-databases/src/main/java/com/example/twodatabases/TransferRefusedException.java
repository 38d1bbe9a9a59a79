package com.example.twodatabases;

public final class TransferRefusedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    TransferRefusedException(String reason) {
        super(reason);
    }
}
