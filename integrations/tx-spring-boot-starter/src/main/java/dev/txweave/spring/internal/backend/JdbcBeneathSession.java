package dev.txweave.spring.internal.backend;

import dev.txweave.spi.BackendTransaction;
import dev.txweave.spi.CommitFailedException;
import java.sql.Connection;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * The JDBC transaction of a Hibernate session. Hibernate runs its own post-commit listeners after this has ended and
 * before it is released. Their SQL gets an auto-commit connection, for which the transaction's goes back first.
 */
final class JdbcBeneathSession implements BackendTransaction {
    private enum State {
        RUNNING,
        ENDED,
        GIVEN_BACK,
        RELEASED
    }

    private final Connections connections;
    private final BackendTransaction jdbc;
    private State state = State.RUNNING;
    private @Nullable Connection afterwards;

    JdbcBeneathSession(Connections connections, BackendTransaction jdbc) {
        this.connections = connections;
        this.jdbc = jdbc;
    }

    boolean hasEnded() {
        return state != State.RUNNING;
    }

    Connection connection() throws SQLException {
        // Once this is released, nothing would close another connection. The ended transaction refuses.
        if (state == State.RUNNING || state == State.RELEASED) {
            return connections.of(jdbc);
        }
        if (afterwards == null || afterwards.isClosed()) {
            giveBack();
            afterwards = connections.autoCommitting();
        }
        return afterwards;
    }

    void giveBack() {
        if (state == State.ENDED) {
            state = State.GIVEN_BACK;
            Quietly.run("Releasing a connection", jdbc::release);
        } else if (afterwards != null) {
            Quietly.run("Closing a connection", afterwards::close);
        }
    }

    @Override
    public void commit() throws CommitFailedException {
        state = State.ENDED;
        jdbc.commit();
    }

    @Override
    public void rollback() throws Exception {
        state = State.ENDED;
        jdbc.rollback();
    }

    @Override
    public void release() throws Exception {
        boolean holdsConnection = state != State.GIVEN_BACK;
        state = State.RELEASED;
        if (holdsConnection) {
            jdbc.release();
        } else if (afterwards != null) {
            afterwards.close();
        }
    }

    @Override
    public @Nullable Throwable abortCause() {
        return state == State.GIVEN_BACK || state == State.RELEASED ? null : jdbc.abortCause();
    }

    @Override
    public boolean isConflict(Throwable failure) {
        return jdbc.isConflict(failure);
    }

    @Override
    public void suspend() throws Exception {
        jdbc.suspend();
    }

    @Override
    public void resume() throws Exception {
        jdbc.resume();
    }

    @Override
    public String heldResources() {
        return jdbc.heldResources();
    }
}
