package dev.txweave;

/**
 * Watches every physical transaction that a manager begins, for metrics and tracing. Each attempt of a retried method
 * is a transaction of its own.
 *
 * <p>Both calls come on the transaction's thread with the same report, and pairs nest properly. Listeners hear of the
 * beginning in the order in which they were added, and of the end in reverse. Whatever a listener throws is logged and
 * changes nothing.
 *
 * <p>For a {@linkplain TransactionReport#isReactive() reactive} transaction the two calls can come on different threads,
 * often an event loop, and pairs overlap. A listener must then neither block nor leave anything on the thread.
 */
public interface TransactionListener {

    /**
     * A transaction has begun, and its body has not run yet.
     *
     * @param report the transaction, whose duration is still running
     */
    default void onBegin(TransactionReport report) {}

    /**
     * A transaction has ended and released its connection. Its after-commit callbacks have not run yet.
     *
     * @param report the transaction
     * @param outcome what became of its work
     */
    default void onEnd(TransactionReport report, TransactionOutcome outcome) {}
}
