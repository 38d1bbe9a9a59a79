package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;
import reactor.util.context.Context;

/**
 * Borrows a connection outside any transaction, and keeps two signals from r2dbc-pool. That borrows anew at each request.
 * It also takes a connection back at the cancel with which {@code next()} or {@code awaitFirst()} accepts it, and would
 * then lend it to a transaction as well.
 */
final class OutsideLoan implements CoreSubscriber<Connection>, Subscription {
    private final CoreSubscriber<? super Connection> subscriber;
    private final Context context;
    private final AtomicBoolean requested = new AtomicBoolean();
    private volatile @Nullable Subscription loan;
    private volatile @Nullable Thread delivering;
    private volatile boolean accepted;

    OutsideLoan(CoreSubscriber<? super Connection> subscriber, Context context) {
        this.subscriber = subscriber;
        this.context = context;
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        loan = subscription;
        subscriber.onSubscribe(this);
    }

    @Override
    public void onNext(Connection connection) {
        delivering = Thread.currentThread();
        try {
            subscriber.onNext(connection);
        } finally {
            delivering = null;
        }
    }

    @Override
    public void onError(Throwable failure) {
        subscriber.onError(failure);
    }

    @Override
    public void onComplete() {
        subscriber.onComplete();
    }

    @Override
    public void request(long count) {
        if (Operators.validate(count) && requested.compareAndSet(false, true)) {
            Objects.requireNonNull(loan).request(count);
        }
    }

    /** Any other cancel may come from a subscriber that never gets the connection, and so cannot close it. */
    @Override
    public void cancel() {
        if (Thread.currentThread().equals(delivering)) {
            accepted = true;
        } else if (!accepted) {
            Objects.requireNonNull(loan).cancel();
        }
    }
}
