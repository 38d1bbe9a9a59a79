package dev.txweave.spring.internal.backend;

import dev.txweave.internal.rules.Failures;
import dev.txweave.jpa.internal.Operations;
import dev.txweave.jpa.internal.Proxies;
import dev.txweave.jpa.internal.Proxies.Call;
import java.util.Objects;
import java.util.Optional;
import org.hibernate.Transaction;
import org.hibernate.engine.spi.SessionImplementor;
import org.jspecify.annotations.Nullable;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * The entity manager of the after-completion callbacks. It reads in the session that has just ended, as in Spring.
 * Nothing would flush a write there, so each gets a transaction of its own.
 */
final class EndedSessionHolder extends EntityManagerHolder {
    final EndedSessions readable;

    EndedSessionHolder(JpaSessions sessions, SessionImplementor session, EndedSessions readable) {
        super(Proxies.create(
                SessionImplementor.class,
                "the session of a transaction that has ended",
                (proxy, call) -> handle(sessions, session, call)));
        this.readable = readable;
        setSynchronizedWithTransaction(true);
        setTransactionActive(true);
    }

    private static @Nullable Object handle(JpaSessions sessions, SessionImplementor session, Call call)
            throws Throwable {
        if (Operations.writes(call)) {
            return sessions.ownTransaction
                    .execute(status -> Optional.ofNullable(onThreadsSession(sessions, call)))
                    .orElse(null);
        }
        return switch (call.name()) {
            case "flush" -> null;
            // Spring's shared entity manager asks this before it lets a write through.
            case "getTransaction" ->
                Proxies.create(
                        Transaction.class,
                        "a transaction for each write",
                        (proxy, asked) -> asked.name().equals("isActive") ? true : asked.on(session.getTransaction()));
            default -> call.on(session);
        };
    }

    private static @Nullable Object onThreadsSession(JpaSessions sessions, Call call) {
        Object holder = Objects.requireNonNull(TransactionSynchronizationManager.getResource(sessions.key()));
        try {
            return call.on(((EntityManagerHolder) holder).getEntityManager().unwrap(SessionImplementor.class));
        } catch (Throwable failure) {
            Failures.rethrow(failure);
            return null;
        }
    }
}
