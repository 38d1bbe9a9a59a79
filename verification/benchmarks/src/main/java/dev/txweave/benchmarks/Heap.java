package dev.txweave.benchmarks;

import java.lang.management.ManagementFactory;
import java.lang.reflect.Method;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** The live heap as transactions and virtual threads come and go. It should stay flat. */
final class Heap {
    private static final int STEPS = 5;

    private Heap() {}

    static void report(int transactions, int threads) throws ReflectiveOperationException, InterruptedException {
        try (Contender subject = new Txweave(IdleDatabase.sharedPool())) {
            List<Long> kilobytes = new ArrayList<>();
            for (int step = 0; step < STEPS; step++) {
                for (int i = 0; i < transactions / STEPS; i++) {
                    transact(subject);
                }
                kilobytes.add(liveKilobytes());
            }
            System.out.printf("heap      after each fifth of %,d transactions: %s KB%n", transactions, kilobytes);
            if (Runtime.version().feature() < 21) {
                System.out.println("heap      virtual threads are not measured: they need JDK 21 or later");
                return;
            }
            kilobytes.clear();
            for (int step = 0; step < STEPS; step++) {
                onVirtualThreads(threads / STEPS, () -> transact(subject));
                kilobytes.add(liveKilobytes());
            }
            System.out.printf("heap      after each fifth of %,d virtual threads: %s KB%n", threads, kilobytes);
        }
    }

    private static void onVirtualThreads(int count, Runnable task)
            throws ReflectiveOperationException, InterruptedException {
        Method start = Thread.class.getMethod("startVirtualThread", Runnable.class);
        List<Thread> threads = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            threads.add((Thread) start.invoke(null, task));
        }
        for (Thread thread : threads) {
            thread.join();
        }
    }

    private static void transact(Contender subject) {
        try {
            subject.transact(Work.NOTHING);
        } catch (SQLException failure) {
            throw new IllegalStateException(failure);
        }
    }

    private static long liveKilobytes() {
        System.gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1024;
    }
}
