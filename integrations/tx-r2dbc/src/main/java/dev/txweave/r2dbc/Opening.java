package dev.txweave.r2dbc;

import dev.txweave.internal.rules.Failures;
import io.r2dbc.spi.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.util.context.Context;

/**
 * Borrows a transaction's connection and begins on it, for all who ask meanwhile. Their cancels do not reach the pool: a
 * connection that comes too late is handed straight back. If it fails, the next to ask starts another.
 */
final class Opening implements CoreSubscriber<Connection>, Turn {
    private final Transaction transaction;
    private final Context context;
    private final List<Request> requests = new ArrayList<>(1);
    private boolean waitingForPool = true;
    private @Nullable Disposable timer;
    private volatile @Nullable Connection borrowed;

    private static final class Request extends Outlet<Connection> {
        final Scope scope;

        Request(CoreSubscriber<? super Connection> subscriber, Scope scope) {
            super(subscriber);
            this.scope = scope;
        }

        void grant(Session session) {
            endWith(new TransactionConnection(scope, session));
        }
    }

    private Opening(Transaction transaction, Context context) {
        this.transaction = transaction;
        this.context = context;
    }

    /** Gives the subscriber a handle on the connection of the scope's transaction. */
    static void connect(Scope scope, CoreSubscriber<? super Connection> subscriber, Context context) {
        Transaction transaction = scope.transaction;
        Request request = new Request(subscriber, scope);
        subscriber.onSubscribe(request);
        if (request.isCancelled()) {
            return;
        }
        Scope ended;
        Session open = null;
        Opening started = null;
        synchronized (transaction) {
            ended = scope.findEnded();
            if (ended == null && transaction.opening == null) {
                open = transaction.session;
                if (open == null) {
                    started = new Opening(transaction, context);
                    transaction.opening = started;
                }
            }
            if (ended == null && transaction.opening != null) {
                transaction.opening.requests.add(request);
            }
        }
        if (ended != null) {
            request.fail(Refusals.outlived("A request for a connection", ended));
        } else if (open != null) {
            request.grant(open);
        } else if (started != null) {
            started.borrow();
        }
    }

    private void borrow() {
        try {
            transaction.engine.pool.create().subscribe(this);
        } catch (Throwable thrown) {
            onError(thrown);
        }
        if (borrowed != null) {
            return;
        }
        synchronized (transaction) {
            if (waitingForPool) {
                timer = Timers.after(
                        transaction.engine.maxWaitNanos,
                        () -> onError(new TimeoutException("the pool gave none within " + transaction.engine.maxWait()
                                + ". A REQUIRES_NEW scope needs a second connection, so enlarge the pool, or run fewer"
                                + " transactions at once")));
            }
        }
    }

    /** A factory that routes reads its key from the subscriber's context. */
    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription loan) {
        loan.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(Connection connection) {
        borrowed = connection;
        Session session;
        try {
            session = new Session(transaction, connection, transaction.engine.databaseOf(connection));
        } catch (Throwable unfit) {
            Discarding.discard(connection, transaction, () -> onError(unfit));
            return;
        }
        boolean wanted;
        synchronized (transaction) {
            wanted = waitingForPool
                    && !transaction.root.closed
                    && transaction.turns().seize(this);
            if (wanted) {
                waitingForPool = false;
                transaction.session = session;
            }
        }
        if (wanted) {
            Timers.stop(timer);
            start();
        } else {
            Discarding.handBack(
                    connection,
                    transaction,
                    () -> onError(Refusals.outlived("A request for a connection", transaction)));
        }
    }

    @Override
    public void onComplete() {
        if (borrowed == null) {
            onError(new IllegalStateException("the pool completed without giving a connection"));
        }
    }

    @Override
    public void onError(Throwable failure) {
        synchronized (transaction) {
            if (!waitingForPool) {
                return;
            }
            waitingForPool = false;
            transaction.opening = null;
        }
        Timers.stop(timer);
        refuseAll(failure);
    }

    @Override
    public void start() {
        Session session = Objects.requireNonNull(transaction.session);
        session.begin(failure -> {
            if (failure == null) {
                begun(session);
                return;
            }
            session.release(() -> {
                synchronized (transaction) {
                    transaction.session = null;
                    transaction.opening = null;
                }
                transaction.turns().finished(this);
                refuseAll(failure);
            });
        });
    }

    private void begun(Session session) {
        synchronized (transaction) {
            transaction.opening = null;
        }
        transaction.turns().finished(this);
        for (int i = 0; i < requests.size(); i++) {
            requests.get(i).grant(session);
        }
    }

    private void refuseAll(Throwable failure) {
        for (Request request : requests) {
            request.fail(
                    failure instanceof Exception exception
                            ? Failures.cannotBegin(transaction.name(), exception)
                            : failure);
        }
    }
}
