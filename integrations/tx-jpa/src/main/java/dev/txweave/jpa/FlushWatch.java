package dev.txweave.jpa;

import org.hibernate.SessionEventListener;

/** Tells a failed flush from a failed query, which throw alike when the query flushes first. */
final class FlushWatch implements SessionEventListener {
    private static final long serialVersionUID = 1L;

    private int openFlushes;
    private boolean lastSqlWasInFlush;

    boolean lastSqlWasInFlush() {
        return lastSqlWasInFlush;
    }

    @Override
    public void flushStart() {
        openFlushes++;
    }

    @Override
    public void flushEnd(int entities, int collections) {
        openFlushes--;
    }

    @Override
    public void partialFlushStart() {
        openFlushes++;
    }

    @Override
    public void partialFlushEnd(int entities, int collections) {
        openFlushes--;
    }

    @Override
    public void jdbcExecuteStatementStart() {
        lastSqlWasInFlush = openFlushes > 0;
    }

    @Override
    public void jdbcExecuteBatchStart() {
        lastSqlWasInFlush = true;
    }
}
