package dev.txweave.spring.internal.manager;

import org.jspecify.annotations.Nullable;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.interceptor.TransactionAspectSupport;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.support.TransactionCallback;

/** The call of a template, or of an interceptor of Spring's own, such as each repository has. */
final class CallbackCall extends Call {
    private static final String INTERCEPTOR = TransactionAspectSupport.class.getName();

    private final TransactionDefinition definition;
    private final TransactionCallback<?> callback;
    private final Ticket ticket;
    private final boolean intercepted;
    private boolean returned;

    CallbackCall(TransactionDefinition definition, TransactionCallback<?> callback, Ticket ticket) {
        this.definition = definition;
        this.callback = callback;
        this.ticket = ticket;
        intercepted = definition instanceof TransactionAttribute
                && callback.getClass().getName().startsWith(INTERCEPTOR);
    }

    boolean isIntercepted() {
        return intercepted;
    }

    @Override
    protected @Nullable Object run(TransactionStatus status) {
        returned = false;
        ticket.descriptor = intercepted ? Definitions.nameOf(definition) : null;
        try {
            Object result = callback.doInTransaction(status);
            returned = true;
            return result;
        } finally {
            ticket.descriptor = null;
        }
    }

    /** An interceptor lets through only the exceptions that roll back. */
    @Override
    protected boolean rollsBackOn(Throwable failure, TransactionStatus status) {
        return !returned || ((TransactionAttribute) definition).rollbackOn(failure);
    }

    /** On this route, Spring's interceptor does not look at futures itself. */
    @Override
    protected boolean readsResult() {
        return intercepted;
    }
}
