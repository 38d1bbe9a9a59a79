package dev.txweave.jdbc.internal;

import static dev.txweave.jdbc.internal.MariaDbStatus.HIDDEN;
import static dev.txweave.jdbc.internal.MariaDbStatus.NONE;
import static dev.txweave.jdbc.internal.MariaDbStatus.OPEN;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.SqlKind;
import dev.txweave.spi.TransactionContext;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * MariaDB and MySQL. Any error may have rolled back the whole transaction, and the next statement then quietly starts
 * another. So auto-commit is off throughout, and after each error the server is asked.
 */
final class MariaDbSession extends StandardSession {
    /** Any number that no query of the application is likely to start its result with. */
    private static final int ECHO = 1_954_052_214;

    /**
     * Whether the server has had the transaction open; {@code HIDDEN} if it may have. It begins one only at the first
     * transactional table, and until then "none is open" is no loss.
     */
    private MariaDbStatus reached = NONE;

    /** What is running, until its result or its error is dealt with. */
    private @Nullable SqlKind running;

    /** The session that was made read-only. If a replica is lost, the driver goes on in another without a word. */
    private @Nullable Object readOnlySession;

    private @Nullable Watchdog batchTimer;
    private boolean batchRunning;
    private boolean streamed;
    private boolean unwrapped;

    /** When the code closes a stream of MySQL's driver, the later results of its call are lost with their errors. */
    private boolean resultsMayBeDropped;

    private @Nullable String doubt;

    /** Whether the batches' savepoint is the latest one, so that releasing it would take no other along. */
    private boolean marked;

    /** Made by SQL, because some drivers skip the JDBC calls. */
    private record SqlSavepoint(int getSavepointId) implements Savepoint {
        @Override
        public String getSavepointName() {
            return savepointName(getSavepointId);
        }
    }

    MariaDbSession(Product product, Connection connection, TransactionContext context) {
        super(product, connection, context);
    }

    /** The whole session is made read-only, because DDL in a routine would end a read-only transaction and then run. */
    @Override
    void begin() throws SQLException {
        if (isEnlisted()) {
            return;
        }
        if (refusesWrites() || context.isolationLevel().isPresent()) {
            // A transaction that an earlier borrower or the pool's test query left open would keep its own terms.
            endWhatIsStillOpen("ROLLBACK");
        }
        super.begin();
        if (!refusesWrites()) {
            return;
        }
        readOnlySession = MariaDbStatus.serverSession(connection);
        if (!isSessionReadOnly()) {
            onRelease(() -> execute("SET SESSION TRANSACTION READ WRITE"));
            execute("SET SESSION TRANSACTION READ ONLY");
        }
    }

    private boolean isSessionReadOnly() throws SQLException {
        if (MariaDbStatus.showsReadOnly(connection)) {
            return true;
        }
        boolean renamed =
                product.dialect == Dialect.MYSQL && connection.getMetaData().getDatabaseMajorVersion() >= 8;
        return queryInt(renamed ? "SELECT @@transaction_read_only" : "SELECT @@tx_read_only") != 0;
    }

    /**
     * The server refuses writes itself, unless a coordinator began the transaction before it could be told. MySQL's
     * driver would refuse first, with no standard state.
     */
    @Override
    public boolean mustRefuseAsWrite(SqlKind kind) {
        return super.mustRefuseAsWrite(kind)
                && (isEnlisted() || kind.defines() || MariaDbStatus.comesFromMySqlsDriver(connection));
    }

    @Override
    public void beforeStatement(SqlKind kind) throws SQLException {
        running = kind;
        marked &= kind == SqlKind.WRITE;
        if (kind != SqlKind.TEMPORARY_DEFINITION) {
            super.beforeStatement(kind);
        }
    }

    @Override
    public void beforeUnwrap() {
        unwrapped = true;
        marked = false;
    }

    @Override
    public void beforeOwnSavepoint() {
        marked = false;
    }

    @Override
    public void beforeRerun(Statement statement) throws SQLException {
        if (streamed && !statement.isCloseOnCompletion()) {
            UnreadResults.finishStream(statement);
        }
    }

    @Override
    public void beforeExecute(Statement statement, boolean batch) throws SQLException {
        checkAfterDroppedResults();
        int fetchSize = statement.getFetchSize();
        streamed |= fetchSize != 0;
        resultsMayBeDropped = fetchSize == Integer.MIN_VALUE && running != null;
        if (running == null) {
            running = SqlKind.READ;
        } else if (running == SqlKind.DEFINITION) {
            reached = NONE;
        }
        if (unwrapped && reached == NONE && running != SqlKind.DEFINITION && MariaDbStatus.of(connection) != NONE) {
            reached = HIDDEN;
        }
        if (batch) {
            beforeBatch(statement);
        }
    }

    /**
     * Drivers go on with a batch after an error, which starts a new transaction if the old one has ended. A savepoint
     * that outlives a failed batch proves that this did not happen.
     */
    private void beforeBatch(Statement statement) throws SQLException {
        if (!marked && running != SqlKind.DEFINITION) {
            marked = succeedsUnless(MariaDbErrors.ENGINE_HAS_NO_SAVEPOINTS, "SAVEPOINT txweave_batch");
        }
        batchRunning = true;
        // MariaDB's driver times each entry of a prepared batch apart, and those of a plain one not at all.
        if (context.hasDeadline() && connection.getMetaData().getDriverName().startsWith("MariaDB")) {
            batchTimer = new Watchdog(statement);
            batchTimer.interruptIn(TimeUnit.SECONDS.toNanos(statement.getQueryTimeout()));
        }
    }

    @Override
    public void afterStatement() {
        boolean batch = batchRunning;
        SqlKind ran = stopRunning();
        if (ran == null || lostTo() != null || (reached == OPEN && ran != SqlKind.OTHER)) {
            return;
        }
        try {
            noteProgress(ran, batch);
            // A routine can turn auto-commit on, and each later statement would then commit alone.
            if (ran == SqlKind.OTHER
                    && !isEnlisted()
                    && (MariaDbStatus.showsAutoCommit(connection) || connection.getAutoCommit())) {
                execute("SET autocommit = 0");
            }
        } catch (SQLException | RuntimeException failure) {
            lose(new SQLException("The transaction's state is not known", failure));
        }
    }

    private void noteProgress(SqlKind ran, boolean batch) throws SQLException {
        MariaDbStatus status = MariaDbStatus.of(connection);
        if (status == NONE && streamed) {
            // A streamed result brings its status only with its last row.
            status = HIDDEN;
        } else if (status == NONE && (batch || reached == OPEN)) {
            // MySQL's driver forgets the status as it tidies up after a batch.
            status = askServer();
        }
        if (status == NONE) {
            noteThatNoneIsOpen();
        } else if (status == OPEN || (reached == NONE && ran != SqlKind.DEFINITION)) {
            reached = status;
        }
    }

    private @Nullable SqlKind stopRunning() {
        if (batchTimer != null) {
            batchTimer.stop();
            batchTimer = null;
        }
        SqlKind ran = running;
        running = null;
        batchRunning = false;
        return ran;
    }

    private void noteThatNoneIsOpen() {
        if (reached == OPEN) {
            warnEndedByRoutine();
        }
        reached = NONE;
    }

    @Override
    public void beforeClose(Statement statement) throws SQLException {
        if (streamed && lostTo() == null && UnreadResults.isOpen(statement)) {
            try {
                UnreadResults.finishStream(statement);
            } catch (SQLException unread) {
                failed(unread);
                // An error that ended the transaction reaches the caller anyway. The driver's own are about our calls.
                if (lostTo() == null && MariaDbErrors.isFromServer(unread)) {
                    throw unread;
                }
            }
        }
    }

    @Override
    boolean endedTransaction(SQLException failure) throws SQLException {
        boolean inBatch = batchRunning;
        SqlKind ran = stopRunning();
        // Asking would end a streamed result, and a mistake that only the driver has seen changes nothing.
        if (!inBatch && !MariaDbErrors.isFromServer(failure) && (ran == null || MariaDbErrors.isMisuse(failure))) {
            return MariaDbErrors.provesRollback(failure);
        }
        if (streamed && MariaDbStatus.awaitsMoreResults(connection)) {
            // None will come, so MariaDB's driver would take the next reply for one, and then wait for good.
            Pools.beneath(connection).abort(Runnable::run);
            throw new SQLException("The driver is out of step with the server");
        }
        MariaDbStatus status = askServer();
        if (MariaDbErrors.provesRollback(failure)) {
            return true;
        }
        if (inBatch && ran != SqlKind.DEFINITION && !markSurvived()) {
            return true;
        }
        if (status == HIDDEN) {
            status = reached == NONE || refusesNewTerms() ? HIDDEN : NONE;
        }
        if (status == NONE) {
            return reached != NONE;
        }
        reached = reached == OPEN ? OPEN : status;
        return false;
    }

    private boolean markSurvived() throws SQLException {
        boolean survived = marked && succeedsUnless(MariaDbErrors.NO_SUCH_SAVEPOINT, "RELEASE SAVEPOINT txweave_batch");
        marked = false;
        return survived;
    }

    /** The way to ask MySQL when its driver is hidden. If it succeeds, the rollback that follows clears it. */
    private boolean refusesNewTerms() throws SQLException {
        return !succeedsUnless(MariaDbErrors.TRANSACTION_IN_PROGRESS, "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE");
    }

    /**
     * The reply also brings the driver's status up to date. It carries a known number, because after an error in the
     * rest of a streamed result MariaDB's driver takes each reply for the next statement's.
     */
    private MariaDbStatus askServer() throws SQLException {
        boolean hasVariable = product.dialect == Dialect.MARIADB;
        int answer = queryInt(hasVariable ? "SELECT " + ECHO + " + @@in_transaction" : "SELECT " + ECHO) - ECHO;
        if (answer != 0 && answer != 1) {
            throw new SQLException("The driver is out of step with the server");
        }
        return !hasVariable ? MariaDbStatus.of(connection) : answer == 1 ? OPEN : NONE;
    }

    @Override
    void confirmAlive() throws SQLException {
        if (askServer() == NONE && reached == OPEN) {
            SQLException cause = unseenEnd();
            lose(cause);
            throw cause;
        }
    }

    /** Nothing tells whether a dropped result was a deadlock or a routine's commit. */
    private void checkAfterDroppedResults() throws SQLException {
        if (resultsMayBeDropped && askServer() == NONE && reached == OPEN) {
            doubt = "a streamed call ended the transaction, and the driver did not say how";
            SQLException cause = new SQLException(doubt, "25000");
            lose(cause);
            throw cause;
        }
    }

    @Override
    @Nullable
    String doubtOfRollback() {
        return doubt;
    }

    /** Drivers skip a commit if they believe that nothing is open, so a belief that may be wrong is corrected first. */
    @Override
    void beforeCommit() throws SQLException {
        if (readOnlySession != null && !readOnlySession.equals(MariaDbStatus.serverSession(connection))) {
            throw new SQLException("the driver lost the read-only session, and went on in another", "25000");
        }
        checkAfterDroppedResults();
        MariaDbStatus believed = MariaDbStatus.of(connection);
        if ((unwrapped || (believed != OPEN && reached != NONE)) && askServer() == NONE && reached == OPEN) {
            if (believed == OPEN) {
                throw unseenEnd();
            }
            noteThatNoneIsOpen();
        }
    }

    private static SQLException unseenEnd() {
        return new SQLException(
                "The server rolled the transaction back at an error that passed the guards by", "25000");
    }

    @Override
    void sendCommit() throws SQLException {
        super.sendCommit();
        endWhatIsStillOpen("COMMIT");
    }

    @Override
    void sendRollback() throws SQLException {
        if (MariaDbStatus.of(connection) != OPEN) {
            execute("ROLLBACK");
        }
        super.sendRollback();
        endWhatIsStillOpen("ROLLBACK");
    }

    /** A wrapper has skipped the call, or {@code completion_type} has chained a transaction with this one's terms. */
    private void endWhatIsStillOpen(String command) throws SQLException {
        if (MariaDbStatus.of(connection) == OPEN) {
            execute(command + " AND NO CHAIN NO RELEASE");
        }
    }

    /** After the server's own error, an open transaction can be a new one: c3p0 answers errors with a test query. */
    @Override
    boolean didNotCommit(SQLException failure) throws SQLException {
        return super.didNotCommit(failure)
                || (!MariaDbErrors.isFromServer(failure)
                        && askServer() == OPEN
                        && answerTo("SELECT @@completion_type").equals("NO_CHAIN"));
    }

    @Override
    boolean isLinkFailure(SQLException error) {
        return MariaDbErrors.isLinkFailure(error);
    }

    @Override
    boolean isAborted(boolean afterFailure) {
        return false;
    }

    @Override
    public boolean mayBeLockWait(SQLException failure) {
        return MariaDbErrors.isTimeout(failure) || super.mayBeLockWait(failure);
    }

    @Override
    public Savepoint setSavepoint(int depth) throws SQLException {
        Savepoint savepoint = new SqlSavepoint(depth);
        send("SAVEPOINT ", savepoint);
        return savepoint;
    }

    @Override
    public Savepoint rollBackTo(Savepoint savepoint) throws SQLException {
        send("ROLLBACK TO SAVEPOINT ", savepoint);
        return savepoint;
    }

    @Override
    public void releaseSavepoint(Savepoint savepoint) throws SQLException {
        send("RELEASE SAVEPOINT ", savepoint);
    }

    private void send(String command, Savepoint savepoint) throws SQLException {
        marked = false;
        execute(command + savepoint.getSavepointName());
    }

    private boolean succeedsUnless(int expectedError, String sql) throws SQLException {
        try {
            execute(sql);
            return true;
        } catch (SQLException refused) {
            if (refused.getErrorCode() != expectedError) {
                throw refused;
            }
            return false;
        }
    }
}
