package dev.txweave.aspects;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.TransactionBoundary;
import dev.txweave.internal.hosting.Lookup;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.Optional;
import org.aspectj.lang.JoinPoint.StaticPart;
import org.aspectj.lang.reflect.MethodSignature;
import org.jspecify.annotations.Nullable;

/**
 * One aspect's boundary for each woven method, resolved at the first call. A class holds its own table, which goes
 * when the class does. Reading takes no lock and writes nothing.
 */
abstract class BoundaryCache extends ClassValue<BoundaryCache.Table> {
    private static final int SHORTCUTS = 4096;

    /**
     * Halves the loads on the way to an entry. The first method to claim a slot keeps it, so methods that collide never
     * fight over it: the later one goes through its class each time.
     */
    private final @Nullable Shortcut[] shortcuts = new Shortcut[SHORTCUTS];

    /** Returns null for a method that this aspect gives no transaction. A failure is not cached, so it recurs. */
    abstract @Nullable TransactionBoundary resolve(Method method);

    final @Nullable TransactionBoundary boundaryOf(@Nullable StaticPart site) {
        if (site == null) {
            throw calledBeforeItsClassIsInitialized();
        }
        int slot = System.identityHashCode(site) & (SHORTCUTS - 1);
        Shortcut shortcut = shortcuts[slot];
        Entry entry = shortcut == null ? null : shortcut.get();
        return (entry != null && entry.site == site ? entry : findInItsClass(site, slot, entry == null)).boundary;
    }

    private Entry findInItsClass(StaticPart site, int slot, boolean slotIsFree) {
        Table table = get(site.getSignature().getDeclaringType());
        Entry entry = table.find(site);
        if (entry == null) {
            entry = add(table, site);
        }
        if (slotIsFree) {
            shortcuts[slot] = new Shortcut(entry);
        }
        return entry;
    }

    private Entry add(Table table, StaticPart site) {
        MethodSignature signature = (MethodSignature) site.getSignature();
        try {
            return table.add(
                    site, resolve(signature.getDeclaringType(), signature.getName(), signature.getParameterTypes()));
        } catch (NoSuchMethodError | NoClassDefFoundError | TypeNotPresentException unreadable) {
            throw new IllegalTransactionStateException(
                    signature.getDeclaringTypeName() + "." + signature.getName() + " did not run, because reflection"
                            + " cannot read its annotations: " + unreadable + ". Put every class that the methods of"
                            + " its class and supertypes name on the class path, and do not rename woven methods.",
                    unreadable);
        }
    }

    private @Nullable TransactionBoundary resolve(Class<?> type, String name, Class<?>[] parameters) {
        try {
            return resolve(type.getDeclaredMethod(name, parameters));
        } catch (NoSuchMethodException | NoClassDefFoundError | TypeNotPresentException relocatedOrAbsent) {
            return Lookup.INSTANCE
                    .readRunning(type, name, parameters.length, method -> Optional.ofNullable(resolve(method)))
                    .orElse(null);
        }
    }

    private static IllegalTransactionStateException calledBeforeItsClassIsInitialized() {
        return new IllegalTransactionStateException("A woven method did not run, because the static initializer of a"
                + " supertype called it before its own class was initialized. Move that call out of the initializer.");
    }

    @Override
    protected final Table computeValue(Class<?> type) {
        return new Table();
    }

    /** The weaver numbers a class's join points from 0. A class that is woven over again repeats the numbers. */
    private record Entry(
            StaticPart site,
            @Nullable TransactionBoundary boundary,
            @Nullable Entry sameId) {}

    /** Weak, so that only its class keeps an entry. */
    private static final class Shortcut extends WeakReference<Entry> {
        Shortcut(Entry entry) {
            super(entry);
        }
    }

    static final class Table {
        /** Read without a lock: entries are immutable, and a reader that misses one resolves it again. */
        private @Nullable Entry[] entries = new Entry[0];

        private @Nullable Entry find(StaticPart site) {
            @Nullable Entry[] known = entries;
            int id = site.getId();
            Entry entry = id < known.length ? known[id] : null;
            while (entry != null && entry.site != site) {
                entry = entry.sameId;
            }
            return entry;
        }

        private synchronized Entry add(StaticPart site, @Nullable TransactionBoundary boundary) {
            Entry entry = find(site);
            if (entry == null) {
                int id = site.getId();
                if (id >= entries.length) {
                    entries = Arrays.copyOf(entries, 2 * id + 1);
                }
                entry = new Entry(site, boundary, entries[id]);
                entries[id] = entry;
            }
            return entry;
        }
    }
}
