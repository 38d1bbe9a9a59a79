package dev.txweave;

import dev.txweave.internal.engine.Manager;
import dev.txweave.internal.engine.ManualScopes;
import dev.txweave.internal.engine.Scope;
import dev.txweave.internal.engine.ScopeEnding;
import dev.txweave.internal.engine.ScopeOpening;
import dev.txweave.internal.engine.ScopeStack;
import dev.txweave.internal.observing.Observers;
import dev.txweave.internal.rules.Backoff;
import dev.txweave.internal.rules.FailedResults;
import dev.txweave.internal.rules.ManagerOptions;
import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.TransactionBackend;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Runs transactions on one resource. It is thread-safe, and each of its transactions belongs to the thread that began
 * it. Managers do not see each other's transactions.
 *
 * <p>Applications use a ready-made subclass such as {@code JdbcTransactionManager}. A new back end extends this class
 * to pass in its {@link TransactionBackend}.
 */
public abstract class TransactionManager {
    final Manager inEngine;

    /**
     * Puts the engine on top of a back end.
     *
     * @param backend the source of physical transactions
     * @param options read once, now
     * @throws IllegalArgumentException if an option is invalid
     */
    protected TransactionManager(TransactionBackend backend, Builder<?> options) {
        inEngine = new Manager(Objects.requireNonNull(backend, "backend"), options.freeze(), options.observers(false));
    }

    /**
     * Runs work in a scope. It commits on a normal return, and rolls back on any exception, checked ones included,
     * whatever the definition's rollback rules say. It also rolls back if the result is a failure, such as a failed
     * future, and still returns that result.
     *
     * @param <T> the result
     * @param <X> the work's checked exception
     * @param definition the scope's settings
     * @param work what to run
     * @return the work's result
     * @throws X the very exception that the work threw
     * @throws TransactionException if the scope cannot begin, or cannot end as the work asked
     */
    public final <T extends @Nullable Object, X extends Throwable> T execute(
            TransactionDefinition definition, TransactionCallback<T, X> work) throws X {
        Objects.requireNonNull(work, "work");
        Scope scope = ScopeOpening.open(ScopeStack.ofThread(), inEngine, definition, null);
        while (true) {
            T result;
            try {
                result = work.call(TransactionStatus.of(scope));
            } catch (Throwable failure) {
                if (ScopeEnding.afterThrow(scope, failure)) {
                    continue;
                }
                throw failure;
            }
            if (!ScopeEnding.afterReturn(scope, result)) {
                return result;
            }
        }
    }

    /**
     * Runs work that has no result, as {@link #execute} does.
     *
     * @param <X> the work's checked exception
     * @param definition the scope's settings
     * @param work what to run
     * @throws X the very exception that the work threw
     * @throws TransactionException if the scope cannot begin, or cannot end as the work asked
     */
    public final <X extends Throwable> void run(TransactionDefinition definition, TransactionAction<X> work) throws X {
        Objects.requireNonNull(work, "work");
        this.<@Nullable Void, X>execute(definition, status -> {
            work.run(status);
            return null;
        });
    }

    /**
     * Opens a scope by hand. The same thread must end it with {@link #commit} or {@link #rollback}, innermost first.
     *
     * @param definition the scope's settings, with no retries, since there is no body to run again
     * @return the scope's status
     * @throws TransactionException if the scope cannot begin
     */
    public final TransactionStatus begin(TransactionDefinition definition) {
        return TransactionStatus.of(ManualScopes.begin(inEngine, definition));
    }

    /**
     * Ends a scope from {@link #begin} as a normal return would. The scope is over even if the commit fails.
     *
     * @param status the scope
     * @throws IllegalTransactionStateException if the scope has already ended or is not the caller's to end, which
     *     changes nothing; or if inner scopes are still open, which rolls back them and it
     * @throws TransactionException if the work was not committed as asked, or an after-commit callback failed
     */
    public final void commit(TransactionStatus status) {
        ManualScopes.end(inEngine, status.openScope("commit"), false);
    }

    /**
     * Ends a scope from {@link #begin} as an exception would. A scope that joined a transaction dooms it.
     *
     * @param status the scope
     * @throws IllegalTransactionStateException as {@link #commit} does
     * @throws TransactionSystemException if the rollback failed; nothing is committed
     */
    public final void rollback(TransactionStatus status) {
        ManualScopes.end(inEngine, status.openScope("rollback"), true);
    }

    /** {@return this manager's innermost scope on this thread, whatever other managers have opened since} */
    public final Optional<TransactionStatus> currentStatus() {
        Scope scope = ScopeStack.innermostOf(inEngine);
        return scope == null ? Optional.empty() : Optional.of(TransactionStatus.of(scope));
    }

    /**
     * Checks that work done through a data source is part of this manager's transactions. A manager that has no data
     * source of its own cannot tell, and accepts any.
     *
     * @param dataSource the manager's own, or a wrapper that unwraps to it
     * @throws IllegalArgumentException if it is any other, such as the pool itself
     */
    public final void checkDataSource(DataSource dataSource) {
        Objects.requireNonNull(dataSource, "dataSource");
        DataSource own = ownDataSource();
        SQLException cannotUnwrap = null;
        try {
            if (own == null
                    || own.equals(dataSource)
                    || (dataSource.isWrapperFor(own.getClass()) && own.equals(dataSource.unwrap(own.getClass())))) {
                return;
            }
        } catch (SQLException failure) {
            cannotUnwrap = failure;
        }
        throw new IllegalArgumentException(
                "The given " + dataSource.getClass().getName() + " is not this manager's data source, so its SQL would"
                        + " run outside the manager's transactions. Use manager.dataSource(), or a wrapper whose"
                        + " unwrap() leads to it.",
                cannotUnwrap);
    }

    /** {@return the one data source whose work is part of this manager's transactions; null, the default, if none} */
    protected @Nullable DataSource ownDataSource() {
        return null;
    }

    /** {@return the physical transaction that this manager is running on this thread, or null if there is none} */
    protected final @Nullable BackendTransaction currentTransaction() {
        Scope scope = ScopeStack.innermostOf(inEngine);
        return scope == null || !scope.transaction().isActive()
                ? null
                : scope.transaction().backend();
    }

    /**
     * The options that every manager has. They are checked when the manager is built. Not thread-safe.
     *
     * @param <B> the concrete builder
     */
    public abstract static class Builder<B extends Builder<B>> {
        private @Nullable Duration defaultTimeout;
        private RollbackPolicy rollbackPolicy = RollbackPolicy.UNCHECKED_AND_SQL;
        private boolean nestedAllowed = true;
        private boolean validateOnJoin;
        private boolean failEarlyOnRollbackOnly;
        private boolean rollbackOnJoinedFailure = true;
        private Duration firstBackoff = Duration.ofMillis(10);
        private Duration maxBackoff = Duration.ofSeconds(1);
        private final List<TransactionListener> listeners = new ArrayList<>();
        private final List<FailedResults.Reader<?>> resultTypes = new ArrayList<>();

        /** Starts from the defaults. */
        protected Builder() {}

        /** {@return this builder, as its concrete type} */
        protected abstract B self();

        /**
         * Sets the timeout of transactions that have none of their own.
         *
         * @param timeout positive; none by default
         * @return this builder
         */
        public final B defaultTimeout(Duration timeout) {
            defaultTimeout = Objects.requireNonNull(timeout, "timeout");
            return self();
        }

        /**
         * Sets which exceptions roll back an annotated method when none of its rules matches.
         *
         * @param policy {@link RollbackPolicy#UNCHECKED_AND_SQL} by default
         * @return this builder
         */
        public final B rollbackPolicy(RollbackPolicy policy) {
            rollbackPolicy = Objects.requireNonNull(policy, "policy");
            return self();
        }

        /**
         * Sets whether NESTED scopes and manual savepoints may be used inside a transaction.
         *
         * @param allowed true by default; if false they throw {@link NestedTransactionNotSupportedException}
         * @return this builder
         */
        public final B nestedAllowed(boolean allowed) {
            nestedAllowed = allowed;
            return self();
        }

        /**
         * Sets whether a scope is refused when it would join a transaction with another isolation level than the one
         * that it names, or a read-only one although it is not read-only itself.
         *
         * @param validate false by default: the scope runs with the transaction's settings
         * @return this builder
         */
        public final B validateOnJoin(boolean validate) {
            validateOnJoin = validate;
            return self();
        }

        /**
         * Sets whether a joined scope that returns in a doomed transaction throws {@link UnexpectedRollbackException}.
         *
         * @param failEarly false by default: only the scope that began the transaction throws
         * @return this builder
         */
        public final B failEarlyOnRollbackOnly(boolean failEarly) {
            failEarlyOnRollbackOnly = failEarly;
            return self();
        }

        /**
         * Sets whether an exception that rolls back a joined scope dooms the whole transaction.
         *
         * @param rollback true by default; if false, an outer scope that catches the exception can commit, and the
         *     failed scope's work is committed with it
         * @return this builder
         */
        public final B rollbackOnJoinedFailure(boolean rollback) {
            rollbackOnJoinedFailure = rollback;
            return self();
        }

        /**
         * Sets the pause before a retry. Its bound doubles with each attempt, and the pause is a random time between
         * half the bound and all of it.
         *
         * @param first the bound before the first retry; 10 ms by default
         * @param max the largest bound; 1 s by default
         * @return this builder
         */
        public final B retryBackoff(Duration first, Duration max) {
            firstBackoff = Objects.requireNonNull(first, "first");
            maxBackoff = Objects.requireNonNull(max, "max");
            return self();
        }

        /**
         * Adds a listener.
         *
         * @param listener told of every physical transaction that the manager begins
         * @return this builder
         */
        public final B listener(TransactionListener listener) {
            listeners.add(Objects.requireNonNull(listener, "listener"));
            return self();
        }

        /**
         * Adds a type of result that can carry a failure. When a scope returns one that does, the failure goes through
         * the rollback rules and the result is returned unchanged. Futures and Vavr's {@code Try} are known already.
         * The first type added that fits a result decides.
         *
         * @param <R> the type of result
         * @param type its class, which covers subclasses
         * @param failureOf gives the failure in a result, or null for a success; it must not block
         * @return this builder
         */
        public final <R> B resultType(Class<R> type, Function<? super R, ? extends @Nullable Throwable> failureOf) {
            resultTypes.add(new FailedResults.Reader<>(type, failureOf));
            return self();
        }

        final ManagerOptions freeze() {
            return new ManagerOptions(
                    defaultTimeout,
                    rollbackPolicy,
                    nestedAllowed,
                    validateOnJoin,
                    failEarlyOnRollbackOnly,
                    rollbackOnJoinedFailure,
                    new Backoff(firstBackoff, maxBackoff),
                    new FailedResults(resultTypes));
        }

        final Observers observers(boolean reactive) {
            return listeners.isEmpty()
                    ? Observers.FLIGHT_RECORDER_ALONE
                    : Observers.of(listeners, observation -> new TransactionReport(observation, reactive));
        }
    }
}
