package dev.txweave;

import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The managers that annotations refer to: those registered for all threads, and each thread's overrides. */
final class ManagerRegistry {
    static final String DEFAULT = "";

    private static final Map<String, TransactionManager> REGISTERED = new ConcurrentHashMap<>();

    /** A copy of the map's entry, which spares most calls a look-up. */
    private static volatile @Nullable TransactionManager defaultManager;

    /** A link in one thread's overrides, latest first. */
    static final class ThreadOverride {
        private final String name;
        private final TransactionManager manager;
        private @Nullable ThreadOverride earlier;

        private ThreadOverride(String name, TransactionManager manager, @Nullable ThreadOverride earlier) {
            this.name = name;
            this.manager = Objects.requireNonNull(manager, "manager");
            this.earlier = earlier;
        }
    }

    private ManagerRegistry() {}

    static String checkName(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException(
                    "The manager's name is blank. Give a name, or pass none to make it the default manager.");
        }
        return name;
    }

    static synchronized Registration register(String name, TransactionManager manager) {
        // Replacing one would leave the code that holds its DataSource outside every transaction, and unaware of it.
        if (REGISTERED.putIfAbsent(name, Objects.requireNonNull(manager, "manager")) != null) {
            throw new IllegalTransactionStateException("A " + describe(name) + " is registered already, and stays so."
                    + " Close its Registration first, use another name, or use Transactions.override in tests.");
        }
        defaultManager = REGISTERED.get(DEFAULT);
        return new Registration(() -> unregister(name));
    }

    private static synchronized void unregister(String name) {
        REGISTERED.remove(name);
        defaultManager = REGISTERED.get(DEFAULT);
    }

    static Registration override(String name, TransactionManager manager) {
        ScopeStack stack = ScopeStack.ofThread();
        ThreadOverride override = new ThreadOverride(name, manager, stack.overrides());
        stack.setOverrides(override);
        Thread owner = Thread.currentThread();
        return new Registration(() -> {
            if (Thread.currentThread() != owner) {
                throw new IllegalTransactionStateException("The override of the " + describe(name) + " belongs to "
                        + owner + ", and is still in force. Close it on that thread.");
            }
            stack.setOverrides(without(override, stack.overrides()));
        });
    }

    private static @Nullable ThreadOverride without(ThreadOverride closed, @Nullable ThreadOverride chain) {
        if (chain == null || chain == closed) {
            return closed.earlier;
        }
        chain.earlier = without(closed, chain.earlier);
        return chain;
    }

    static TransactionManager find(ScopeStack stack, String name, TransactionDefinition caller) {
        for (ThreadOverride override = stack.overrides(); override != null; override = override.earlier) {
            if (override.name.equals(name)) {
                return override.manager;
            }
        }
        TransactionManager manager = name.isEmpty() ? defaultManager : REGISTERED.get(name);
        if (manager == null) {
            throw missing(name, caller);
        }
        return manager;
    }

    private static IllegalTransactionStateException missing(String name, TransactionDefinition caller) {
        TreeSet<String> names = new TreeSet<>(REGISTERED.keySet());
        names.remove(DEFAULT);
        return new IllegalTransactionStateException(caller.name() + " did not run, because no " + describe(name)
                + " is registered. Call Transactions.register(" + (name.isEmpty() ? "" : "\"" + name + "\", ")
                + "manager) at start-up" + (names.isEmpty() ? "." : ", or name one of " + names + "."));
    }

    private static String describe(String name) {
        return name.isEmpty() ? "default transaction manager" : "transaction manager named \"" + name + "\"";
    }
}
