package dev.txweave.spring.internal.manager;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Stands on the thread for the length of a call. It says whose context the call belongs to, and lets the woven advice of
 * the method that it was left for know that the scope is open already.
 */
public final class Ticket {
    private static final ThreadLocal<@Nullable Ticket> INNERMOST = new ThreadLocal<>();

    /** The bean factory of the call's context. */
    public final Object origin;

    public final @Nullable Ticket outer;

    /** The target, while the ticket is valid. */
    public @Nullable Object target;

    /** The most specific method. */
    public @Nullable Method method;

    /** In place of both, from an interceptor of Spring's: the qualified name of the method. */
    public @Nullable String descriptor;

    /** The woven method whose body is running on this ticket, or null while the call is on its way there. */
    public @Nullable Method entered;

    private Ticket(Object origin, @Nullable Ticket outer) {
        this.origin = origin;
        this.outer = outer;
    }

    public static @Nullable Ticket innermost() {
        return INNERMOST.get();
    }

    /** Puts a ticket on the thread that is valid for nothing yet. */
    public static Ticket leave(Object origin) {
        Ticket ticket = new Ticket(origin, INNERMOST.get());
        INNERMOST.set(ticket);
        return ticket;
    }

    public void takeBack() {
        INNERMOST.set(outer);
    }
}
