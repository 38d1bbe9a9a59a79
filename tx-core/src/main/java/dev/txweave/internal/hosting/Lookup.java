package dev.txweave.internal.hosting;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionBoundary;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the aspects and the data libraries' modules ask of the annotation lookup, beyond its API. */
public interface Lookup {
    /** It is found by name, since a public class in the lookup's package would be API. */
    Lookup INSTANCE = find();

    /**
     * Gives its transaction to a method of an interface that a library implements at run time.
     *
     * @param type the interface
     * @param method one of its methods, declared or inherited
     * @param body what the library does for that method
     * @return a handler around the body, or the body itself if the method is not transactional or weaving sees to it
     * @throws IllegalTransactionStateException if the annotation is invalid
     */
    InvocationHandler around(Class<?> type, Method method, InvocationHandler body);

    /**
     * Looks up a method that the aspect for annotations advises.
     *
     * @param method the method
     * @return its boundary; null if it is advised only because it might have been an override, if kotlinc made it to
     *     call the function that has the boundary, or if the Spring Boot starter gives it its transaction
     * @throws IllegalTransactionStateException if its annotation is invalid, unreadable or has been stripped
     */
    @Nullable
    TransactionBoundary boundaryOfAdvised(Method method);

    /**
     * Reads a running woven method that plain reflection fails on, because a type is absent or has been relocated.
     *
     * @param <T> what is read
     * @param type its class
     * @param name its name
     * @param parameters how many parameters it has
     * @param reader reads the method, which must not be invoked
     * @return what the reader returned
     * @throws NoSuchMethodError if the class has no such method
     */
    <T> T readRunning(Class<?> type, String name, int parameters, Function<Method, T> reader);

    private static Lookup find() {
        try {
            Constructor<?> hidden =
                    Class.forName("dev.txweave.weaving.Interception").getDeclaredConstructor();
            hidden.setAccessible(true);
            return (Lookup) hidden.newInstance();
        } catch (ReflectiveOperationException stripped) {
            throw new IllegalTransactionStateException(
                    "A class of txweave has been removed or renamed. Tell the shrinker to keep dev.txweave.**.",
                    stripped);
        }
    }
}
