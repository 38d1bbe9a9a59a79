package dev.txweave.internal.callbacks;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The resources bound to one transaction. A savepoint rollback unbinds those bound since, because it also retires the
 * callbacks that would have flushed them.
 */
public final class BoundResources {
    private final Map<Object, Object> byKey = new HashMap<>();
    private final List<Object> keysInOrderOfBinding = new ArrayList<>();

    public @Nullable Object get(Object key) {
        return byKey.get(key);
    }

    /** Returns false if the key is taken. */
    public boolean bind(Object key, Object resource) {
        Object taken =
                byKey.putIfAbsent(Objects.requireNonNull(key, "key"), Objects.requireNonNull(resource, "resource"));
        return taken == null && keysInOrderOfBinding.add(key);
    }

    public void unbind(Object key) {
        byKey.remove(key);
    }

    public int mark() {
        return keysInOrderOfBinding.size();
    }

    public void unbindSince(int mark) {
        while (keysInOrderOfBinding.size() > mark) {
            byKey.remove(keysInOrderOfBinding.remove(keysInOrderOfBinding.size() - 1));
        }
    }
}
