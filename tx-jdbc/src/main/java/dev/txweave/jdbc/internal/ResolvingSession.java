package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.CommitFailedException;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** PostgreSQL with {@code resolveUnknownCommits}: it notes the transaction's id, and asks for it if the commit is lost. */
final class ResolvingSession extends PostgresSession implements Callable<String> {
    /**
     * One run of one server, since after a crash an id can be given out again. The start time misses the restart that
     * follows the crash of a single backend, but every recovery resets the statistics.
     */
    private static final String SERVER = "SELECT concat(extract(epoch FROM pg_postmaster_start_time()), '/',"
            + " extract(epoch FROM (SELECT stats_reset FROM pg_stat_bgwriter)))";

    /**
     * A session that is ended while it waits for a synchronous standby has committed on this server alone. A later commit
     * waits for the standby to have both, but only if it wrote. This write needs no privilege and leaves nothing.
     */
    private static final String WRITE_FOR_STANDBYS =
            "SELECT lo_unlink(lo_create(0)) WHERE current_setting('synchronous_standby_names') <> ''";

    private static final long LONGEST_PAUSE_MILLIS = 200;

    /** Whether a statement was no query. It may have an effect that gets no id before the commit, as NOTIFY has. */
    private boolean wrote;

    /** Whether a query may have called a function, or the code has used the driver's own API. */
    private boolean mayHaveWritten;

    private @Nullable String server;
    private long id;
    private boolean released;

    ResolvingSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    @Override
    public SqlKind classify(String sql) {
        mayHaveWritten |= sql.indexOf('(') >= 0;
        return super.classify(sql);
    }

    @Override
    public void beforeStatement(SqlKind kind) throws SQLException {
        wrote = true;
        super.beforeStatement(kind);
    }

    @Override
    public void beforeUnwrap() {
        mayHaveWritten = true;
    }

    @Override
    void beforeCommit() throws SQLException {
        if (!(wrote || mayHaveWritten) || refusesWrites()) {
            return;
        }
        String answer;
        try {
            answer = answerTo(SERVER + " || ' ' || coalesce(CASE WHEN NOT pg_is_in_recovery() THEN txid_current"
                    + (wrote ? "" : "_if_assigned") + "() END, 0)");
        } catch (SQLException failure) {
            failed(failure);
            throw undone("resolveUnknownCommits could not read the transaction's id", failure);
        }
        int space = answer.indexOf(' ');
        id = Long.parseLong(answer.substring(space + 1));
        server = answer.substring(0, space);
    }

    /** Work that a lost link has undone is worth running again, and so gets the state of a conflict. */
    private SQLException undone(String reason, SQLException failure) {
        String state = SqlErrors.any(failure, this::isLinkFailure) ? "40000" : failure.getSQLState();
        return new SQLException(reason + ": " + failure.getMessage(), state, failure);
    }

    @Override
    public void commit() throws CommitFailedException {
        try {
            super.commit();
        } catch (CommitFailedException verdict) {
            if (verdict.isRolledBack() || id == 0 || !(verdict.getCause() instanceof SQLException failure)) {
                throw verdict;
            }
            String status = askWithinLimit(verdict);
            if (status.equals("committed")) {
                Log.LOG.warn(
                        "The commit of {} failed, but the server says that it took effect: {}",
                        context.name(),
                        failure.toString());
                return;
            }
            SQLException undone = undone("the server says that it was rolled back", failure);
            CommitFailedException resolved = status.equals("aborted")
                    ? CommitFailedException.rolledBack(String.valueOf(undone.getMessage()), undone)
                    : CommitFailedException.outcomeUnknown(
                            verdict.getMessage() + ", and the server " + status, failure);
            for (Throwable secondary : verdict.getSuppressed()) {
                resolved.addSuppressed(secondary);
            }
            throw resolved;
        }
    }

    /** On another thread, since neither a pool's wait nor a driver's can be bounded from here. */
    private String askWithinLimit(CommitFailedException verdict) {
        FutureTask<String> question = new FutureTask<>(this);
        PoolWait wait = null;
        // The connection may be the pool's only one, and until it is closed the server may keep the transaction open.
        release();
        try {
            wait = PoolWait.begin(product.database);
            Thread asker = new Thread(question, "txweave-lost-commit");
            asker.setDaemon(true);
            asker.start();
            return question.get(product.database.resolveNanos, TimeUnit.NANOSECONDS);
        } catch (Exception noAnswer) {
            if (noAnswer instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            verdict.addSuppressed(noAnswer);
            return "did not tell its outcome in time";
        } finally {
            question.cancel(true);
            if (wait != null) {
                wait.end();
            }
        }
    }

    /** Asks until there is an answer, or the caller has given up. A driver or a pool may clear the interrupt. */
    @Override
    public String call() throws InterruptedException {
        long start = System.nanoTime();
        for (long pause = 2; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            try {
                String status = askOnce();
                if (!status.equals("in progress")) {
                    return status;
                }
            } catch (SQLException | RuntimeException failure) {
                Log.LOG.debug("The server could not be asked about the commit of {}", context.name(), failure);
            }
            if (System.nanoTime() - start > product.database.resolveNanos) {
                return "did not tell its outcome in time";
            }
            Thread.sleep(pause);
        }
    }

    /** The queries share a transaction, so that one run of one server answers them, behind a pooler too. */
    private String askOnce() throws SQLException {
        Connection other = product.database.borrow();
        Session asking = new PostgresSession(product, other, context);
        try {
            // No interrupt ends a read from a socket, which would keep this thread and the connection for good.
            int before = Pools.beneath(other).getNetworkTimeout();
            long limit =
                    Math.min(before > 0 ? before : Integer.MAX_VALUE, product.database.resolveNanos / 1_000_000 + 1);
            asking.onRelease(() -> setTimeout(other, before));
            setTimeout(other, (int) limit);
            asking.turnOffAutoCommit();
            if (!asking.answerTo(SERVER).equals(server)) {
                return "has restarted or is another one";
            }
            String status = asking.answerTo("SELECT coalesce(txid_status(" + id + "), 'has forgotten it')");
            if (status.equals("committed")
                    && !asking.answerTo(WRITE_FOR_STANDBYS).isEmpty()) {
                asking.sendCommit();
            }
            return status;
        } finally {
            asking.abandon();
        }
    }

    /** Past the pool: Agroal would reset it to a value of its own, and so drop the driver's {@code socketTimeout}. */
    private static void setTimeout(Connection connection, int millis) throws SQLException {
        Pools.beneath(connection).setNetworkTimeout(ForkJoinPool.commonPool(), millis);
    }

    @Override
    boolean isAborted(boolean afterFailure) throws SQLException {
        return !released && super.isAborted(afterFailure);
    }

    @Override
    public void release() {
        if (!released) {
            released = true;
            super.release();
        }
    }
}
