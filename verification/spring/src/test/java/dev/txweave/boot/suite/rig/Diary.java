package dev.txweave.boot.suite.rig;

import static org.springframework.transaction.support.TransactionSynchronizationManager.registerSynchronization;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;

/** Writes down what Spring tells its listeners and synchronizations. */
public final class Diary implements TransactionExecutionListener {
    public final List<String> lines = new CopyOnWriteArrayList<>();

    /** What the manager's listeners hear during the work. */
    public static Diary of(PlatformTransactionManager manager, Work work) {
        Diary diary = new Diary();
        ConfigurableTransactionManager configurable = (ConfigurableTransactionManager) manager;
        configurable.addListener(diary);
        try {
            work.runUndeclared();
        } finally {
            configurable.getTransactionExecutionListeners().remove(diary);
        }
        return diary;
    }

    public int begun() {
        return Collections.frequency(lines, "afterBegin");
    }

    private void note(String what, TransactionExecution transaction, Throwable failure) {
        lines.add(what + (transaction.isNested() ? " nested" : "") + (failure == null ? "" : " failed"));
    }

    @Override
    public void beforeBegin(TransactionExecution transaction) {
        note("beforeBegin", transaction, null);
    }

    @Override
    public void afterBegin(TransactionExecution transaction, Throwable failure) {
        note("afterBegin", transaction, failure);
    }

    @Override
    public void beforeCommit(TransactionExecution transaction) {
        note("beforeCommit", transaction, null);
    }

    @Override
    public void afterCommit(TransactionExecution transaction, Throwable failure) {
        note("afterCommit", transaction, failure);
    }

    @Override
    public void beforeRollback(TransactionExecution transaction) {
        note("beforeRollback", transaction, null);
    }

    @Override
    public void afterRollback(TransactionExecution transaction, Throwable failure) {
        note("afterRollback", transaction, failure);
    }

    /** Registers a synchronization that writes each call down, and then runs the work if it is the named one. */
    public void synchronize(String name, String phase, Work work) {
        registerSynchronization(new TransactionSynchronization() {
            private void note(String call, String detail) {
                lines.add(name + "." + call + detail);
                if (call.equals(phase)) {
                    work.runUndeclared();
                }
            }

            @Override
            public void suspend() {
                note("suspend", "");
            }

            @Override
            public void resume() {
                note("resume", "");
            }

            @Override
            public void flush() {
                note("flush", "");
            }

            @Override
            public void savepoint(Object savepoint) {
                note("savepoint", "");
            }

            @Override
            public void savepointRollback(Object savepoint) {
                note("savepointRollback", "");
            }

            @Override
            public void beforeCommit(boolean readOnly) {
                note("beforeCommit", "");
            }

            @Override
            public void beforeCompletion() {
                note("beforeCompletion", "");
            }

            @Override
            public void afterCommit() {
                note("afterCommit", "");
            }

            @Override
            public void afterCompletion(int status) {
                note(
                        "afterCompletion",
                        " " + List.of("committed", "rolled back", "unknown").get(status));
            }
        });
    }

    public void synchronize(String name) {
        synchronize(name, "", () -> {});
    }
}
