package dev.txweave.verification.managers;

import dev.txweave.Propagation;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import java.sql.SQLException;

/** The service under test. It knows nothing of the manager that runs it. */
final class NoteService {
    private final Notes notes;

    interface Notes {
        void add(String note) throws SQLException;
    }

    interface Step {
        void run() throws SQLException;
    }

    enum Ending {
        RETURN,
        THROW,
        ROLLBACK_ONLY
    }

    static final class Declined extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    NoteService(Notes notes) {
        this.notes = notes;
    }

    @Transactional
    void outer(Step inner, Ending ending) throws SQLException {
        notes.add("before");
        inner.run();
        write("after", ending);
    }

    void inner(Propagation propagation, Ending ending) throws SQLException {
        switch (propagation) {
            case REQUIRED -> required(ending);
            case REQUIRES_NEW -> requiresNew(ending);
            case NESTED -> nested(ending);
            case SUPPORTS -> supports(ending);
            case NOT_SUPPORTED -> notSupported(ending);
            case MANDATORY -> mandatory(ending);
            case NEVER -> never(ending);
        }
    }

    @Transactional(propagation = Propagation.REQUIRED)
    private void required(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.REQUIRES_NEW)
    private void requiresNew(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.NESTED)
    private void nested(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.SUPPORTS)
    private void supports(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    private void notSupported(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.MANDATORY)
    private void mandatory(Ending ending) throws SQLException {
        write("inner", ending);
    }

    @Transactional(propagation = Propagation.NEVER)
    private void never(Ending ending) throws SQLException {
        write("inner", ending);
    }

    private void write(String note, Ending ending) throws SQLException {
        notes.add(note);
        if (ending == Ending.THROW) {
            throw new Declined();
        }
        if (ending == Ending.ROLLBACK_ONLY) {
            Transactions.current().setRollbackOnly();
        }
    }
}
