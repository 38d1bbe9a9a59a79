package dev.txweave.jpa.internal;

import org.hibernate.Interceptor;
import org.hibernate.Transaction;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.resource.transaction.internal.SynchronizationRegistryStandardImpl;
import org.hibernate.resource.transaction.spi.TransactionObserver;

/** The application's code that Hibernate runs inside its own commit, after its last flush. */
final class HibernateCallbacks {
    /** JTA's {@code Status.STATUS_UNKNOWN}. */
    private static final int STATUS_UNKNOWN = 5;

    private static final ClassValue<Boolean> INTERCEPTS_COMPLETION = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> interceptor) {
            try {
                return interceptor
                                .getMethod("beforeTransactionCompletion", Transaction.class)
                                .getDeclaringClass()
                        != Interceptor.class;
            } catch (NoSuchMethodException hidden) {
                return true;
            }
        }
    };

    private HibernateCallbacks() {}

    /** False only if there is certainly none. */
    static boolean anyBeforeCompletion(SharedSessionContractImplementor session) {
        return INTERCEPTS_COMPLETION.get(session.getInterceptor().getClass())
                || !(session.getTransactionCoordinator().getLocalSynchronizations()
                        instanceof SynchronizationRegistryStandardImpl registry)
                || registry.getNumberOfRegisteredSynchronizations() > 0;
    }

    /**
     * Hibernate skips this when a synchronization throws, and older versions when the commit fails. That would leave
     * cache entries locked or out of date.
     */
    static void tellOutcome(SharedSessionContractImplementor session, boolean committed) {
        try {
            if (!committed
                    && session.getTransactionCoordinator().getLocalSynchronizations()
                            instanceof SynchronizationRegistryStandardImpl registry) {
                registry.notifySynchronizationsAfterTransactionCompletion(STATUS_UNKNOWN);
            }
        } finally {
            session.getJdbcCoordinator().afterTransactionCompletion(committed, false);
        }
    }

    /** Observers are told after the interceptor and the synchronizations. */
    static TransactionObserver afterBeforeCompletion(Runnable step) {
        return new TransactionObserver() {
            @Override
            public void afterBegin() {}

            @Override
            public void beforeCompletion() {
                step.run();
            }

            @Override
            public void afterCompletion(boolean successful, boolean delayed) {}
        };
    }
}
