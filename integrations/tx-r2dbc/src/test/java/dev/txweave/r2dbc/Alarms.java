package dev.txweave.r2dbc;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import reactor.core.Disposable;
import reactor.core.Disposables;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Reactor's parallel scheduler, with timers that a test can ring early or mute, whatever the machine's speed. */
final class Alarms implements Scheduler {
    private static final Set<Alarm> PENDING = ConcurrentHashMap.newKeySet();
    private static volatile long mutedFromNanos = Long.MAX_VALUE;

    private final Scheduler real;

    private static final class Alarm {
        final Runnable task;
        final long nanos;

        Alarm(Runnable task, long nanos) {
            this.task = task;
            this.nanos = nanos;
        }

        void ring() {
            if (PENDING.remove(this)) {
                task.run();
            }
        }
    }

    private Alarms(Scheduler real) {
        this.real = real;
    }

    static void install() {
        Schedulers.setFactory(new Schedulers.Factory() {
            @Override
            public Scheduler newParallel(int parallelism, ThreadFactory threads) {
                return new Alarms(Schedulers.Factory.super.newParallel(parallelism, threads));
            }
        });
    }

    /** Rings those that were set for just so long, and returns whether there were any. */
    static boolean ring(Duration delay) {
        List<Alarm> due =
                PENDING.stream().filter(alarm -> alarm.nanos == delay.toNanos()).toList();
        due.forEach(Alarm::ring);
        return !due.isEmpty();
    }

    /** For the rest of the test, those that are set for so long or longer do not ring by themselves. */
    static void muteFrom(Duration delay) {
        mutedFromNanos = delay.toNanos();
    }

    static void unmute() {
        mutedFromNanos = Long.MAX_VALUE;
    }

    @Override
    public Disposable schedule(Runnable task, long delay, TimeUnit unit) {
        Alarm alarm = new Alarm(task, unit.toNanos(delay));
        PENDING.add(alarm);
        Disposable forget = () -> PENDING.remove(alarm);
        return alarm.nanos >= mutedFromNanos
                ? forget
                : Disposables.composite(forget, real.schedule(alarm::ring, delay, unit));
    }

    @Override
    public Disposable schedule(Runnable task) {
        return real.schedule(task);
    }

    @Override
    public Worker createWorker() {
        return real.createWorker();
    }

    @Override
    public void init() {
        real.init();
    }
}
