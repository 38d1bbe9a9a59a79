package dev.txweave.spring.internal.manager;

import dev.txweave.TransactionListener;
import dev.txweave.TransactionManager;
import dev.txweave.internal.rules.Failures;
import dev.txweave.spring.internal.backend.Protected;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.ConfigurableTransactionManager;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.AbstractPlatformTransactionManager;
import org.springframework.transaction.support.CallbackPreferringPlatformTransactionManager;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.ResourceTransactionManager;
import org.springframework.transaction.support.TransactionCallback;
import org.springframework.transaction.support.TransactionTemplate;
import org.springframework.util.function.SingletonSupplier;

/**
 * Stands in the context in place of a JDBC or JPA manager of Spring's. That manager still serves the calls that meet a
 * transaction which yet another one has begun on the same pool, and all calls if its transactions cannot be guarded.
 */
public final class Facade
        implements CallbackPreferringPlatformTransactionManager,
                ResourceTransactionManager,
                ConfigurableTransactionManager {
    /** By name, since spring-jdbc and spring-orm are optional. */
    private static final Set<String> REPLACEABLE = Set.of(
            "org.springframework.jdbc.datasource.DataSourceTransactionManager",
            "org.springframework.jdbc.support.JdbcTransactionManager",
            "org.springframework.orm.jpa.JpaTransactionManager");

    private final AbstractPlatformTransactionManager replaced;
    private final Object origin;

    /** Made at the first use, since a factory may still be starting in the background when its manager is made. */
    private final SingletonSupplier<Optional<Engine>> engine;

    /** Spares each call the supplier. */
    private volatile @Nullable Engine made;

    private Facade(
            String beanName,
            AbstractPlatformTransactionManager replaced,
            Object origin,
            Settings settings,
            Supplier<List<TransactionListener>> listeners) {
        this.replaced = replaced;
        this.origin = origin;
        engine = SingletonSupplier.of(() -> Optional.ofNullable(
                Engine.inPlaceOf(beanName, replaced, settings, listeners.get(), new TransactionTemplate(this))));
    }

    /** Returns the bean itself unless it is of exactly one of the known classes: a subclass does things of its own. */
    public static Object inPlaceOf(
            String beanName,
            AbstractPlatformTransactionManager bean,
            Object origin,
            Settings settings,
            Supplier<List<TransactionListener>> listeners) {
        if (REPLACEABLE.contains(bean.getClass().getName())) {
            return new Facade(beanName, bean, origin, settings, listeners);
        }
        for (Class<?> type = bean.getClass(); type != null; type = type.getSuperclass()) {
            if (REPLACEABLE.contains(type.getName())) {
                Engine.warnLeftAlone(
                        beanName, "It is a subclass, " + bean.getClass().getName() + ".");
                break;
            }
        }
        return bean;
    }

    /** Null if the replaced manager serves every call. */
    public @Nullable TransactionManager engine() {
        return engine.obtain().orElse(null);
    }

    private @Nullable Engine engineForThisCall() {
        Engine own = made;
        if (own == null) {
            own = engine.obtain().orElse(null);
            made = own;
        }
        return own == null || own.backend.meetsForeignTransaction() ? null : own;
    }

    /** Runs a call in a scope, and throws what a caller of Spring's API expects. */
    public @Nullable Object run(TransactionDefinition springs, dev.txweave.TransactionDefinition ours, Call call)
            throws Throwable {
        Engine own = engineForThisCall();
        if (own != null) {
            return call.runOn(own, springs, ours, getTransactionExecutionListeners());
        }
        DefaultTransactionDefinition named = new DefaultTransactionDefinition(springs);
        String name = Definitions.nameOf(springs);
        if (name != null) {
            named.setName(name);
        }
        return call.runOn(replaced, named);
    }

    @Override
    @SuppressWarnings({"unchecked", "NullAway"}) // The result is the callback's, null or not.
    public <T extends @Nullable Object> T execute(
            @Nullable TransactionDefinition definition, TransactionCallback<T> callback) {
        TransactionDefinition springs = Objects.requireNonNullElse(definition, TransactionDefinition.withDefaults());
        dev.txweave.TransactionDefinition ours = Definitions.of(springs);
        Ticket ticket = Ticket.leave(origin);
        try {
            CallbackCall call = new CallbackCall(springs, callback, ticket);
            if (ours.retries() > 0 && call.isIntercepted()) {
                throw new IllegalTransactionStateException(ours.name() + " did not run, because it asks for retries"
                        + " behind an interceptor of Spring's own, such as a repository's, which cannot repeat a"
                        + " call. Put the label on the method that calls it.");
            }
            return (T) run(springs, ours, call);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable checked) {
            throw new UndeclaredThrowableException(checked, "The callback of " + ours.name() + " threw " + checked);
        } finally {
            ticket.takeBack();
        }
    }

    @Override
    public TransactionStatus getTransaction(@Nullable TransactionDefinition definition) {
        TransactionDefinition springs = Objects.requireNonNullElse(definition, TransactionDefinition.withDefaults());
        dev.txweave.TransactionDefinition ours = Definitions.of(springs);
        Engine own = engineForThisCall();
        if (own == null) {
            return replaced.getTransaction(definition);
        }
        Status status;
        try {
            status = new Status(own, own.begin(ours), ours.isReadOnly());
        } catch (RuntimeException failure) {
            throw unchecked(own.translation.of(failure));
        }
        try {
            status.opened(springs, getTransactionExecutionListeners(), true);
        } catch (Throwable veto) {
            end(status, true);
            throw veto;
        }
        return status;
    }

    @Override
    public void commit(TransactionStatus status) {
        if (!(status instanceof Status own)) {
            replaced.commit(status);
            return;
        }
        try {
            own.ending(false);
        } catch (Throwable veto) {
            rollback(own);
            throw veto;
        }
        end(own, false);
    }

    @Override
    public void rollback(TransactionStatus status) {
        if (status instanceof Status own) {
            own.ending(true);
            end(own, true);
        } else {
            replaced.rollback(status);
        }
    }

    private static void end(Status status, boolean rollBack) {
        boolean failed = true;
        try {
            if (rollBack) {
                status.engine.rollback(status.ours);
            } else {
                status.engine.commit(status.ours);
                failed = false;
            }
        } catch (RuntimeException failure) {
            throw unchecked(status.engine.translation.of(failure));
        } finally {
            status.ended(failed);
        }
    }

    private static RuntimeException unchecked(Throwable failure) {
        Failures.rethrow(failure);
        return new UndeclaredThrowableException(failure);
    }

    /** Spring's test framework looks for this by name, to keep a script off another database than its transaction's. */
    public @Nullable DataSource getDataSource() {
        return (DataSource) Protected.call(Protected.find(replaced.getClass(), "getDataSource"), replaced);
    }

    @Override
    public Object getResourceFactory() {
        return ((ResourceTransactionManager) replaced).getResourceFactory();
    }

    @Override
    public void setTransactionExecutionListeners(Collection<TransactionExecutionListener> listeners) {
        replaced.setTransactionExecutionListeners(listeners);
    }

    @Override
    public Collection<TransactionExecutionListener> getTransactionExecutionListeners() {
        return replaced.getTransactionExecutionListeners();
    }

    @Override
    public String toString() {
        return "txweave in place of " + replaced;
    }
}
