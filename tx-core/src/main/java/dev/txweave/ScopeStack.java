package dev.txweave;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open scopes and manager overrides. Frames are reused, so opening a scope allocates nothing.
 *
 * <p>An idle thread reaches its stack only through a weak reference, inside JDK types. A container's pooled threads
 * therefore do not keep an undeployed application's class loader alive.
 */
final class ScopeStack {
    // The collector packs different threads' objects side by side, and writes to them then contend for a cache line.
    // So the slots, which last, are padded; and the stack is renewed now and then, from the thread's own memory.
    private static final int PADDING = 16;
    private static final int USES_PER_STACK = 1_024;

    private static final int IN_USE = PADDING;
    private static final int IDLE = IN_USE + 1;
    private static final ThreadLocal<@Nullable Object @Nullable []> SLOTS = new ThreadLocal<>();

    private final @Nullable Object[] slots;
    private @Nullable Scope[] frames = new Scope[4];
    private int depth;
    private int uses;
    private ManagerRegistry.@Nullable ThreadOverride overrides;

    private ScopeStack(@Nullable Object[] slots) {
        this.slots = slots;
    }

    static ScopeStack ofThread() {
        @Nullable Object[] slots = SLOTS.get();
        if (slots == null) {
            slots = new Object[IDLE + 1 + PADDING];
            SLOTS.set(slots);
        }
        if (slots[IN_USE] instanceof ScopeStack stack) {
            return stack;
        }
        if (slots[IDLE] instanceof WeakReference<?> idle && idle.get() instanceof ScopeStack stack) {
            return stack;
        }
        ScopeStack stack = new ScopeStack(slots);
        slots[IDLE] = new WeakReference<>(stack);
        return stack;
    }

    /** The calling thread's innermost scope. */
    static @Nullable Scope innermost() {
        @Nullable Object[] slots = SLOTS.get();
        return slots != null && slots[IN_USE] instanceof ScopeStack stack ? stack.top() : null;
    }

    /** The calling thread's innermost scope of one manager. */
    static @Nullable Scope innermostOf(Engine engine) {
        return nearest(innermost(), engine);
    }

    static @Nullable Scope nearest(@Nullable Scope from, Engine engine) {
        Scope scope = from;
        while (scope != null && scope.engine() != engine) {
            scope = scope.outer;
        }
        return scope;
    }

    @Nullable
    Scope top() {
        return depth == 0 ? null : frames[depth - 1];
    }

    int depth() {
        return depth;
    }

    /** The frame above the top, to be filled in and then pushed. */
    Scope next() {
        if (depth == frames.length) {
            frames = Arrays.copyOf(frames, depth * 2);
        }
        Scope scope = frames[depth];
        if (scope == null) {
            scope = new Scope(this, top(), depth);
            frames[depth] = scope;
        }
        return scope;
    }

    void push() {
        if (depth++ == 0) {
            slots[IN_USE] = this;
        }
    }

    void popTo(int newDepth) {
        depth = newDepth;
        if (newDepth == 0 && overrides == null) {
            slots[IN_USE] = null;
            if (++uses >= USES_PER_STACK) {
                slots[IDLE] = null;
            }
        }
    }

    ManagerRegistry.@Nullable ThreadOverride overrides() {
        return overrides;
    }

    void setOverrides(ManagerRegistry.@Nullable ThreadOverride latest) {
        overrides = latest;
        slots[IN_USE] = depth == 0 && latest == null ? null : this;
    }
}
