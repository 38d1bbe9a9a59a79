package dev.txweave.weaving;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.NotWovenException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Objects;

/** Proves that transactional methods get their transactions, and gives them to objects that cannot be woven. */
public final class Weaving {

    private Weaving() {}

    /**
     * Checks every class of some packages, found through the thread's context class loader.
     *
     * @param packageNames at least one; each includes its subpackages
     * @return as {@link #verify(Class...)}
     * @throws NotWovenException as {@link #verify(Class...)}
     * @throws IllegalArgumentException if a package has no class
     */
    public static List<TransactionalMethod> verify(String... packageNames) {
        ClassLoader context = Thread.currentThread().getContextClassLoader();
        return verify(context != null ? context : ClassLoader.getSystemClassLoader(), packageNames);
    }

    /**
     * Checks every class of some packages, in the folders, jars and modules of a class loader.
     *
     * @param loader the class loader
     * @param packageNames at least one; each includes its subpackages
     * @return as {@link #verify(Class...)}
     * @throws NotWovenException as {@link #verify(Class...)}
     * @throws IllegalArgumentException if a package has no class
     */
    public static List<TransactionalMethod> verify(ClassLoader loader, String... packageNames) {
        return Verification.of(PackageScan.classesIn(Objects.requireNonNull(loader, "loader"), packageNames));
    }

    /**
     * Checks some classes and those nested in them. No class is initialized, apart from aspects of name rules.
     *
     * @param classes at least one
     * @return each transactional method that they declare, with its settings, in the order of their names
     * @throws NotWovenException listing every transactional method that is not woven, every invalid attribute, every
     *     placement that weaving cannot honour, and every annotation of Spring or javax that nothing can honour
     */
    public static List<TransactionalMethod> verify(Class<?>... classes) {
        return Verification.of(PackageScan.withNested(classes));
    }

    /**
     * Gives transactions to an object that cannot be woven, by the annotations on its class and on the interface.
     *
     * <p>Only calls through the proxy get them: the target's calls to itself do not. A method that is woven gets no
     * second transaction. The proxy is as thread-safe as its target, and equal to other proxies of an equal target.
     *
     * @param <T> the interface
     * @param type the interface
     * @param target the object, such as a lambda or an instance of another party's class
     * @return the proxy
     * @throws IllegalArgumentException if the type is no interface, or none of its methods would be transactional
     * @throws IllegalTransactionStateException if an annotation is invalid
     */
    public static <T> T proxy(Class<T> type, T target) {
        return proxy(type, target, NameRules.NONE);
    }

    /**
     * Like {@link #proxy(Class, Object)}, with rules for the methods that no annotation reaches.
     *
     * @param <T> the interface
     * @param type the interface
     * @param target the object, such as a lambda or an instance of another party's class
     * @param rules the settings by method name
     * @return the proxy
     * @throws IllegalArgumentException if the type is no interface, or none of its methods would be transactional
     * @throws IllegalTransactionStateException if an annotation is invalid
     */
    public static <T> T proxy(Class<T> type, T target, NameRules rules) {
        Objects.requireNonNull(target, "target");
        Objects.requireNonNull(rules, "rules");
        if (!type.isInterface() || type.isSealed()) {
            throw new IllegalArgumentException(type.getName() + " cannot be proxied. Give an interface that "
                    + target.getClass().getName() + " implements and that is not sealed, or weave the class.");
        }
        ProxyHandler handler = new ProxyHandler(type, type.cast(target), rules);
        if (!handler.hasTransactionalMethod()) {
            throw new IllegalArgumentException("No method of " + type.getName() + " is transactional on "
                    + target.getClass().getName() + ", so the proxy would do nothing. Annotate one of the two, or"
                    + " give name rules that match.");
        }
        return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, handler));
    }
}
