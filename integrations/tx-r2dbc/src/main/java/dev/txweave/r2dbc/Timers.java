package dev.txweave.r2dbc;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.scheduler.Schedulers;

/** The engine's timers, on Reactor's parallel scheduler. */
final class Timers {

    private Timers() {}

    static Disposable after(long nanos, Runnable action) {
        try {
            return Schedulers.parallel().schedule(action, nanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException shutDown) {
            // Transactions still have to end while the program does.
            Disposable timer = Disposables.single();
            CompletableFuture.delayedExecutor(nanos, TimeUnit.NANOSECONDS).execute(() -> {
                if (!timer.isDisposed()) {
                    action.run();
                }
            });
            return timer;
        }
    }

    static void stop(@Nullable Disposable timer) {
        if (timer != null) {
            timer.dispose();
        }
    }
}
