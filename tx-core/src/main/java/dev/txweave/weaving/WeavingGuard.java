package dev.txweave.weaving;

import dev.txweave.NotWovenException;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Catches a transactional method that runs although its class was not woven. A back end keeps a guard and calls it
 * before it hands out a connection. Applications have no need of it. Thread-safe.
 *
 * <p>A check walks the stack, which takes microseconds, so checks are rationed. A guard starts with 1,000, earns ten a
 * second, and saves up to 1,000. So it checks every call at start-up and in a quiet program, however old, and a random
 * sample in a busy one. A finding restores the full allowance.
 */
public final class WeavingGuard {
    private static final int ALLOWANCE = 1_000;
    private static final long NANOS_PER_CHECK = 100_000_000;

    /** With the allowance spent, one call in 128 reads the clock. */
    private static final int CLOCK_MASK = 127;

    // Neither is volatile: a lost update only makes or skips a check. They are written only on the way to one.
    private int allowance = ALLOWANCE;
    private long earnedUntil = System.nanoTime();

    /** Makes a guard with a full allowance. */
    public WeavingGuard() {}

    /**
     * Checks the methods on this thread's stack, if the allowance permits.
     *
     * @throws NotWovenException if an annotation makes one of them transactional, and it is neither woven nor proxied
     */
    public void check() {
        if (allowance > 0 || (ThreadLocalRandom.current().nextInt() & CLOCK_MASK) == 0) {
            checkIfAllowed();
        }
    }

    private void checkIfAllowed() {
        long since = earnedUntil;
        long earned = Math.max(0, (System.nanoTime() - since) / NANOS_PER_CHECK);
        int available = (int) Math.min(ALLOWANCE, allowance + earned);
        if (available == 0) {
            return;
        }
        earnedUntil = since + earned * NANOS_PER_CHECK;
        allowance = available - 1;
        String finding = StackCheck.findUnwoven();
        if (finding != null) {
            allowance = ALLOWANCE;
            throw new NotWovenException(finding + " It was refused a connection. " + Verification.HOW_TO_WEAVE);
        }
    }
}
