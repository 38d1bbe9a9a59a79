package dev.txweave.boot.suite.shop;

import dev.txweave.boot.suite.rig.Work;
import org.springframework.stereotype.Component;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.event.TransactionPhase;
import org.springframework.transaction.event.TransactionalEventListener;

/** Each event carries the work of its listener. */
@Component
public class Events {
    public record BeforeCommit(Work work) {}

    public record AfterCommit(Work work) {}

    public record AfterCommitInNewTransaction(Work work) {}

    public record AfterRollback(Work work) {}

    public record Anyway(Work work) {}

    @TransactionalEventListener(phase = TransactionPhase.BEFORE_COMMIT)
    public void on(BeforeCommit event) throws Exception {
        event.work().run();
    }

    @TransactionalEventListener
    public void on(AfterCommit event) throws Exception {
        event.work().run();
    }

    @TransactionalEventListener
    @Transactional(propagation = Propagation.REQUIRES_NEW)
    public void on(AfterCommitInNewTransaction event) throws Exception {
        event.work().run();
    }

    @TransactionalEventListener(phase = TransactionPhase.AFTER_ROLLBACK)
    public void on(AfterRollback event) throws Exception {
        event.work().run();
    }

    @TransactionalEventListener(fallbackExecution = true)
    public void on(Anyway event) throws Exception {
        event.work().run();
    }
}
