package dev.txweave.spring.internal.manager;

import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Stands on the thread for the length of a call. It says whose context the call belongs to, and lets the woven advice of
 * the method that it was left for know that the scope is open already.
 */
public final class Ticket {
    /** A cell is cheaper to write than the thread-local, and an empty array keeps no class loader alive. */
    private static final ThreadLocal<@Nullable Object[]> INNERMOST = ThreadLocal.withInitial(() -> new Object[1]);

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

    private final @Nullable Object[] cell;

    private Ticket(Object origin, @Nullable Object[] cell) {
        this.origin = origin;
        this.cell = cell;
        outer = (Ticket) cell[0];
    }

    public static @Nullable Ticket innermost() {
        return (Ticket) INNERMOST.get()[0];
    }

    /** Puts a ticket on the thread that is valid for nothing yet. */
    public static Ticket leave(Object origin) {
        Ticket ticket = new Ticket(origin, INNERMOST.get());
        ticket.cell[0] = ticket;
        return ticket;
    }

    public void takeBack() {
        cell[0] = outer;
    }
}
