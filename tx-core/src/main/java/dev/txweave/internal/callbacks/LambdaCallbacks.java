package dev.txweave.internal.callbacks;

import dev.txweave.TransactionOutcome;
import dev.txweave.TransactionSynchronization;
import java.util.function.Consumer;

/** Single actions, as synchronizations. */
public final class LambdaCallbacks {

    private LambdaCallbacks() {}

    public record BeforeCommit(Runnable action) implements TransactionSynchronization {
        @Override
        public void beforeCommit(boolean readOnly) {
            action.run();
        }
    }

    public record AfterCommit(Runnable action) implements TransactionSynchronization {
        @Override
        public void afterCommit() {
            action.run();
        }
    }

    public record AfterRollback(Runnable action) implements TransactionSynchronization {
        @Override
        public void afterCompletion(TransactionOutcome outcome) {
            if (outcome == TransactionOutcome.ROLLED_BACK) {
                action.run();
            }
        }
    }

    public record AfterCompletion(Consumer<? super TransactionOutcome> action) implements TransactionSynchronization {
        @Override
        public void afterCompletion(TransactionOutcome outcome) {
            action.accept(outcome);
        }
    }
}
