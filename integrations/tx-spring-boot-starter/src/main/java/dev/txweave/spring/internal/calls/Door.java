package dev.txweave.spring.internal.calls;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.spring.internal.backend.Quietly;
import dev.txweave.spring.internal.calls.Routes.Route;
import dev.txweave.spring.internal.manager.Call;
import dev.txweave.spring.internal.manager.Definitions;
import dev.txweave.spring.internal.manager.Facade;
import dev.txweave.spring.internal.manager.Ticket;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.EmbeddedValueResolver;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ApplicationEventPublisherAware;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.DefaultTransactionAttribute;
import org.springframework.transaction.interceptor.MethodRollbackEvent;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import org.springframework.util.ClassUtils;

/**
 * Stands in place of the interceptor for Spring's annotation, and serves proxied and woven calls alike. Spring reads the
 * annotation and picks the manager. A call on a manager that is not the engine goes Spring's own way.
 */
@SuppressWarnings("serial") // It holds its context, like the bean that it replaces.
public final class Door extends TransactionInterceptor {
    private static final boolean HAS_ROLLBACK_EVENTS = ClassUtils.isPresent(
            "org.springframework.transaction.interceptor.MethodRollbackEvent", Door.class.getClassLoader());

    private final BeanFactory origin;
    private final ApplicationEventPublisher events;
    private final Routes proxiedRoutes = new Routes((method, type) -> routeOf(method, type, false));
    private final Routes wovenRoutes = new Routes((method, type) -> routeOf(method, type, true));
    private final Map<String, dev.txweave.TransactionManager> managers = new ConcurrentHashMap<>();

    /** For woven methods that are not public, which the source that XML configuration makes passes over. */
    private final AnnotationTransactionAttributeSource ofAnyMethod = new AnnotationTransactionAttributeSource(false);

    public Door(
            TransactionInterceptor replaced,
            @Nullable String managerBeanName,
            ConfigurableBeanFactory origin,
            ApplicationEventPublisher events) {
        this.origin = origin;
        this.events = events;
        setTransactionAttributeSource(replaced.getTransactionAttributeSource());
        setTransactionManager(replaced.getTransactionManager());
        setTransactionManagerBeanName(managerBeanName);
        setBeanFactory(origin);
        ofAnyMethod.setEmbeddedValueResolver(new EmbeddedValueResolver(origin));
        if (HAS_ROLLBACK_EVENTS) {
            ((ApplicationEventPublisherAware) (Object) this).setApplicationEventPublisher(events);
        }
    }

    @Override
    public @Nullable Object invoke(MethodInvocation invocation) throws Throwable {
        Object target = invocation.getThis();
        if (target == null) {
            return super.invoke(invocation);
        }
        Method method = invocation.getMethod();
        // Most targets are no proxies themselves, and asking one whether it is costs two failed searches of its
        // interfaces.
        Route route = proxiedRoutes.recent(method, target.getClass());
        if (route == null) {
            route = proxiedRoutes.of(method, AopUtils.getTargetClass(target));
        }
        Plan plan = route.plan();
        if (plan != null) {
            return run(plan, invocation, null);
        }
        return route.ours() ? invocation.proceed() : super.invoke(invocation);
    }

    /** The plan for the woven advice of a method, or null if that is to run the body and no more. */
    @Nullable
    Plan planOfWoven(Method method, Class<?> type) {
        return wovenRoutes.of(method, type).plan();
    }

    /** Whether weaving gives the method a scope, or its manager is one that is left to Spring. */
    public boolean opensScopeFor(Method method, Class<?> type) {
        return planOfWoven(method, type) != null;
    }

    /** Whether Spring is set to read the annotations of public methods alone, and so misses this one's. */
    public boolean passesOver(Method method, Class<?> type) {
        return !Modifier.isPublic(method.getModifiers()) && springsAttributeOf(method, type) == null;
    }

    private @Nullable TransactionAttribute springsAttributeOf(Method method, Class<?> type) {
        return Objects.requireNonNull(getTransactionAttributeSource()).getTransactionAttribute(method, type);
    }

    /**
     * Runs a call in its scope.
     *
     * @param woven the method whose advice is asking, or null for a proxy
     */
    @Nullable
    Object run(Plan plan, MethodInvocation invocation, @Nullable Method woven) throws Throwable {
        Ticket ticket = Ticket.leave(origin);
        ticket.method = plan.specific();
        ticket.entered = woven;
        try {
            return plan.facade().run(plan.attribute(), plan.definition(), new MethodCall(plan, invocation, ticket));
        } finally {
            ticket.takeBack();
        }
    }

    /** Whether an interceptor of a context that has no starter has just opened the scope, on a manager of its own. */
    static boolean isOpenedByAnotherManager(Plan plan) {
        TransactionInfo info = currentTransactionInfo();
        return info != null
                && plan.descriptor().equals(info.getJoinpointIdentification())
                && !(info.getTransactionManager() instanceof Facade);
    }

    /** The manager for our own annotation: the one that Spring's would get with that qualifier. */
    dev.txweave.TransactionManager engineNamed(String qualifier, String caller) {
        dev.txweave.TransactionManager known = managers.get(qualifier);
        if (known != null) {
            return known;
        }
        DefaultTransactionAttribute attribute = new DefaultTransactionAttribute();
        attribute.setQualifier(qualifier);
        TransactionManager manager = determineTransactionManager(attribute, null);
        dev.txweave.TransactionManager engine = manager instanceof Facade facade ? facade.engine() : null;
        if (engine == null) {
            throw new IllegalTransactionStateException(caller + " did not run, because its transaction manager, "
                    + manager + ", is left to Spring. Use Spring's @Transactional on it.");
        }
        managers.put(qualifier, engine);
        return engine;
    }

    private Route routeOf(Method method, Class<?> type, boolean woven) {
        Method specific = AopUtils.getMostSpecificMethod(method, ClassUtils.getUserClass(type));
        boolean ours = Placement.of(woven ? method : specific) == Placement.OURS;
        return new Route(method, type, ours ? null : plan(method, specific, type, woven), ours, null);
    }

    private @Nullable Plan plan(Method method, Method specific, Class<?> type, boolean woven) {
        // The advice of an overridden method runs for super.method(), which has the settings of that method.
        Class<?> reader = woven && !specific.equals(method) ? method.getDeclaringClass() : type;
        TransactionAttribute attribute = woven && passesOver(method, reader)
                ? ofAnyMethod.getTransactionAttribute(method, reader)
                : springsAttributeOf(method, reader);
        if (attribute == null
                || !(determineTransactionManager(attribute, type) instanceof Facade facade)
                || facade.engine() == null) {
            return null;
        }
        String descriptor = ClassUtils.getQualifiedMethodName(method, type);
        return new Plan(
                specific,
                descriptor,
                attribute,
                Definitions.of(attribute, attribute.getName() != null ? attribute.getName() : descriptor),
                facade,
                attribute.toString());
    }

    private final class MethodCall extends Call {
        private final Plan plan;
        private final MethodInvocation invocation;
        private final Ticket ticket;

        MethodCall(Plan plan, MethodInvocation invocation, Ticket ticket) {
            this.plan = plan;
            this.invocation = invocation;
            this.ticket = ticket;
        }

        @Override
        protected @Nullable Object run(TransactionStatus status) throws Throwable {
            TransactionInfo info = prepareTransactionInfo(plan.facade(), plan.attribute(), plan.descriptor(), status);
            ticket.target = invocation.getThis();
            try {
                // An invocation counts the advice that has run, so a second attempt on the same one would skip it all.
                return plan.definition().retries() > 0 && invocation instanceof ProxyMethodInvocation repeatable
                        ? repeatable.invocableClone().proceed()
                        : invocation.proceed();
            } finally {
                ticket.target = null;
                cleanupTransactionInfo(info);
            }
        }

        @Override
        protected boolean rollsBackOn(Throwable failure, TransactionStatus status) {
            boolean rollsBack = plan.attribute().rollbackOn(failure);
            if (rollsBack && HAS_ROLLBACK_EVENTS) {
                Quietly.run(
                        "A listener for MethodRollbackEvent",
                        () -> RollbackEvents.publish(events, invocation, failure, status));
            }
            return rollsBack;
        }

        @Override
        protected boolean readsResult() {
            return !plan.specific().getReturnType().isPrimitive();
        }

        @Override
        protected boolean worksInSpring() {
            return !(invocation instanceof WovenInvocation);
        }
    }

    /** Loaded from Spring 7 on. */
    private static final class RollbackEvents {
        static void publish(
                ApplicationEventPublisher events,
                MethodInvocation invocation,
                Throwable failure,
                TransactionStatus status) {
            events.publishEvent(new MethodRollbackEvent(invocation, failure, status));
        }
    }
}
