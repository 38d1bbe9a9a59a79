package dev.txweave.verification.engine;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A synchronization that writes down each call, and can be given something to do in one. */
final class Recorder implements TransactionSynchronization {
    private final String prefix;
    private final int order;
    private final List<String> calls;
    private final Map<String, Runnable> actions = new HashMap<>();

    Recorder(List<String> calls) {
        this("", 0, calls);
    }

    Recorder(String prefix, int order, List<String> calls) {
        this.prefix = prefix;
        this.order = order;
        this.calls = calls;
    }

    Recorder on(String call, Runnable action) {
        actions.put(call, action);
        return this;
    }

    private void note(String call) {
        calls.add(prefix + call);
        actions.getOrDefault(call, () -> {}).run();
    }

    @Override
    public int order() {
        return order;
    }

    @Override
    public void suspend() {
        note("suspend");
    }

    @Override
    public void resume() {
        note("resume");
    }

    @Override
    public void flush() {
        note("flush");
    }

    @Override
    public void beforeSavepoint() {
        note("beforeSavepoint");
    }

    @Override
    public void beforeSavepointRelease() {
        note("beforeSavepointRelease");
    }

    @Override
    public void afterSavepointRollback() {
        note("afterSavepointRollback");
    }

    @Override
    public void beforeCommit(boolean readOnly) {
        note(readOnly ? "beforeCommit read-only" : "beforeCommit");
    }

    @Override
    public void beforeCompletion() {
        note("beforeCompletion");
    }

    @Override
    public void afterCommit() {
        note("afterCommit");
    }

    @Override
    public void afterCompletion(TransactionOutcome outcome) {
        note(outcome.name());
    }
}
