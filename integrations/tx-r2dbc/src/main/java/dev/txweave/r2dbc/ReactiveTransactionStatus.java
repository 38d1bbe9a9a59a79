package dev.txweave.r2dbc;

import dev.txweave.AfterCommitException;
import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Isolation;
import dev.txweave.TransactionOutcome;
import dev.txweave.UnexpectedRollbackException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.reactivestreams.Publisher;

/**
 * One scope of a reactive manager, and through it the physical transaction that it runs in. Any thread may use it.
 * Methods that change anything throw {@link IllegalTransactionStateException} after the scope has ended, except that
 * the transaction's own callbacks may still use it.
 *
 * <p>Callbacks run one after another, in the order of their registration. Each is subscribed to, and its values are
 * ignored. Those of a NESTED scope that was rolled back hear of a rollback.
 */
public sealed interface ReactiveTransactionStatus permits Scope {

    /** {@return the scope's name: its method's class and name, or its definition's} */
    String name();

    /** {@return the scope's labels} */
    List<String> labels();

    /** {@return whether the transaction is read-only, which the scope that began it decided} */
    boolean isReadOnly();

    /** {@return the isolation level that the scope which began the transaction asked for} */
    Isolation isolation();

    /** {@return the time left before the transaction times out, never negative; empty if it has no timeout} */
    Optional<Duration> remainingTime();

    /** {@return whether the scope has a physical transaction, and that has not ended} */
    boolean isActive();

    /** {@return whether this scope began its physical transaction} */
    boolean isNewTransaction();

    /** {@return whether this is a NESTED scope behind a savepoint} */
    boolean hasSavepoint();

    /** {@return whether the scope has ended} */
    boolean isCompleted();

    /** {@return whether the scope will roll back: it was asked to, or its transaction is doomed or out of time} */
    boolean isRollbackOnly();

    /**
     * Asks for a rollback with no error. A scope that began its transaction, or a NESTED one, then rolls back quietly
     * when it ends, and still emits its values. A joined scope dooms the transaction, whose owner signals
     * {@link UnexpectedRollbackException}.
     */
    void setRollbackOnly();

    /**
     * Runs an action inside the transaction, just before it commits.
     *
     * @param action what to run; an error rolls back
     */
    void beforeCommit(Supplier<? extends Publisher<?>> action);

    /**
     * Runs an action once the transaction has committed, also if its subscriber has cancelled meanwhile.
     *
     * @param action what to run, in a scope with no transaction; an error arrives in an {@link AfterCommitException}
     */
    void afterCommit(Supplier<? extends Publisher<?>> action);

    /**
     * Runs an action when the transaction has ended, if this work was rolled back. An unknown outcome does not run it.
     *
     * @param action what to run, in a scope with no transaction; an error is logged
     */
    void afterRollback(Supplier<? extends Publisher<?>> action);

    /**
     * Runs an action when the transaction has ended, whatever its outcome.
     *
     * @param action what to run, in a scope with no transaction; an error is logged
     */
    void afterCompletion(Function<? super TransactionOutcome, ? extends Publisher<?>> action);
}
