package dev.txweave.jpa;

import dev.txweave.jpa.Proxies.Call;
import jakarta.persistence.EntityManager;
import jakarta.persistence.Query;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes each call to the session of the calling thread's transaction. */
final class SharedEntityManager implements Proxies.Handler {
    /** What means the same on a session that is closed straight after. Anything else would be silently lost. */
    private static final Set<String> WORKS_WITHOUT_TRANSACTION = Set.of(
            "find",
            "getReference",
            "contains",
            "clear",
            "detach",
            "isJoinedToTransaction",
            "getFlushMode",
            "getCacheRetrieveMode",
            "getCacheStoreMode",
            "getProperties",
            "createEntityGraph",
            "getEntityGraph",
            "getEntityGraphs");

    private final Sessions sessions;

    private SharedEntityManager(Sessions sessions) {
        this.sessions = sessions;
    }

    static EntityManager create(Sessions sessions) {
        return Proxies.create(EntityManager.class, "txweave's shared EntityManager", new SharedEntityManager(sessions));
    }

    @Override
    public @Nullable Object handle(Object proxy, Call call) throws Throwable {
        return switch (call.name()) {
            case "close", "getTransaction" ->
                throw new IllegalStateException(call.name() + "() is refused on the shared EntityManager, whose"
                        + " transactions begin and end with @Transactional methods. Remove the call.");
            case "isOpen" -> sessions.factory().isOpen();
            case "getEntityManagerFactory" -> sessions.factory();
            case "getCriteriaBuilder" -> sessions.factory().getCriteriaBuilder();
            case "getMetamodel" -> sessions.factory().getMetamodel();
            case "unwrap" ->
                call.arguments[0] instanceof Class<?> type && type.isInstance(proxy) ? proxy : onSession(call);
            default ->
                Query.class.isAssignableFrom(call.method.getReturnType())
                        ? SharedQuery.create(sessions, call)
                        : onSession(call);
        };
    }

    private @Nullable Object onSession(Call call) throws Throwable {
        JpaTransaction transaction = sessions.current();
        if (transaction == null) {
            return outsideTransaction(call);
        }
        try {
            return call.on(transaction.session());
        } catch (RuntimeException failure) {
            transaction.failed(failure);
            throw failure;
        }
    }

    private @Nullable Object outsideTransaction(Call call) throws Throwable {
        if (!WORKS_WITHOUT_TRANSACTION.contains(call.name())) {
            throw Sessions.needsTransaction("EntityManager." + call.name());
        }
        try (Sessions.Temporary temporary = sessions.openTemporary()) {
            return call.on(temporary.session());
        }
    }
}
