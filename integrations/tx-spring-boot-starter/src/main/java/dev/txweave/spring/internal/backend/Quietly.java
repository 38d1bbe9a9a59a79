package dev.txweave.spring.internal.backend;

import org.slf4j.LoggerFactory;

/** Runs a step whose failure cannot change the outcome, and must not keep the next step from running. */
public final class Quietly {
    private Quietly() {}

    /** A step. */
    public interface Step {
        void run() throws Exception;
    }

    public static void run(String what, Step step) {
        try {
            step.run();
        } catch (Throwable failure) {
            LoggerFactory.getLogger("dev.txweave").error("{} failed. The outcome is not affected.", what, failure);
        }
    }
}
