package com.example.reactive;

/** Checked, and it still rolls back: in a stream every error does. */
public final class SeatTakenException extends Exception {
    private static final long serialVersionUID = 1;

    SeatTakenException(int seat) {
        super("Seat " + seat + " is not free");
    }
}
