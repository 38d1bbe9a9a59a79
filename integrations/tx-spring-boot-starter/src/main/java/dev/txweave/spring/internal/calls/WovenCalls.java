package dev.txweave.spring.internal.calls;

import dev.txweave.spring.internal.manager.Ticket;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.aspectj.lang.JoinPoint.StaticPart;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.core.SpringProperties;
import org.springframework.transaction.IllegalTransactionStateException;

/** What the woven advice does: it opens a scope, unless a proxy has just opened the same one. */
public final class WovenCalls {
    private static final String STRICT = "txweave.strict";
    private static final AtomicBoolean WARNED = new AtomicBoolean();

    private WovenCalls() {}

    /** Throws whatever the body throws, since advice cannot declare that. */
    @SuppressWarnings("unchecked")
    public static <X extends Throwable> @Nullable Object around(@Nullable StaticPart point, WovenInvocation body)
            throws X {
        try {
            return run(point, body);
        } catch (Throwable failure) {
            throw (X) failure;
        }
    }

    private static @Nullable Object run(@Nullable StaticPart point, WovenInvocation body) throws Throwable {
        Site site = Sites.of(point);
        Object self = body.getThis();
        Ticket innermost = Ticket.innermost();
        if (self != null
                && innermost != null
                && innermost.target == self
                && innermost.entered == null
                && site.is(innermost.method)) {
            return runOn(innermost, site, body);
        }
        if (site.placement == Placement.OURS) {
            return runInContextOf(self, body);
        }
        Class<?> type = self != null ? self.getClass() : site.method.getDeclaringClass();
        if (!site.takesEffectOn(type)) {
            return body.proceed();
        }
        Application application = Applications.find(self, site.name);
        if (application != null && (!application.enabled || (site.mayConfigure && !application.isRefreshed()))) {
            return body.proceed();
        }
        Door door = application == null ? null : application.door();
        if (door == null) {
            noteMissingContext(site);
            return body.proceed();
        }
        Plan plan = door.planOfWoven(site.method, type);
        if (plan == null) {
            return body.proceed();
        }
        Ticket ticket = self == null ? ticketForStatic(site, innermost) : ticketFor(self, site.method, plan, door);
        if (ticket != null) {
            return runOn(ticket, site, body);
        }
        if (Door.isOpenedByAnotherManager(plan)) {
            return body.proceed();
        }
        body.describe(site.method);
        return door.run(plan, body, site.method);
    }

    /** Finds the scope that is open for this very call. Advice between a proxy and its target may have opened others. */
    private static @Nullable Ticket ticketFor(Object self, Method method, Plan plan, Door door) {
        for (Ticket ticket = Ticket.innermost(); ticket != null; ticket = ticket.outer) {
            boolean sameCall = (plan.specific().equals(ticket.method) && leadsTo(ticket.target, self))
                    || plan.descriptor().equals(ticket.descriptor);
            if (sameCall) {
                Method entered = ticket.entered;
                if (entered == null) {
                    return ticket;
                }
                // A call to super is part of its caller's, unless it has other settings.
                Plan callers = overrides(entered, method) ? door.planOfWoven(entered, self.getClass()) : null;
                return callers != null && callers.settings().equals(plan.settings()) ? ticket : null;
            }
        }
        return null;
    }

    /** The body of a Kotlin interface's function is part of the call of that function. */
    private static @Nullable Ticket ticketForStatic(Site site, @Nullable Ticket innermost) {
        Method function = site.bodyOf;
        Method called = innermost == null ? null : innermost.method;
        return function != null
                        && innermost != null
                        && called != null
                        && function.getDeclaringClass().isInstance(innermost.target)
                        && function.getName().equals(called.getName())
                        && Arrays.equals(function.getParameterTypes(), called.getParameterTypes())
                        && !site.method.equals(innermost.entered)
                ? innermost
                : null;
    }

    /** A proxy's target may be another proxy, such as a factory bean makes. */
    @SuppressWarnings("ReferenceEquality")
    private static boolean leadsTo(@Nullable Object target, Object self) {
        return target == self || (target != null && leadsTo(AopProxyUtils.getSingletonTarget(target), self));
    }

    private static boolean overrides(Method running, Method called) {
        return running.getDeclaringClass() != called.getDeclaringClass()
                && called.getDeclaringClass().isAssignableFrom(running.getDeclaringClass());
    }

    /** The ticket is good again afterwards, since advice inside the transaction may call its target twice. */
    private static @Nullable Object runOn(Ticket ticket, Site site, WovenInvocation body) throws Throwable {
        Method before = ticket.entered;
        ticket.entered = site.method;
        try {
            return body.proceed();
        } finally {
            ticket.entered = before;
        }
    }

    /** The advice for our own annotation comes next, and cannot see the object. */
    private static @Nullable Object runInContextOf(@Nullable Object self, WovenInvocation body) throws Throwable {
        Application owner = Applications.ownerAmongSeveral(self);
        if (owner == null) {
            return body.proceed();
        }
        Ticket ticket = Ticket.leave(owner.beans);
        try {
            return body.proceed();
        } finally {
            ticket.takeBack();
        }
    }

    private static void noteMissingContext(Site site) {
        if (SpringProperties.getFlag(STRICT)) {
            throw new IllegalTransactionStateException(site.name + " did not run, because no application context with"
                    + " a transaction manager is running, and " + STRICT + " is set. Start one, or unset that.");
        }
        if (!WARNED.get() && !WARNED.getAndSet(true)) {
            LoggerFactory.getLogger("dev.txweave")
                    .warn(
                            "{} runs with no transaction, because no application context with a transaction manager is"
                                    + " running. That is usual in a unit test, and is said once. -D{}=true refuses it.",
                            site.name,
                            STRICT);
        }
    }
}
