package dev.txweave.r2dbc;

/** Something that needs a transaction's connection to itself. */
interface Turn {

    /** It has the connection, until it calls {@link Turns#finished}. */
    void start();

    /** It has lost its place in the queue, and will not be started. */
    default void refuse(Throwable reason) {}

    /**
     * Something waits behind it while it has the connection. Called any number of times.
     *
     * @param byTheEnd whether that is the end of a scope, which nothing of the application's may hold up
     */
    default void hurry(boolean byTheEnd) {}
}
