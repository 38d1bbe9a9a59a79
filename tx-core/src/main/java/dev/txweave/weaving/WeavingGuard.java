package dev.txweave.weaving;

import dev.txweave.NotWovenException;
import dev.txweave.Transactions;
import java.lang.StackWalker.StackFrame;
import java.util.List;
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
        if (mayCheck()) {
            checkStack();
        }
    }

    private void checkStack() {
        List<StackFrame> frames = StackCheck.frames();
        String finding = StackCheck.findUnwoven(frames);
        if (finding != null) {
            allowance = ALLOWANCE;
            throw new NotWovenException(finding + " It was refused a connection. " + Verification.HOW_TO_WEAVE);
        }
        Unhonoured.lookAround(frames);
        if (Unhonoured.isInSight() || StackCheck.hasProxy(frames)) {
            Unhonoured.warn(frames, Transactions.isActive());
        }
    }

    /**
     * Checks the stack before a write that is in no transaction of the back end's, for another framework's annotation
     * and for ours on a method that no woven class implements. Wherever Spring's or javax's annotation is on the class
     * path, no write that commits alone is passed over. The rest are checked as the allowance permits.
     *
     * @param commitsAlone false if the caller has begun a transaction on the connection, which only earns a warning
     * @param certain false for a statement that may only read, such as a call of a procedure
     * @throws NotWovenException if such an annotation asks for a transaction, and no framework has opened one
     */
    public void checkWrite(boolean commitsAlone, boolean certain) {
        if (!(commitsAlone && Unhonoured.isInSight()) && !mayCheck()) {
            return;
        }
        List<StackFrame> frames = StackCheck.frames();
        Unhonoured.lookAround(frames);
        if (!commitsAlone) {
            Unhonoured.warn(frames, true);
            return;
        }
        try {
            Unhonoured.refuse(frames, certain);
        } catch (NotWovenException refused) {
            allowance = ALLOWANCE;
            throw refused;
        }
    }

    private boolean mayCheck() {
        return (allowance > 0 || (ThreadLocalRandom.current().nextInt() & CLOCK_MASK) == 0) && spendAllowance();
    }

    private boolean spendAllowance() {
        long since = earnedUntil;
        long earned = Math.max(0, (System.nanoTime() - since) / NANOS_PER_CHECK);
        int available = (int) Math.min(ALLOWANCE, allowance + earned);
        if (available == 0) {
            return false;
        }
        earnedUntil = since + earned * NANOS_PER_CHECK;
        allowance = available - 1;
        return true;
    }
}
