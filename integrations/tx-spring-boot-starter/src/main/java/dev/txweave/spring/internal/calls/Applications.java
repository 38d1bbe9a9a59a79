package dev.txweave.spring.internal.calls;

import dev.txweave.spring.internal.manager.Ticket;
import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.IllegalTransactionStateException;

/** The contexts of this JVM, and which of them a woven call belongs to. */
public final class Applications {
    private static final ThreadLocal<@Nullable Application> UNDER_TEST = new ThreadLocal<>();

    /** The latest first. */
    private static volatile Application[] all = {};

    private Applications() {}

    public static synchronized void add(Application application) {
        all = Stream.concat(Stream.of(application), Stream.of(all)).toArray(Application[]::new);
    }

    public static synchronized void remove(Application application) {
        all = Stream.of(all).filter(other -> other != application).toArray(Application[]::new);
    }

    public static @Nullable Application of(Object beanFactory) {
        for (Application application : all) {
            if (application.beans == beanFactory) {
                return application;
            }
        }
        return null;
    }

    public static void testsEnd(Class<?> testClass) {
        for (Application application : all) {
            application.testsEnd(testClass);
        }
    }

    public static void setUnderTest(@Nullable Application application) {
        UNDER_TEST.set(application);
    }

    /**
     * The context that owns the object; else that of the enclosing call; else the one that this thread is starting or
     * testing; else the only live one, or null.
     *
     * @throws IllegalTransactionStateException if several are live, and nothing tells them apart
     */
    static @Nullable Application find(@Nullable Object self, String caller) {
        Application[] known = all;
        if (isOnlyOne(known)) {
            return known[0];
        }
        Application found = ownerOf(self);
        Ticket enclosing = Ticket.innermost();
        if (found == null && enclosing != null) {
            found = of(enclosing.origin);
        }
        for (int at = 0; found == null && at < known.length; at++) {
            found = known[at].isStartingHere() ? known[at] : null;
        }
        if (found == null) {
            found = UNDER_TEST.get();
        }
        return found != null ? found : onlyLive(known, caller);
    }

    private static @Nullable Application ownerOf(@Nullable Object self) {
        for (Application application : all) {
            if (self != null && application.owns(self)) {
                return application;
            }
        }
        return null;
    }

    /** The context that owns the object, if it takes that to tell. */
    static @Nullable Application ownerAmongSeveral(@Nullable Object self) {
        return isOnlyOne(all) ? null : ownerOf(self);
    }

    private static boolean isOnlyOne(Application[] known) {
        return known.length == 1 && !known[0].isMadeForTests();
    }

    private static @Nullable Application onlyLive(Application[] known, String caller) {
        Application[] live = Arrays.stream(known).filter(Application::isLive).toArray(Application[]::new);
        if (live.length > 1 && Arrays.stream(live).anyMatch(application -> application.enabled)) {
            throw new IllegalTransactionStateException(caller + " did not run, because " + live.length
                    + " application contexts are live, and nothing tells whose transaction manager it is to use. Make"
                    + " its object a bean, or call it from a transactional method of one.");
        }
        return live.length == 0 ? null : live[0];
    }
}
