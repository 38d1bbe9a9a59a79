package dev.txweave.spring.internal.calls;

import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.aspectj.lang.JoinPoint.StaticPart;
import org.aspectj.lang.reflect.MethodSignature;
import org.jspecify.annotations.Nullable;
import org.springframework.transaction.IllegalTransactionStateException;

/** The {@link Site} of each woven method. Only its class keeps one, so that a restarted application can be unloaded. */
final class Sites {
    private static final int SHORTCUTS = 4096;

    /** The first method to claim a slot keeps it, so that methods which collide write nothing. */
    private static final Shortcut[] BY_HASH = new Shortcut[SHORTCUTS];

    private static final ClassValue<Map<StaticPart, Entry>> BY_CLASS = new ClassValue<>() {
        @Override
        protected Map<StaticPart, Entry> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    private record Entry(StaticPart part, Site site) {}

    private static final class Shortcut extends WeakReference<Entry> {
        Shortcut(Entry entry) {
            super(entry);
        }
    }

    private Sites() {}

    @SuppressWarnings("ReferenceEquality")
    static Site of(@Nullable StaticPart part) {
        if (part == null) {
            throw new IllegalTransactionStateException(
                    "A woven method did not run, because the static initializer of a"
                            + " supertype called it before its own class was initialized. Move that call out of the initializer.");
        }
        int slot = System.identityHashCode(part) & (SHORTCUTS - 1);
        Shortcut shortcut = BY_HASH[slot];
        Entry claimant = shortcut == null ? null : shortcut.get();
        if (claimant != null && claimant.part == part) {
            return claimant.site;
        }
        Entry entry = find(part);
        if (claimant == null) {
            BY_HASH[slot] = new Shortcut(entry);
        }
        return entry.site;
    }

    private static Entry find(StaticPart part) {
        MethodSignature signature = (MethodSignature) part.getSignature();
        Map<StaticPart, Entry> entries = BY_CLASS.get(signature.getDeclaringType());
        Entry entry = entries.get(part);
        if (entry == null) {
            entry = new Entry(part, new Site(signature.getMethod()));
            entries.put(part, entry);
        }
        return entry;
    }
}
