package dev.txweave.r2dbc;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.publisher.Operators;

/**
 * The engine's end of a subscription. Any thread may give it signals at any time: it passes them on one at a time, as
 * far as they are asked for, and keeps the rest. Reactor's own sinks cost a kilobyte each, and drop late errors loudly.
 */
class Outlet<T> implements Subscription {
    final CoreSubscriber<? super T> subscriber;

    private @Nullable T first;
    private @Nullable ArrayDeque<T> rest;
    private long requested;
    private @Nullable Subscription source;
    private @Nullable Throwable error;
    private boolean holding;
    private boolean emitting;
    private boolean ended;
    private boolean signalled;
    private volatile boolean cancelled;

    Outlet(CoreSubscriber<? super T> subscriber) {
        this.subscriber = subscriber;
    }

    /** Called once, if the subscriber cancels before it has had its last signal. */
    void onCancel() {}

    /** Called just before the subscriber gets an error. */
    void onHeard(Throwable failure) {}

    /** Called for an error that the subscriber will never get. */
    void onUnheard(Throwable failure) {}

    /** Called for a value that the subscriber will never get. */
    void discard(T value) {
        Operators.onDiscard(value, subscriber.currentContext());
    }

    final boolean isCancelled() {
        return cancelled;
    }

    /** Passes the subscriber's demand on to the source of the values, from now on. */
    final void pullFrom(Subscription subscription) {
        long demand;
        synchronized (this) {
            source = subscription;
            demand = requested;
        }
        if (demand > 0) {
            subscription.request(demand);
        }
    }

    final void emit(T value) {
        if (add(value, false) > 0) {
            drain();
        }
    }

    /** Keeps a value back until the end, and returns how many are kept. */
    final int hold(T value) {
        return add(value, true);
    }

    private int add(T value, boolean hold) {
        synchronized (this) {
            if (!ended && !cancelled) {
                holding = hold;
                return store(value);
            }
        }
        discard(value);
        return 0;
    }

    private int store(T value) {
        if (first == null) {
            first = value;
            return 1;
        }
        if (rest == null) {
            rest = new ArrayDeque<>();
        }
        rest.add(value);
        return rest.size() + 1;
    }

    private @Nullable T poll() {
        T value = first;
        first = rest == null ? null : rest.poll();
        return value;
    }

    final void discardKept() {
        while (true) {
            T value;
            synchronized (this) {
                value = poll();
            }
            if (value == null) {
                return;
            }
            discard(value);
        }
    }

    final void endWith(T value) {
        hold(value);
        end(null);
    }

    /** Ends with an error in place of the values that are kept. */
    final void fail(Throwable failure) {
        if (!accept(failure)) {
            return;
        }
        discardKept();
        release();
    }

    /** Ends after the values that are kept. The subscriber may cancel at any of them, and then hears no error. */
    final void end(@Nullable Throwable failure) {
        if (failure == null) {
            complete();
        } else if (accept(failure)) {
            release();
        }
    }

    /** Takes the error, and holds every signal back. Returns false if nobody is there to hear it. */
    private boolean accept(Throwable failure) {
        synchronized (this) {
            if (!ended && !cancelled) {
                ended = true;
                error = failure;
                holding = true;
                return true;
            }
        }
        onUnheard(failure);
        return false;
    }

    private void release() {
        synchronized (this) {
            holding = false;
        }
        drain();
    }

    private void complete() {
        T only;
        synchronized (this) {
            if (ended || cancelled) {
                return;
            }
            ended = true;
            holding = false;
            // Most end with one value or none, which is asked for already.
            signalled = !emitting && rest == null && (first == null || requested > 0);
            only = signalled ? poll() : null;
            if (!signalled && emitting) {
                return;
            }
            emitting = true;
        }
        if (only != null) {
            deliver(only);
        }
        if (signalled) {
            signalEnd();
        } else {
            emitWhatIsDue();
        }
    }

    private void drain() {
        synchronized (this) {
            if (emitting || holding) {
                return;
            }
            emitting = true;
        }
        emitWhatIsDue();
    }

    private void emitWhatIsDue() {
        while (true) {
            T value;
            synchronized (this) {
                if (cancelled || signalled || holding || (first == null ? !ended : requested == 0)) {
                    emitting = false;
                    return;
                }
                value = poll();
                signalled = value == null;
                if (requested != Long.MAX_VALUE) {
                    requested--;
                }
            }
            if (value == null) {
                signalEnd();
                return;
            }
            deliver(value);
        }
    }

    private void deliver(T value) {
        try {
            subscriber.onNext(value);
        } catch (Throwable thrown) {
            subscriberThrew(thrown);
        }
    }

    private void signalEnd() {
        try {
            if (cancelled) {
                return;
            }
            if (error == null) {
                subscriber.onComplete();
            } else {
                onHeard(error);
                subscriber.onError(error);
            }
        } catch (Throwable thrown) {
            subscriberThrew(thrown);
        }
    }

    /** Reactor throws what it deems fatal, such as a LinkageError, and the scope around would never hear an end. */
    private void subscriberThrew(Throwable thrown) {
        Scope around = Scope.innermost(subscriber.currentContext());
        if (around == null || !around.interrupt(thrown)) {
            Engine.LOG.error("A subscriber threw, which no signal can report", thrown);
        }
        cancel();
        cancelled = true;
    }

    @Override
    public final void request(long count) {
        if (!Operators.validate(count)) {
            return;
        }
        Subscription upstream;
        boolean due;
        synchronized (this) {
            requested = Operators.addCap(requested, count);
            upstream = source;
            due = first != null;
        }
        if (due) {
            drain();
        }
        if (upstream != null) {
            upstream.request(count);
        }
    }

    @Override
    public final void cancel() {
        Throwable pending;
        synchronized (this) {
            if (cancelled || signalled) {
                return;
            }
            cancelled = true;
            pending = error;
        }
        if (pending != null) {
            onUnheard(pending);
        }
        onCancel();
        discardKept();
    }
}
