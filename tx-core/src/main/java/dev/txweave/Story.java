package dev.txweave;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The log. At DEBUG it tells each step of each transaction, indented by depth. */
final class Story {
    private static final Logger LOG = LoggerFactory.getLogger("dev.txweave");

    private Story() {}

    static void opened(Scope scope) {
        if (LOG.isDebugEnabled()) {
            tell(scope.depth, opening(scope), scope.definition().toString());
        }
        if (scope.definition().isolation() != Isolation.DEFAULT
                && !scope.transaction().isPhysical()) {
            LOG.warn(
                    "{} runs with no transaction, so its isolation has no effect. Make it REQUIRED, or set none.",
                    scope.name());
        }
    }

    private static String opening(Scope scope) {
        return switch (scope.kind()) {
            case NEW -> "begin";
            case NESTED -> "savepoint";
            case JOINED, EMPTY -> scope.transaction().isPhysical() ? "join" : "no transaction for";
        };
    }

    static void step(Scope scope, String action, @Nullable Throwable why) {
        if (LOG.isDebugEnabled() && scope.transaction().isPhysical()) {
            tell(scope.depth, action, why == null ? scope.name() : scope.name() + ": " + why);
        }
    }

    static void step(Transaction transaction, int depth, String action) {
        if (LOG.isDebugEnabled() && transaction.isPhysical()) {
            tell(depth, action, transaction.name());
        }
    }

    static void rolledBack(Scope scope, String action, @Nullable Throwable why) {
        if (LOG.isDebugEnabled() && scope.transaction().isPhysical()) {
            tell(scope.depth, action, scope.name() + ": " + (why == null ? "the code asked for it" : why));
        }
    }

    static void dropped(Object event) {
        LOG.debug(
                "drop {}: no transaction is active, and a listener has no fallbackExecution",
                event.getClass().getName());
    }

    /** A failure that has nobody to be thrown to, or that must not change the outcome. */
    static void ignored(String what, String transactionName, Throwable failure) {
        LOG.error("{} of {} failed. The transaction's outcome is not affected.", what, transactionName, failure);
    }

    private static void tell(int depth, String action, String subject) {
        LOG.debug("{}{} {}", "  ".repeat(depth), action, subject);
    }
}
