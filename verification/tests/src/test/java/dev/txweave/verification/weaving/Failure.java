package dev.txweave.verification.weaving;

/** What a method under test throws once it has written its row. */
public final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;
}
