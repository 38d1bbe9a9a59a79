package dev.txweave.jdbc.internal;

import dev.txweave.jdbc.internal.sql.Dialect;
import java.sql.SQLException;

/** What an error's state and code prove by themselves, for the reactive engine, which has no {@link Session}. */
public final class Verdicts {

    private Verdicts() {}

    public static boolean isLinkFailure(Dialect dialect, SQLException error) {
        if (dialect.isMySqlFamily()) {
            return MariaDbErrors.isLinkFailure(error);
        }
        return dialect == Dialect.H2 ? H2Session.endsSession(error) : PostgresSession.endsSession(error);
    }

    public static boolean isEcho(SQLException error) {
        return SqlErrors.isEcho(error);
    }

    /** Whether the whole transaction is gone, savepoints included. */
    public static boolean provesRollback(Dialect dialect, SQLException error) {
        return dialect.isMySqlFamily()
                ? MariaDbErrors.provesRollback(error)
                : dialect != Dialect.POSTGRESQL && SqlErrors.hasState(error, "40");
    }

    /** Whether a commit that failed so, over a working link, took no effect. */
    public static boolean provesNoCommit(Dialect dialect, SQLException error) {
        return StandardSession.refusesCommit(dialect, error)
                || (dialect == Dialect.POSTGRESQL && PostgresSession.precedesTheCommit(error));
    }

    /** Of the errors at which a database refuses a commit, those that are not a constraint's. */
    public static boolean isConflict(Dialect dialect, SQLException error) {
        return StandardSession.refusesCommit(dialect, error)
                && !SqlErrors.hasState(error, "23")
                && !SqlErrors.hasState(error, "40002");
    }
}
