package dev.txweave.r2dbc;

import io.r2dbc.spi.Result;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Flux;
import reactor.util.context.Context;

/**
 * One subscriber's reading of a result. Rows are mapped as fast as they arrive and then wait here, so that the link is
 * free for the statements that the subscriber goes on to run. With a fetch size they come at the subscriber's pace.
 */
final class Reading<T> extends Outlet<T> implements CoreSubscriber<Object> {
    /** Stands for a row that nobody wants any more. */
    private static final Object SKIPPED = new Object();

    private final Execution execution;
    private final boolean streams;
    private volatile @Nullable Subscription driver;
    private volatile boolean mapperFailed;
    private boolean finished;

    Reading(CoreSubscriber<? super T> subscriber, Execution execution) {
        super(subscriber);
        this.execution = execution;
        streams = execution.streams();
    }

    void start(Function<Reading<T>, Publisher<?>> fromDriver) {
        subscriber.onSubscribe(this);
        try {
            Flux.<Object>from(fromDriver.apply(this)).onErrorStop().subscribe(this);
        } catch (Throwable thrown) {
            onError(thrown);
        }
    }

    /** An error of the application's mapper is not the database's, and must not stop the driver from reading on. */
    <A, B> Object map(BiFunction<A, B, ?> mapper, A first, B second) {
        if (mapperFailed || isCancelled()) {
            return SKIPPED;
        }
        try {
            return Objects.requireNonNull(mapper.apply(first, second), "The mapper of a result returned null");
        } catch (Throwable thrown) {
            mapperFailed = true;
            if (streams) {
                cutShort(thrown);
            } else {
                end(thrown);
            }
            return SKIPPED;
        }
    }

    /** The code can filter an error out, or take it for a value. A notice or a warning comes as a message too. */
    Result.Segment note(Result.Segment segment) {
        if (segment instanceof Result.Message message
                && !String.valueOf(message.sqlState()).matches("0[012].*")) {
            Throwable error = execution.failed(message.exception());
            if (isCancelled() || mapperFailed) {
                execution.noteUnheard(error);
                onUnheard(error);
            }
        }
        return segment;
    }

    @Override
    public Context currentContext() {
        return subscriber.currentContext();
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        driver = subscription;
        if (!streams) {
            subscription.request(Long.MAX_VALUE);
            return;
        }
        execution.streamStarted(this);
        if (isCancelled()) {
            onCancel();
        } else {
            pullFrom(subscription);
        }
    }

    @Override
    @SuppressWarnings("unchecked")
    public void onNext(Object value) {
        if (value != SKIPPED) {
            emit((T) value);
        }
    }

    @Override
    public void onError(Throwable error) {
        if (finish()) {
            execution.endAfter(this, error);
        }
    }

    @Override
    public void onComplete() {
        if (finish()) {
            execution.endAfter(this, null);
        }
    }

    private boolean finish() {
        synchronized (this) {
            if (finished) {
                return false;
            }
            finished = true;
        }
        if (streams) {
            execution.streamEnded();
        }
        return true;
    }

    @Override
    void onHeard(Throwable error) {
        execution.onHeard(error);
    }

    @Override
    void onUnheard(Throwable error) {
        execution.onUnheard(error);
    }

    @Override
    void onCancel() {
        if (streams) {
            cutShort(null);
        }
    }

    /** Stops a stream. */
    void cutShort(@Nullable Throwable reason) {
        Subscription subscription = driver;
        if (subscription != null && finish()) {
            subscription.cancel();
            execution.streamCut();
            execution.partFinished();
            end(reason);
        }
    }
}
