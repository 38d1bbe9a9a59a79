package dev.txweave.internal.observing;

import dev.txweave.Isolation;
import dev.txweave.TransactionDefinition;
import dev.txweave.internal.rules.ScopeKind;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log. At DEBUG it tells each step of each transaction, indented by depth. */
public final class TransactionLog {
    private static final Logger LOG = LoggerFactory.getLogger("dev.txweave");
    private static final String ON_REQUEST = "the code asked for it";
    private static final Set<String> WARNED_OF = ConcurrentHashMap.newKeySet();

    private TransactionLog() {}

    public static void opened(int depth, ScopeKind kind, TransactionDefinition definition, boolean inTransaction) {
        if (LOG.isDebugEnabled()) {
            tell(depth, opening(kind, inTransaction), definition.toString());
        }
        if (!inTransaction && definition.isolation() != Isolation.DEFAULT) {
            LOG.warn(
                    "{} runs with no transaction, so its isolation has no effect. Make it REQUIRED, or set none.",
                    definition.name());
        }
    }

    private static String opening(ScopeKind kind, boolean inTransaction) {
        if (!inTransaction) {
            return "no transaction for";
        }
        return kind == ScopeKind.JOINED ? "join" : kind == ScopeKind.NESTED ? "savepoint" : "begin";
    }

    public static void suspend(int depth, String name) {
        step(depth, "suspend", name, null);
    }

    public static void resume(int depth, String name) {
        step(depth, "resume", name, null);
    }

    public static void markRollbackOnly(int depth, String name, @Nullable Throwable why) {
        step(depth, "mark rollback-only", name, why);
    }

    public static void releaseSavepoint(int depth, String name) {
        step(depth, "release savepoint", name, null);
    }

    public static void rollBackToSavepoint(int depth, String name, @Nullable Throwable why) {
        step(depth, "roll back to savepoint", name, why == null ? ON_REQUEST : why);
    }

    public static void commit(int depth, String name) {
        step(depth, "commit", name, null);
    }

    public static void commitFailed(int depth, String name, @Nullable Throwable why) {
        step(depth, "commit failed", name, why);
    }

    public static void rollBack(int depth, String name, @Nullable Throwable why) {
        step(depth, "roll back", name, why == null ? ON_REQUEST : why);
    }

    public static void retry(int depth, String name, int attempt, Throwable conflict) {
        step(depth, "retry, attempt " + attempt + " of", name, conflict);
    }

    public static void mayHaveNoEffect(String annotatedMethod) {
        LOG.warn("{} Unless another framework applies it, the annotation has no effect.", annotatedMethod);
    }

    public static void streamOnBlockingManager(String name) {
        if (!WARNED_OF.add(name)) {
            return;
        }
        LOG.warn(
                "{} returns a reactive stream, whose work runs after the transaction has ended. Annotate the blocking"
                        + " method that does the work, or give it a reactive manager.",
                name);
    }

    public static void dropped(Object event) {
        LOG.debug(
                "drop {}: no transaction is active, and a listener has no fallbackExecution",
                event.getClass().getName());
    }

    /** A failure that has nobody to be thrown to, or that must not change the outcome. */
    public static void ignored(String what, String transactionName, Throwable failure) {
        LOG.error("{} of {} failed. The transaction's outcome is not affected.", what, transactionName, failure);
    }

    private static void step(int depth, String action, String name, @Nullable Object why) {
        if (LOG.isDebugEnabled()) {
            tell(depth, action, why == null ? name : name + ": " + why);
        }
    }

    private static void tell(int depth, String action, String subject) {
        LOG.debug("{}{} {}", "  ".repeat(depth), action, subject);
    }
}
