package dev.txweave.boot.suite.rig;

import jakarta.persistence.EntityManager;
import org.hibernate.Session;
import org.hibernate.SessionEventListener;

/** Runs work where Hibernate runs its post-commit listeners: inside its own commit or rollback, after the database's. */
public final class HibernateListener implements SessionEventListener {
    private static final long serialVersionUID = 1L;

    private final transient Work work;

    private HibernateListener(Work work) {
        this.work = work;
    }

    public static void afterCompletion(EntityManager entities, Work work) {
        entities.unwrap(Session.class).addEventListeners(new HibernateListener(work));
    }

    @Override
    public void transactionCompletion(boolean successful) {
        work.runUndeclared();
    }
}
