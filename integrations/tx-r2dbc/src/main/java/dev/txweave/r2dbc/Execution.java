package dev.txweave.r2dbc;

import dev.txweave.internal.rules.RollbackReason;
import dev.txweave.jdbc.internal.sql.SqlKind;
import io.r2dbc.spi.Result;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.reactivestreams.Subscription;
import reactor.core.CoreSubscriber;
import reactor.core.Disposable;
import reactor.core.publisher.Flux;
import reactor.util.context.Context;

/**
 * One run of a statement in a transaction. It keeps its turn until the driver has delivered all its results and each has
 * been read, so that every error is seen before the next statement is sent. A cancel does not reach the driver, which
 * would drop those errors, unless the rows are streaming.
 */
final class Execution extends Outlet<Result> implements Turn, CoreSubscriber<Result> {
    /** How long a statement gets to stop once its transaction is out of time. */
    private static final long OVERDUE_NANOS = TimeUnit.SECONDS.toNanos(1);

    final Scope scope;
    private final Session session;
    private final Transaction transaction;
    private final Publisher<? extends Result> results;
    private final Sql sql;
    private final UnreadResults unread = new UnreadResults();

    private @Nullable Subscription driver;

    /** The driver's stream of results, and each result that is not read to its end. */
    private int unfinished = 1;

    private @Nullable Reading<?> streaming;
    private boolean resultsEnded;
    private boolean streamCut;
    private boolean hurried;
    private boolean outlastsScope;
    private @Nullable Disposable endTimer;

    Execution(
            CoreSubscriber<? super Result> subscriber,
            Scope scope,
            Session session,
            Publisher<? extends Result> results,
            Sql sql) {
        super(subscriber);
        this.scope = scope;
        this.session = session;
        transaction = scope.transaction;
        this.results = results;
        this.sql = sql;
    }

    void queue() {
        subscriber.onSubscribe(this);
        if (isCancelled()) {
            return;
        }
        Scope ended;
        Execution stream;
        synchronized (transaction) {
            ended = scope.findEnded();
            stream = transaction.turns().stream();
            if (ended == null && stream == null) {
                if (sql.kind() == SqlKind.READ) {
                    scope.noteRead();
                } else {
                    scope.noteWrite();
                }
                transaction.turns().add(scope.level, this);
            }
        }
        if (ended != null) {
            fail(Refusals.outlived("A statement", ended));
        } else if (stream != null) {
            fail(Refusals.besideStream(stream.scope));
        } else {
            transaction.turns().drain();
        }
    }

    @Override
    public void refuse(Throwable reason) {
        fail(reason);
    }

    @Override
    public void start() {
        if (isCancelled()) {
            partFinished();
            return;
        }
        session.prepareFor(sql, this::classify);
    }

    private void classify() {
        String question = sql.question();
        if (question == null || transaction.lost() != null) {
            send();
            return;
        }
        session.control(connection -> Database.ask(connection, question).doOnNext(sql::answer), failure -> {
            if (failure == null) {
                send();
            } else {
                session.failed(failure, scope.level);
                skip(failure);
            }
        });
    }

    private void send() {
        Throwable refusal = refusal();
        if (refusal != null) {
            skip(refusal);
            return;
        }
        session.sending(sql.kind(), scope);
        try {
            // An onErrorContinue below would have the driver's own operators swallow the error.
            Flux.<Result>from(results).onErrorStop().subscribe(this);
        } catch (Throwable thrown) {
            onError(thrown);
        }
    }

    private void skip(Throwable reason) {
        partFinished();
        refuse(reason);
    }

    private @Nullable Throwable refusal() {
        RollbackReason lost = transaction.lost();
        SqlKind kind = sql.kind();
        if (scope.level.refusal != null) {
            return scope.level.refusal;
        }
        if (lost != null) {
            return Refusals.lost(transaction, lost);
        }
        if (kind == SqlKind.ROLLBACK) {
            return Refusals.rollbackAndDoom("SQL that rolls back", scope);
        }
        if (kind == SqlKind.CONTROL) {
            return Refusals.control("SQL that controls the transaction", scope);
        }
        if (transaction.definition.isReadOnly() && session.database.mustRefuseAsWrite(kind)) {
            return Refusals.write(scope);
        }
        return transaction.timedOut(null);
    }

    @Override
    public Context currentContext() {
        return subscriber.currentContext();
    }

    @Override
    public void onSubscribe(Subscription subscription) {
        driver = subscription;
        subscription.request(Long.MAX_VALUE);
    }

    @Override
    public void onNext(Result result) {
        GuardedResult guarded = new GuardedResult(this, result);
        synchronized (this) {
            if (resultsEnded) {
                return;
            }
            unfinished++;
        }
        emit(guarded);
        if (guarded.isUnread()) {
            unread.add(guarded);
        }
    }

    @Override
    public void onError(Throwable error) {
        if (endResults()) {
            endAfter(this, error);
        }
    }

    @Override
    public void onComplete() {
        if (endResults()) {
            endAfter(this, null);
        }
    }

    /** Ends the stream of results or the reading of one. What follows it can have the turn at once. */
    void endAfter(Outlet<?> part, @Nullable Throwable error) {
        Throwable signal = error == null ? null : failed(error);
        if (signal != null) {
            noteUnheard(signal);
        }
        partFinished();
        part.end(signal);
        if (signal != null && part != this) {
            resultFailed(signal);
        }
    }

    /** Ends the stream of results in place of a driver that would neither go on to the next binding nor end it. */
    void resultFailed(Throwable signal) {
        if (sql.command.hasSeveralBindings() && session.database.stallsAfterFailedBinding() && endResults()) {
            Subscription subscription = driver;
            if (subscription != null) {
                subscription.cancel();
            }
            partFinished();
            end(signal);
        }
    }

    private synchronized boolean endResults() {
        boolean first = !resultsEnded;
        resultsEnded = true;
        return first;
    }

    /** Returns the error to signal for one of the driver's. */
    Throwable failed(Throwable error) {
        session.failed(error, scope.level);
        Throwable timedOut = transaction.timedOut(error);
        return timedOut != null ? timedOut : error;
    }

    /** It counts as unheard until it is delivered, since a cancel can overtake it at any point before that. */
    void noteUnheard(Throwable error) {
        if (sql.kind() != SqlKind.READ) {
            synchronized (transaction) {
                scope.level.addUnheard(error);
            }
        }
    }

    @Override
    void onUnheard(Throwable error) {
        Engine.LOG.debug("A statement of {} failed, and nobody was reading its result", scope.name(), error);
    }

    @Override
    void onHeard(Throwable error) {
        synchronized (transaction) {
            scope.level.heard(error);
        }
    }

    void partFinished() {
        synchronized (this) {
            if (--unfinished > 0) {
                return;
            }
        }
        giveUpTurn();
    }

    private void giveUpTurn() {
        Timers.stop(endTimer);
        transaction.turns().finished(this);
    }

    boolean streams() {
        return sql.command.hasFetchSize() && sql.kind() == SqlKind.READ;
    }

    boolean givesNoRows() {
        return sql.givesNoRows();
    }

    void streamStarted(Reading<?> reading) {
        boolean tooLate;
        synchronized (this) {
            streaming = reading;
            tooLate = outlastsScope;
        }
        transaction.turns().startStream(this);
        if (tooLate) {
            reading.cutShort(Refusals.outlived("A stream of rows", scope));
        }
    }

    void streamEnded() {
        transaction.turns().endStream(this);
    }

    /** The driver drops what is left of a stream, which may be the error that has ended the transaction. */
    void streamCut() {
        session.failed(new IllegalStateException("A stream of rows failed after it was cancelled"), scope.level);
        synchronized (this) {
            streamCut = true;
        }
        stopIfNobodyListens();
    }

    @Override
    void onCancel() {
        stopIfNobodyListens();
    }

    /** Or else a driver goes on fetching, to the end of the cursor. */
    private void stopIfNobodyListens() {
        Subscription subscription;
        synchronized (this) {
            subscription = streamCut && (isCancelled() || outlastsScope) ? driver : null;
            driver = subscription == null ? driver : null;
        }
        if (subscription != null) {
            subscription.cancel();
            giveUpTurn();
        }
    }

    @Override
    void discard(Result undelivered) {
        ((GuardedResult) undelivered).drain();
    }

    @Override
    public void hurry(boolean byTheEnd) {
        Reading<?> stream;
        synchronized (this) {
            if (unfinished == 0 || (hurried && (outlastsScope || !byTheEnd))) {
                return;
            }
            hurried = true;
            outlastsScope = byTheEnd;
            stream = byTheEnd ? streaming : null;
            if (byTheEnd) {
                long left = Math.min(transaction.remainingNanos(), transaction.engine.maxWaitNanos);
                long patience = left == transaction.engine.maxWaitNanos ? left : Math.max(0, left) + OVERDUE_NANOS;
                endTimer = Timers.after(patience, this::abandon);
            }
        }
        if (stream != null) {
            stream.cutShort(Refusals.outlived("A stream of rows", scope));
        }
        stopIfNobodyListens();
        unread.drain(byTheEnd || givesNoRows() ? UnreadResults.Urgency.NOW : UnreadResults.Urgency.SOON);
    }

    /** Only closing the connection stops it now. */
    private void abandon() {
        Throwable error = Refusals.stillRunning(scope);
        synchronized (transaction) {
            if (!transaction.turns().isRunning(this)) {
                return;
            }
            session.giveUp(error);
        }
        fail(error);
        giveUpTurn();
    }
}
