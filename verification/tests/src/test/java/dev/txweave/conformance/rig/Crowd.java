package dev.txweave.conformance.rig;

import dev.txweave.Registration;
import dev.txweave.TransactionManager;
import dev.txweave.Transactions;
import dev.txweave.fixture.Scopes;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;

/** Threads that each run some work under a manager. */
public final class Crowd {
    private final List<Thread> threads = new ArrayList<>();
    private final List<CompletableFuture<Throwable>> ends = new ArrayList<>();

    /** Each thread's work is made from its number. */
    public Crowd(TransactionManager manager, int size, IntFunction<Scopes.Work> work) {
        for (int i = 0; i < size; i++) {
            Scopes.Work own = work.apply(i);
            CompletableFuture<Throwable> end = new CompletableFuture<>();
            Thread thread = new Thread(
                    () -> {
                        try (Registration registration = Transactions.override(manager)) {
                            own.run();
                            end.complete(null);
                        } catch (Throwable failure) {
                            end.complete(failure);
                        }
                    },
                    "member-" + i);
            thread.setDaemon(true);
            thread.start();
            threads.add(thread);
            ends.add(end);
        }
    }

    /** Returns once each thread has ended, or is parked inside a pool's {@code getConnection}. */
    public void awaitWaitingForThePool() throws InterruptedException {
        for (Thread thread : threads) {
            while (thread.isAlive() && !waitsForThePool(thread)) {
                Thread.sleep(2);
            }
        }
    }

    private static boolean waitsForThePool(Thread thread) {
        return thread.getState() == Thread.State.TIMED_WAITING
                && List.of(thread.getStackTrace()).stream()
                        .anyMatch(frame -> frame.getMethodName().equals("getConnection"));
    }

    /** What the threads threw. It gives up sooner than the rig's pools do, so a stall cannot pass for a refusal. */
    public List<Throwable> failures() throws Exception {
        List<Throwable> failures = new ArrayList<>();
        for (CompletableFuture<Throwable> end : ends) {
            Throwable failure = end.get(50, TimeUnit.SECONDS);
            if (failure != null) {
                failures.add(failure);
            }
        }
        return failures;
    }
}
