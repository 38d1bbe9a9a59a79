package dev.txweave.jdbc.internal;

import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Interrupts whatever a connection is running when its time is up, where the driver does not. */
final class Watchdog {
    /** An interrupt is lost if it comes between statements, so it is repeated. */
    private static final long REPEAT_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private static final ScheduledThreadPoolExecutor TIMER = newTimer();

    private final Statement canceller;
    private @Nullable Future<?> alarm;
    private long generation;

    /** Cancelling any statement of a SQLite or MariaDB connection interrupts whichever is running. */
    Watchdog(Statement canceller) {
        this.canceller = canceller;
    }

    /** The thread ends when it is idle, so that it keeps neither the JVM nor a class loader alive. */
    private static ScheduledThreadPoolExecutor newTimer() {
        ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(null, task, "txweave-timeouts", 0, false);
            thread.setDaemon(true);
            return thread;
        });
        timer.setRemoveOnCancelPolicy(true);
        timer.setKeepAliveTime(1, TimeUnit.SECONDS);
        timer.allowCoreThreadTimeOut(true);
        return timer;
    }

    /** Replaces the earlier alarm. */
    synchronized void interruptIn(long nanos) {
        stop();
        long armed = generation;
        alarm = TIMER.scheduleWithFixedDelay(() -> interrupt(armed), nanos, REPEAT_NANOS, TimeUnit.NANOSECONDS);
    }

    /** No interrupt comes after this returns. */
    synchronized void stop() {
        generation++;
        if (alarm != null) {
            alarm.cancel(false);
            alarm = null;
        }
    }

    void close() throws SQLException {
        stop();
        canceller.close();
    }

    private synchronized void interrupt(long armed) {
        try {
            if (armed == generation) {
                canceller.cancel();
            }
        } catch (SQLException failure) {
            Log.LOG.debug("A statement that ran out of time could not be interrupted", failure);
        }
    }
}
