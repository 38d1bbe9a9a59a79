package dev.txweave.internal.engine;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionDefinition;
import dev.txweave.internal.engine.ScopeStack.ManagerOverride;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The managers that annotations refer to: those registered for all threads, and each thread's overrides. */
public final class ManagerRegistry {
    public static final String DEFAULT = "";

    private static final Map<String, Manager> REGISTERED = new ConcurrentHashMap<>();

    /** A copy of the map's entry, which spares most calls a look-up. */
    private static volatile @Nullable Manager defaultManager;

    private ManagerRegistry() {}

    public static String checkName(String name) {
        if (name.isBlank()) {
            throw new IllegalArgumentException(
                    "The manager's name is blank. Give a name, or pass none to make it the default manager.");
        }
        return name;
    }

    /** Returns what undoes it. */
    public static synchronized Runnable register(String name, Manager manager) {
        // Replacing one would leave the code that holds its DataSource outside every transaction, and unaware of it.
        if (REGISTERED.putIfAbsent(name, manager) != null) {
            throw new IllegalTransactionStateException("A " + describe(name) + " is registered already, and stays so."
                    + " Close its Registration first, use another name, or use Transactions.override in tests.");
        }
        defaultManager = REGISTERED.get(DEFAULT);
        return () -> unregister(name);
    }

    private static synchronized void unregister(String name) {
        REGISTERED.remove(name);
        defaultManager = REGISTERED.get(DEFAULT);
    }

    public static @Nullable Manager registered(String name) {
        return REGISTERED.get(name);
    }

    /** Returns what undoes it. */
    public static Runnable override(String name, Manager manager) {
        ScopeStack stack = ScopeStack.ofThread();
        ManagerOverride override = new ManagerOverride(name, manager, stack.overrides);
        stack.setOverrides(override);
        Thread owner = Thread.currentThread();
        return () -> {
            if (Thread.currentThread() != owner) {
                throw new IllegalTransactionStateException("The override of the " + describe(name) + " belongs to "
                        + owner + ", and is still in force. Close it on that thread.");
            }
            stack.setOverrides(without(override, stack.overrides));
        };
    }

    private static @Nullable ManagerOverride without(ManagerOverride closed, @Nullable ManagerOverride chain) {
        if (chain == null || chain == closed) {
            return closed.earlier;
        }
        chain.earlier = without(closed, chain.earlier);
        return chain;
    }

    public static @Nullable Manager find(ScopeStack stack, String name) {
        for (ManagerOverride override = stack.overrides; override != null; override = override.earlier) {
            if (override.name.equals(name)) {
                return override.manager;
            }
        }
        return name.isEmpty() ? defaultManager : REGISTERED.get(name);
    }

    public static IllegalTransactionStateException missing(String name, TransactionDefinition caller) {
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
