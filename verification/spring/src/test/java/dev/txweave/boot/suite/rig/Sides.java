package dev.txweave.boot.suite.rig;

import static org.assertj.core.api.Assertions.catchThrowable;

import org.springframework.util.ClassUtils;

/** The suite runs on stock Spring and with the starter. A test that sees a difference states both results. */
public final class Sides {
    public static final boolean STARTER = !Boolean.getBoolean("suite.stock");

    static {
        if (STARTER != ClassUtils.isPresent("dev.txweave.Transactions", null)) {
            throw new IllegalStateException("txweave must be on the class path exactly when suite.stock is not set");
        }
    }

    private Sides() {}

    public static <T> T stockOrStarter(T onStockSpring, T withTheStarter) {
        return STARTER ? withTheStarter : onStockSpring;
    }

    /** The simple name of what the work throws, or "none". Only Spring's exceptions may go by Spring's names. */
    public static String failureOf(Work work) {
        Throwable thrown = catchThrowable(work::run);
        if (thrown == null) {
            return "none";
        }
        Class<?> type = thrown.getClass();
        return type.getPackageName().equals("dev.txweave") ? type.getName() : type.getSimpleName();
    }
}
