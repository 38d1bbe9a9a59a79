package dev.txweave.junit;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Propagation;
import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.TransactionManager;
import dev.txweave.TransactionStatus;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.platform.commons.support.AnnotationSupport;

/** One test's transaction, and the override that leads annotated methods to its manager. */
final class TestTransaction {
    private static final String PARALLEL = "junit.jupiter.execution.parallel.enabled";

    private final TransactionManager manager;
    private final Registration override;
    private final TransactionStatus status;
    private final Thread thread = Thread.currentThread();
    private volatile boolean dynamicTestFailed;

    private TestTransaction(TransactionManager manager, Registration override, TransactionStatus status) {
        this.manager = manager;
        this.override = override;
        this.status = status;
    }

    static TestTransaction begin(TransactionManager manager, Registration override, ExtensionContext context) {
        try {
            // Never joins: a transaction that is already on the thread could commit the test's work.
            TransactionDefinition definition = TransactionDefinition.builder()
                    .name(context.getRequiredTestClass().getName() + "."
                            + context.getRequiredTestMethod().getName())
                    .propagation(Propagation.REQUIRES_NEW)
                    .build();
            return new TestTransaction(manager, override, manager.begin(definition));
        } catch (Throwable failure) {
            override.close();
            throw failure;
        }
    }

    void checkThread() {
        if (Thread.currentThread() != thread) {
            throw new IllegalTransactionStateException("The transaction of " + status.name() + " belongs to " + thread
                    + ", but JUnit moved a part of the test to " + Thread.currentThread() + ", where its writes would"
                    + " be committed. That part did not run. Use @Timeout(threadMode = SAME_THREAD), and remove any"
                    + " extension that changes threads.");
        }
    }

    /** Which dynamic tests would land on another thread is down to chance, so all are refused alike. */
    void checkSequential(ExtensionContext factory) {
        boolean parallel = factory.getConfigurationParameter(PARALLEL, Boolean::parseBoolean)
                .orElse(false);
        if (parallel && factory.getExecutionMode() == ExecutionMode.CONCURRENT) {
            throw new IllegalTransactionStateException("The dynamic tests of " + status.name() + " share its"
                    + " transaction, which belongs to one thread, but JUnit would run them concurrently. None ran. Add"
                    + " @Execution(SAME_THREAD) to the factory.");
        }
    }

    void dynamicTestFailed() {
        dynamicTestFailed = true;
    }

    void end(ExtensionContext context) {
        try (override) {
            if (dynamicTestFailed || context.getExecutionException().isPresent()) {
                manager.rollback(status);
            } else if (commits(context)) {
                manager.commit(status);
            } else {
                flushAndRollBack();
            }
        }
    }

    /** Writes that are still in memory must reach the database, or a test could pass with SQL that a commit refuses. */
    private void flushAndRollBack() {
        try {
            if (!status.isCompleted() && !status.isRollbackOnly()) {
                status.flush();
            }
        } catch (Throwable failure) {
            try {
                manager.rollback(status);
            } catch (RuntimeException secondary) {
                failure.addSuppressed(secondary);
            }
            throw failure;
        }
        manager.rollback(status);
    }

    private static boolean commits(ExtensionContext context) {
        return AnnotationSupport.isAnnotated(context.getElement(), Commit.class)
                || context.getParent().map(TestTransaction::commits).orElse(false);
    }
}
