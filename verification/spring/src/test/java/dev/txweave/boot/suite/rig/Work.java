package dev.txweave.boot.suite.rig;

/** A body for a scope. */
public interface Work {
    void run() throws Exception;

    /** Runs it where no checked exception is declared, and lets one through all the same. */
    @SuppressWarnings("unchecked")
    default <X extends Exception> void runUndeclared() throws X {
        try {
            run();
        } catch (Exception failure) {
            throw (X) failure;
        }
    }
}
