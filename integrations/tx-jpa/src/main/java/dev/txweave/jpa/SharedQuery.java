package dev.txweave.jpa;

import dev.txweave.jpa.internal.EnlistedSession;
import dev.txweave.jpa.internal.Operations;
import dev.txweave.jpa.internal.Proxies;
import dev.txweave.jpa.internal.Proxies.Call;
import jakarta.persistence.StoredProcedureQuery;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.hibernate.SharedSessionContract;
import org.hibernate.query.SelectionQuery;
import org.jspecify.annotations.Nullable;

/**
 * A query that runs in whichever transaction is current when it is called. Hibernate's queries belong to one session,
 * so this one is made again when the session has changed.
 */
final class SharedQuery implements Proxies.Handler {
    private static final Set<String> STREAMS = Set.of("getResultStream", "stream");
    private static final Set<String> RESULTS = Set.of(
            "getResultList",
            "list",
            "getSingleResult",
            "getSingleResultOrNull",
            "uniqueResult",
            "uniqueResultOptional",
            "getResultCount",
            "getKeyedResultList");

    private final Sessions sessions;
    private final QueryRecipe recipe;
    private final boolean isProcedure;

    private @Nullable SharedSessionContract owner;
    private @Nullable Object query;

    /** Open between a query's creation outside a transaction and its result. It holds no connection meanwhile. */
    private @Nullable TemporarySession temporary;

    private SharedQuery(Sessions sessions, Call creation) {
        this.sessions = sessions;
        recipe = new QueryRecipe(creation);
        isProcedure = StoredProcedureQuery.class.isAssignableFrom(creation.method.getReturnType());
    }

    /** Makes the real query at once, so that a mistake in it is reported where JPA says. */
    static Object create(Sessions sessions, Call creation) throws Throwable {
        SharedQuery shared = new SharedQuery(sessions, creation);
        Object real = Objects.requireNonNull(shared.attempt(sessions.current(), query -> query));
        Class<?> type = typeOf(real, creation.method.getReturnType());
        return Proxies.create(type, "txweave's shared " + type.getName(), shared);
    }

    /** Libraries cast a query to Hibernate's interfaces, and tell a native one by them. */
    private static Class<?> typeOf(Object real, Class<?> declared) {
        for (Class<?> type : real.getClass().getInterfaces()) {
            if (declared.isAssignableFrom(type)) {
                return type;
            }
        }
        return declared;
    }

    @Override
    public @Nullable Object handle(Object proxy, Call call) throws Throwable {
        if (call.unwrapsTo(proxy)) {
            return proxy;
        }
        EnlistedSession enlisted = sessions.current();
        if (call.name().equals("unwrap")) {
            return unwrap(enlisted, call);
        }
        if (call.name().equals("executeUpdate")) {
            closeTemporary();
            sessions.beforeWrite("Query.executeUpdate");
        }
        Class<?> result = call.method.getReturnType();
        if (result != Object.class && result.isInstance(proxy)) {
            attempt(enlisted, query -> recipe.apply(call, query));
            return proxy;
        }
        if (call.name().startsWith("add")) {
            Object part = attempt(enlisted, call::on);
            recipe.becomeUnrepeatable(call);
            return part;
        }
        return enlisted != null ? attempt(enlisted, call::on) : outsideTransaction(call);
    }

    /** Libraries try one type after another, so a refusal spoils nothing. */
    private @Nullable Object unwrap(@Nullable EnlistedSession enlisted, Call call) throws Throwable {
        Object result = call.on(Objects.requireNonNull(attempt(enlisted, query -> query)));
        return enlisted != null ? result : handOut(result);
    }

    private @Nullable Object outsideTransaction(Call call) throws Throwable {
        String name = call.name();
        if (name.equals("getSession")) {
            return handOut(attempt(null, call::on));
        }
        if (name.equals("scroll")) {
            return closingWithResults(attempt(null, query -> call.on(unlocked(query))), call);
        }
        boolean runs = RESULTS.contains(name) || STREAMS.contains(name);
        boolean awaitsItsRun = !runs && temporary != null;
        Object result = attempt(null, query -> {
            // A stream that nobody closes would keep its connection for good, so it is read at once.
            return STREAMS.contains(name) ? readAll(unlocked(query)) : call.on(runs ? unlocked(query) : query);
        });
        if (!awaitsItsRun) {
            closeTemporary();
        }
        return result;
    }

    /** Whoever gets at the real query or its session can run SQL unseen. */
    private @Nullable Object handOut(@Nullable Object part) {
        TemporarySession source = Objects.requireNonNull(temporary);
        source.connection().holdOnlyForStatements();
        return part == source.session() ? source.readOnlyView() : part;
    }

    /** Hibernate refuses this itself, but not in a stateless session. */
    private Object unlocked(Object query) {
        if (sessions.areStateless()
                && query instanceof SelectionQuery<?> selection
                && Operations.isLock(selection.getHibernateLockMode())) {
            throw Sessions.needsTransaction("A query that locks");
        }
        return query;
    }

    private static Object readAll(Object query) {
        List<?> rows = ((SelectionQuery<?>) query).getResultList();
        return rows.stream();
    }

    private Object closingWithResults(@Nullable Object results, Call scroll) {
        Object cursor = Objects.requireNonNull(results);
        TemporarySession source = Objects.requireNonNull(temporary);
        temporary = null;
        return Proxies.create(scroll.method.getReturnType(), "the results of a txweave read", (proxy, call) -> {
            if (!call.name().equals("close")) {
                return call.on(cursor);
            }
            try (source) {
                return source.session().isOpen() ? call.on(cursor) : null;
            }
        });
    }

    private interface Action {
        @Nullable
        Object on(Object query) throws Throwable;
    }

    private @Nullable Object attempt(@Nullable EnlistedSession enlisted, Action action) throws Throwable {
        try {
            return action.on(queryOn(sessionOf(enlisted)));
        } catch (Throwable failure) {
            if (enlisted != null) {
                enlisted.failed(failure);
            }
            try {
                closeTemporary();
            } catch (RuntimeException secondary) {
                failure.addSuppressed(secondary);
            }
            throw failure;
        }
    }

    private SharedSessionContract sessionOf(@Nullable EnlistedSession enlisted) {
        if (enlisted != null) {
            closeTemporary();
            return enlisted.session();
        }
        if (isProcedure) {
            throw Sessions.needsTransaction("A stored procedure query");
        }
        if (temporary == null) {
            temporary = sessions.openTemporary();
        }
        return temporary.session();
    }

    private Object queryOn(SharedSessionContract session) throws Throwable {
        if (query == null || owner != session) {
            query = recipe.make(session);
            owner = session;
        }
        return query;
    }

    private void closeTemporary() {
        TemporarySession closing = temporary;
        temporary = null;
        if (closing != null) {
            closing.close();
        }
    }
}
