package dev.txweave.spring.internal.manager;

import dev.txweave.TransactionCallback;
import dev.txweave.internal.rules.FailedResults;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spring.internal.backend.Namesakes;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.TransactionSystemException;

/**
 * One call in a scope. Spring's rules judge how its body ends, and the engine hears only of the failures that roll back.
 */
public abstract class Call {
    private static final FailedResults RESULTS = new FailedResults(List.of());

    private @Nullable Object result;
    private @Nullable Throwable thrown;
    private boolean rollsBack;
    private @Nullable Status status;

    /** Runs the body, once for each attempt. */
    protected abstract @Nullable Object run(TransactionStatus status) throws Throwable;

    /** Whether a failure of the body rolls back. */
    protected abstract boolean rollsBackOn(Throwable failure, TransactionStatus status);

    /** Whether a failed future or {@code Try} counts as a failure. For a template it does not. */
    protected abstract boolean readsResult();

    /** False if Spring alone would have given the call no scope, so that none of its leniency is relied on. */
    protected boolean worksInSpring() {
        return true;
    }

    @SuppressWarnings("NullAway") // On JDK 17 it cannot read that the result of execute() may be null.
    final @Nullable Object runOn(
            Engine engine,
            TransactionDefinition springs,
            dev.txweave.TransactionDefinition definition,
            Collection<TransactionExecutionListener> listeners)
            throws Throwable {
        TransactionCallback<@Nullable Object, Throwable> attempt = ours -> {
            Status current = new Status(engine, ours, definition.isReadOnly());
            status = current;
            current.opened(springs, listeners, worksInSpring());
            attempt(current);
            current.ending(rollsBack);
            if (rollsBack && thrown != null) {
                throw thrown;
            }
            return rollsBack ? result : null;
        };
        try {
            engine.execute(definition, attempt);
        } catch (Throwable failure) {
            tellEnded(true);
            throw forCaller(engine, failure);
        }
        tellEnded(false);
        return outcome();
    }

    /** For a call inside a transaction that the engine does not own. */
    final @Nullable Object runOn(PlatformTransactionManager manager, TransactionDefinition definition)
            throws Throwable {
        TransactionStatus springs = manager.getTransaction(definition);
        attempt(springs);
        try {
            if (rollsBack) {
                manager.rollback(springs);
            } else {
                manager.commit(springs);
            }
        } catch (RuntimeException failure) {
            throw withBodysFailure(failure);
        }
        return outcome();
    }

    private void attempt(TransactionStatus current) {
        result = null;
        thrown = null;
        Throwable failure;
        try {
            result = run(current);
            failure = result != null && readsResult() ? failureIn(result) : null;
        } catch (Throwable own) {
            thrown = own;
            failure = own;
        }
        rollsBack = failure != null && rollsBackOn(failure, current);
    }

    private static @Nullable Throwable failureIn(Object result) throws ReflectiveOperationException {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    Throwable failure = RESULTS.failureIn(result);
                    return failure != null && springReads(result) ? failure : null;
                } catch (InterruptedException earlier) {
                    interrupted = true;
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** The engine knows more types, such as Kotlin's {@code Result}, whose failures commit under Spring's rules. */
    private static boolean springReads(Object result) {
        return result instanceof Future || result.getClass().getName().startsWith("io.vavr.");
    }

    private void tellEnded(boolean failed) {
        if (status != null) {
            status.ended(failed);
        }
    }

    private @Nullable Object outcome() throws Throwable {
        if (thrown != null) {
            throw bodysFailure(thrown);
        }
        return result;
    }

    @SuppressWarnings("ReferenceEquality")
    private Throwable forCaller(Engine engine, Throwable failure) {
        if (failure == thrown) {
            return bodysFailure(failure);
        }
        Throwable translated = engine.translation.of(failure);
        // The engine has kept a failure that it heard of.
        return rollsBack ? translated : withBodysFailure(translated);
    }

    private static Throwable bodysFailure(Throwable failure) {
        return failure instanceof dev.txweave.TransactionException ours ? Namesakes.inBody(ours) : failure;
    }

    private Throwable withBodysFailure(Throwable failure) {
        if (thrown != null
                && failure instanceof TransactionSystemException system
                && system.getApplicationException() == null) {
            system.initApplicationException(thrown);
        }
        Failures.suppress(failure, thrown);
        return failure;
    }
}
