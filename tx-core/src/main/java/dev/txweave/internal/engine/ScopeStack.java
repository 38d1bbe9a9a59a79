package dev.txweave.internal.engine;

import dev.txweave.TransactionDefinition;
import dev.txweave.internal.rules.MethodRules;
import dev.txweave.internal.rules.ScopeKind;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's open scopes and manager overrides. Frames are reused, so opening a scope allocates nothing.
 *
 * <p>An idle thread reaches its stack only through a weak reference, inside JDK types. A container's pooled threads
 * therefore do not keep an undeployed application's class loader alive.
 */
public final class ScopeStack {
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

    /** Read as a field, since the JIT would not inline a getter until a test has loaded its type. */
    @Nullable
    ManagerOverride overrides;

    /** A link in the thread's overrides, latest first. */
    static final class ManagerOverride {
        final String name;
        final Manager manager;

        @Nullable
        ManagerOverride earlier;

        ManagerOverride(String name, Manager manager, @Nullable ManagerOverride earlier) {
            this.name = name;
            this.manager = manager;
            this.earlier = earlier;
        }
    }

    private ScopeStack(@Nullable Object[] slots) {
        this.slots = slots;
    }

    public static ScopeStack ofThread() {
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
    public static @Nullable Scope innermost() {
        @Nullable Object[] slots = SLOTS.get();
        return slots != null && slots[IN_USE] instanceof ScopeStack stack ? stack.top() : null;
    }

    /** The calling thread's innermost scope of one manager. */
    public static @Nullable Scope innermostOf(Manager manager) {
        return nearest(innermost(), manager);
    }

    /** The calling thread's innermost scope of a transaction's manager, if that scope is in the transaction. */
    public static @Nullable Scope innermostIn(Transaction transaction) {
        Scope scope = innermostOf(transaction.manager);
        return scope != null && scope.transaction() == transaction ? scope : null;
    }

    static @Nullable Scope nearest(@Nullable Scope from, Manager manager) {
        Scope scope = from;
        while (scope != null && scope.manager() != manager) {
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

    boolean isTop(Scope scope) {
        return depth == scope.depth + 1;
    }

    /** The frame above the top. */
    private Scope next() {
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

    Scope push(TransactionDefinition definition, @Nullable MethodRules rules, ScopeKind kind, Transaction transaction) {
        Scope scope = next();
        scope.fill(definition, rules, kind, transaction);
        if (depth++ == 0) {
            slots[IN_USE] = this;
        }
        return scope;
    }

    void pop(Scope scope) {
        scope.endAttempt();
        depth = scope.depth;
        if (depth == 0 && overrides == null) {
            slots[IN_USE] = null;
            if (++uses >= USES_PER_STACK) {
                slots[IDLE] = null;
            }
        }
    }

    void setOverrides(@Nullable ManagerOverride latest) {
        overrides = latest;
        slots[IN_USE] = depth == 0 && latest == null ? null : this;
    }
}
