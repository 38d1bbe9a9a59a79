package dev.txweave.jpa;

import dev.txweave.jpa.internal.EnlistedSession;
import dev.txweave.jpa.internal.Operations;
import dev.txweave.jpa.internal.Proxies;
import dev.txweave.jpa.internal.Proxies.Call;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.persistence.PersistenceException;
import jakarta.persistence.Query;
import java.sql.Connection;
import java.sql.SQLException;
import org.hibernate.Session;
import org.hibernate.SharedSessionContract;
import org.hibernate.StatelessSession;
import org.hibernate.query.CommonQueryContract;
import org.jspecify.annotations.Nullable;

/** Passes each call to the session of the calling thread's transaction. */
final class SharedSession implements Proxies.Handler {
    private final Sessions sessions;
    private final String typeName;

    private SharedSession(Sessions sessions, String typeName) {
        this.sessions = sessions;
        this.typeName = typeName;
    }

    /** It is a {@link Session} too, as Hibernate's own are, because Hibernate's API casts them. */
    static EntityManager entityManager(Sessions sessions) {
        return Proxies.create(
                Session.class, "txweave's shared EntityManager", new SharedSession(sessions, "EntityManager"));
    }

    static StatelessSession stateless(Sessions sessions) {
        return Proxies.create(
                StatelessSession.class,
                "txweave's shared StatelessSession",
                new SharedSession(sessions, "StatelessSession"));
    }

    @Override
    public @Nullable Object handle(Object proxy, Call call) throws Throwable {
        if (Operations.beginsOrEnds(call)) {
            throw new IllegalStateException(call.name() + "() is refused on the shared EntityManager and"
                    + " StatelessSession, whose transactions begin and end with @Transactional methods. Remove the"
                    + " call.");
        }
        EntityManagerFactory factory = sessions.factory();
        Class<?> result = call.method.getReturnType();
        return switch (call.name()) {
            case "isOpen" -> factory.isOpen();
            case "getEntityManagerFactory", "getSessionFactory", "getFactory" -> factory;
            case "getCriteriaBuilder" -> factory.getCriteriaBuilder();
            case "getMetamodel" -> factory.getMetamodel();
            case "unwrap", "getDelegate" -> unwrap(proxy, call);
            default ->
                Query.class.isAssignableFrom(result) || CommonQueryContract.class.isAssignableFrom(result)
                        ? SharedQuery.create(sessions, call)
                        : onSession(call);
        };
    }

    private @Nullable Object unwrap(Object proxy, Call call) throws Throwable {
        Class<?> type = call.arguments.length == 0 ? Session.class : (Class<?>) call.arguments[0];
        if (type == null || (type.isInstance(proxy) && !SharedSessionContract.class.isAssignableFrom(type))) {
            return proxy;
        }
        EnlistedSession enlisted = sessions.current();
        // In a transaction, code that asks for the Session may cast it, or register with its Transaction.
        if (call.unwrapsTo(proxy) && (enlisted == null || sessions.areStateless())) {
            return proxy;
        }
        if (enlisted != null) {
            return type == Session.class && !sessions.areStateless()
                    ? enlisted.unwrapped()
                    : call.on(enlisted.session());
        }
        TemporarySession temporary = sessions.openTemporary();
        Object view = temporary.readOnlyView();
        if (!type.isInstance(view)) {
            temporary.close();
            throw Sessions.needsTransaction(typeName + ".unwrap(" + type.getName() + ")");
        }
        temporary.letGo();
        return view;
    }

    private @Nullable Object onSession(Call call) throws Throwable {
        EnlistedSession enlisted = sessions.current();
        if (enlisted == null) {
            return outsideTransaction(call);
        }
        boolean writes = Operations.writes(call);
        if (writes) {
            sessions.beforeWrite(nameOf(call));
            enlisted.checkWritable(nameOf(call));
        }
        try {
            return call.on(enlisted.session());
        } catch (Throwable failure) {
            // These run their SQL at once, and any part of it may have run.
            if (sessions.areStateless() ? writes : call.name().equals("flush")) {
                enlisted.spoil(failure);
            }
            enlisted.failed(failure);
            throw failure;
        }
    }

    private @Nullable Object outsideTransaction(Call call) throws Throwable {
        if (Operations.lendsConnection(call)) {
            return onPlainConnection(call);
        }
        if (Operations.makesLoader(call)) {
            return call.on(sessions.openTemporary().letGo());
        }
        boolean reads = Operations.onlyReads(call)
                || (sessions.areStateless() && call.name().equals("refresh"));
        if (!reads || Operations.locks(call)) {
            throw Sessions.needsTransaction(nameOf(call));
        }
        try (TemporarySession temporary = sessions.openTemporary()) {
            return call.on(temporary.session());
        }
    }

    private @Nullable Object onPlainConnection(Call call) throws Throwable {
        try (Connection connection = sessions.dataSource().getConnection();
                SharedSessionContract session = sessions.open(connection)) {
            return call.on(session);
        } catch (SQLException failure) {
            throw new PersistenceException("The connection for " + nameOf(call) + " failed", failure);
        }
    }

    private String nameOf(Call call) {
        return typeName + "." + call.name();
    }
}
