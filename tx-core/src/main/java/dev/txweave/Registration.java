package dev.txweave;

/** A manager, an override or a subscription that lasts until it is closed. */
public final class Registration implements AutoCloseable {
    private final Runnable undo;
    private boolean closed;

    Registration(Runnable undo) {
        this.undo = undo;
    }

    /** Undoes the registration. Closing it again does nothing. */
    @Override
    public synchronized void close() {
        if (!closed) {
            undo.run();
            closed = true;
        }
    }
}
