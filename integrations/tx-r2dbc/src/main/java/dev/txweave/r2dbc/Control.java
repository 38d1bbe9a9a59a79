package dev.txweave.r2dbc;

import io.r2dbc.spi.Connection;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.util.context.Context;

/**
 * The engine's subscription to an operation of its own. It is never cancelled, since a driver may carry the operation out
 * regardless. It reports once: at the operation's end, or when the wait for that is over.
 */
final class Control implements CoreSubscriber<Object> {
    private final Context context;
    private final Consumer<@Nullable Throwable> whenDone;
    private volatile boolean done;
    private @Nullable Disposable timer;

    /** The database has not answered in time, so nothing is known of the connection. */
    static final class NoAnswer extends TimeoutException {
        private static final long serialVersionUID = 1;

        NoAnswer(String message) {
            super(message);
        }
    }

    private Control(Context context, Consumer<@Nullable Throwable> whenDone) {
        this.context = context;
        this.whenDone = whenDone;
    }

    /** For the application's callbacks, which take as long as they take. */
    static void run(Publisher<?> operation, Context context, Consumer<@Nullable Throwable> whenDone) {
        new Control(context, whenDone).subscribeTo(() -> operation);
    }

    static void run(
            Connection connection,
            Function<Connection, ? extends Publisher<?>> operation,
            long maxNanos,
            Consumer<@Nullable Throwable> whenDone) {
        Control control = new Control(Context.empty(), whenDone);
        control.subscribeTo(() -> operation.apply(connection));
        if (!control.done) {
            control.giveUpAfter(maxNanos);
        }
    }

    private void subscribeTo(Supplier<? extends Publisher<?>> operation) {
        try {
            operation.get().subscribe(this);
        } catch (Throwable thrown) {
            onError(thrown);
        }
    }

    private synchronized void giveUpAfter(long nanos) {
        if (!done) {
            timer = Timers.after(
                    nanos,
                    () -> finish(new NoAnswer("the database did not answer within "
                            + TimeUnit.NANOSECONDS.toMillis(nanos) + " ms. Check the link to it, or raise maxWait")));
        }
    }

    private boolean finish(@Nullable Throwable failure) {
        synchronized (this) {
            if (done) {
                return false;
            }
            done = true;
        }
        Timers.stop(timer);
        whenDone.accept(failure);
        return true;
    }

    @Override
    public Context currentContext() {
        return context;
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        subscription.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(Object ignored) {}

    @Override
    public void onError(Throwable failure) {
        if (!finish(failure)) {
            Engine.LOG.debug("An operation failed after the wait for it was over", failure);
        }
    }

    @Override
    public void onComplete() {
        finish(null);
    }
}
