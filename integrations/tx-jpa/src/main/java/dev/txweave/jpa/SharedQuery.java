package dev.txweave.jpa;

import dev.txweave.jpa.Proxies.Call;
import jakarta.persistence.Query;
import jakarta.persistence.StoredProcedureQuery;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.hibernate.Session;
import org.jspecify.annotations.Nullable;

/**
 * A query that runs in whichever transaction is current when it is called. Hibernate's queries belong to one session,
 * so this one remembers how it was set up, and is made again when the session has changed.
 */
final class SharedQuery implements Proxies.Handler {
    private static final Set<String> NEEDS_TRANSACTION = Set.of("executeUpdate", "unwrap");

    private final Sessions sessions;
    private final Call creation;

    /** The latest call for each setting, so that a query that is run in a loop does not grow. */
    private final Map<Object, Call> settings = new LinkedHashMap<>();

    private @Nullable Session owner;
    private @Nullable Query query;

    /** Open between a query's creation outside a transaction and its result. It holds no connection meanwhile. */
    private Sessions.@Nullable Temporary temporary;

    private SharedQuery(Sessions sessions, Call creation) {
        this.sessions = sessions;
        this.creation = creation;
    }

    /** Makes the real query at once, so that a mistake in it is reported where JPA says. */
    static Object create(Sessions sessions, Call creation) throws Throwable {
        SharedQuery shared = new SharedQuery(sessions, creation);
        shared.attempt(sessions.current(), query -> query);
        return Proxies.create(creation.method.getReturnType(), "a query of txweave's shared EntityManager", shared);
    }

    @Override
    public @Nullable Object handle(Object proxy, Call call) throws Throwable {
        String name = call.name();
        if (name.equals("unwrap") && call.arguments[0] instanceof Class<?> type && type.isInstance(proxy)) {
            return proxy;
        }
        JpaTransaction transaction = sessions.current();
        if (Query.class.isAssignableFrom(call.method.getReturnType())) {
            attempt(transaction, call::on);
            remember(call);
            return proxy;
        }
        if (transaction != null) {
            return attempt(transaction, call::on);
        }
        if (NEEDS_TRANSACTION.contains(name)) {
            closeTemporary();
            throw Sessions.needsTransaction("Query." + name);
        }
        // A stream that nobody closes would keep its connection for good, so it is read at once.
        Object result = attempt(null, name.equals("getResultStream") ? SharedQuery::readAll : call::on);
        closeTemporary();
        return result;
    }

    private static Object readAll(Query query) {
        List<?> rows = query.getResultList();
        return rows.stream();
    }

    private interface Action {
        @Nullable
        Object on(Query query) throws Throwable;
    }

    private @Nullable Object attempt(@Nullable JpaTransaction transaction, Action action) throws Throwable {
        try {
            return action.on(queryOn(sessionOf(transaction)));
        } catch (Throwable failure) {
            if (transaction != null) {
                transaction.failed(failure);
            }
            try {
                closeTemporary();
            } catch (RuntimeException secondary) {
                failure.addSuppressed(secondary);
            }
            throw failure;
        }
    }

    private Session sessionOf(@Nullable JpaTransaction transaction) {
        if (transaction != null) {
            closeTemporary();
            return transaction.session();
        }
        if (creation.method.getReturnType() == StoredProcedureQuery.class) {
            throw Sessions.needsTransaction("A stored procedure query");
        }
        if (temporary == null) {
            temporary = sessions.openTemporary();
        }
        return temporary.session();
    }

    private Query queryOn(Session session) throws Throwable {
        if (query == null || owner != session) {
            Query made = (Query) Objects.requireNonNull(creation.on(session));
            for (Call setting : settings.values()) {
                setting.on(made);
            }
            query = made;
            owner = session;
        }
        return query;
    }

    /** In a call with several arguments, the first names the parameter or hint. */
    private void remember(Call call) {
        Object key = call.arguments.length > 1 ? Arrays.asList(call.name(), call.arguments[0]) : call.name();
        settings.remove(key);
        settings.put(key, call);
    }

    private void closeTemporary() {
        Sessions.Temporary closing = temporary;
        temporary = null;
        if (closing != null) {
            closing.close();
        }
    }
}
