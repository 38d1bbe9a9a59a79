package dev.txweave;

import java.util.function.Consumer;

/** The lambda forms of {@link TransactionStatus}, as synchronizations. */
final class LambdaCallbacks {

    private LambdaCallbacks() {}

    record BeforeCommit(Runnable action) implements TransactionSynchronization {
        @Override
        public void beforeCommit(boolean readOnly) {
            action.run();
        }
    }

    record AfterCommit(Runnable action) implements TransactionSynchronization {
        @Override
        public void afterCommit() {
            action.run();
        }
    }

    record AfterRollback(Runnable action) implements TransactionSynchronization {
        @Override
        public void afterCompletion(TransactionOutcome outcome) {
            if (outcome == TransactionOutcome.ROLLED_BACK) {
                action.run();
            }
        }
    }

    record AfterCompletion(Consumer<? super TransactionOutcome> action) implements TransactionSynchronization {
        @Override
        public void afterCompletion(TransactionOutcome outcome) {
            action.accept(outcome);
        }
    }
}
