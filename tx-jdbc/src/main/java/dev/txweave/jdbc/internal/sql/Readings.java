package dev.txweave.jdbc.internal.sql;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Reads a text under every setting that makes a difference to it, and asks the session only if the readings disagree.
 * Where doubt remains, the weightiest reading counts.
 */
final class Readings {
    private static final int UNKNOWN = -1;
    private static final int UNCHANGED = -2;

    /** The first version that MariaDB takes for MySQL's, and below any MySQL that is still in use. */
    private static final int MYSQL_5_7 = 50_700;

    private static final int MYSQL_WITH_SIX_DIGITS = 80_034;
    private static final int MARIADB_10 = 100_000;

    final Dialect dialect;

    /** Whether the question is what the text stores, not what it does to a transaction. */
    final boolean storage;

    private final String sql;
    private int version = UNKNOWN;
    private boolean mariaDb;

    /** The versioned comment that {@link Syntax#RUNS_COMMENT} stands for. */
    private int guessedComment = UNKNOWN;

    private boolean needsVersion;
    private boolean disagree;
    private int readings;
    private SqlKind weightiest = SqlKind.READ;

    /** The doubtful rules that this reading takes to hold. The bits above them are for modes that the text sets. */
    private int assumed;

    private int consulted;
    private int statedModes;
    private int nextModes;
    private int changes;
    private int changeConsulted;
    private boolean lost;

    Readings(String sql, Dialect dialect, boolean storage) {
        this.storage = storage;
        this.sql = sql;
        this.dialect = dialect;
    }

    <X extends Exception> SqlKind settle(Settings<X> settings) throws X {
        int mattered = explore(0, 0);
        if (!needsVersion && !(disagree && (mattered & dialect.doubtful) != 0)) {
            return weightiest;
        }
        int holding;
        if (dialect.isMySqlFamily()) {
            String answer = settings.answerTo("SELECT CONCAT(@@version, ' ', @@sql_mode) LIMIT 1");
            version = versionIn(answer);
            mariaDb = version >= MARIADB_10 && (dialect == Dialect.MARIADB || answer.contains("MariaDB"));
            holding = modesIn(answer);
        } else if (dialect == Dialect.POSTGRESQL) {
            holding = settings.answerTo("SHOW standard_conforming_strings").equals("on") ? 0 : Syntax.BACKSLASHES;
        } else if (dialect == Dialect.H2) {
            // The columns have other names under OLD_INFORMATION_SCHEMA.
            String mode = settings.answerTo("SELECT V FROM INFORMATION_SCHEMA.SETTINGS S(N, V) WHERE N = 'MODE'");
            holding = mode.equals("MSSQLServer") ? Syntax.BRACKETS : 0;
        } else if (dialect == Dialect.STANDARD && weightiest.endsTransaction()) {
            // An unknown database may reject any query, so it is only asked about a text that would be refused.
            String answer = settings.answerTo("SELECT /* /* */ 'flat' -- */ --\r'\\\\'");
            if (!answer.startsWith("\\")) {
                return weightiest;
            }
            holding =
                    Syntax.NESTED_COMMENTS | Syntax.RETURN_ENDS_LINE | (answer.length() == 1 ? Syntax.BACKSLASHES : 0);
        } else {
            return weightiest;
        }
        weightiest = SqlKind.READ;
        explore(dialect.doubtful, holding);
        return weightiest;
    }

    /** Reads once, then again for each open rule that the reading consulted. Returns the rules that it consulted. */
    private int explore(int fixed, int holding) {
        assumed = holding;
        consulted = 0;
        statedModes = UNKNOWN;
        nextModes = UNCHANGED;
        changes = 0;
        changeConsulted = 0;
        lost = false;
        SqlKind kind = new Script(sql, this, 0).read();
        if (lost) {
            kind = kind.orWeightier(SqlKind.CONTROL);
        }
        disagree |= readings++ > 0 && kind != weightiest;
        weightiest = dialect.weightier(weightiest, kind);
        int mattered = consulted;
        for (int open = mattered & ~fixed; open != 0; open &= open - 1) {
            int rule = Integer.lowestOneBit(open);
            fixed |= rule;
            mattered |= explore(fixed, holding | rule);
        }
        return mattered;
    }

    /** Whether a rule of {@link Syntax} holds at this point of this reading. */
    boolean has(int rule) {
        if ((dialect.doubtful & rule) == 0) {
            return (dialect.certain & rule) != 0;
        }
        if ((rule & Syntax.MODES) != 0 && statedModes != UNKNOWN) {
            return (statedModes & rule) != 0;
        }
        int bit = rule;
        if ((rule & Syntax.MODES) != 0 && changes > 0) {
            // The guesses can follow one change. To follow each would take exponential time.
            lost |= changeConsulted != 0 && changeConsulted != changes;
            changeConsulted = changes;
            bit <<= Syntax.WIDTH;
        }
        consulted |= bit;
        return (assumed & bit) != 0;
    }

    /** This statement sets {@code sql_mode} to the value or, given null, changes the modes in a way that is not known. */
    void changeModes(@Nullable String sqlMode) {
        nextModes = sqlMode == null ? UNKNOWN : modesIn(sqlMode);
    }

    /** A server reads a whole statement or block before it runs any of it, so a change takes effect only now. */
    void statementEnded() {
        if (nextModes != UNCHANGED) {
            statedModes = nextModes;
            changes++;
            nextModes = UNCHANGED;
        }
    }

    /** Whether the server runs a comment that names this version, with MariaDB's own mark or without. */
    boolean runsComment(boolean marked, int since) {
        if (marked ? dialect == Dialect.MARIADB && since < MARIADB_10 : since < MYSQL_5_7) {
            return true;
        }
        if (version == UNKNOWN) {
            int comment = 2 * since + (marked ? 1 : 0);
            needsVersion |= guessedComment != UNKNOWN && guessedComment != comment;
            guessedComment = comment;
            return has(Syntax.RUNS_COMMENT);
        }
        if (version == Integer.MAX_VALUE) {
            return true;
        }
        if (mariaDb) {
            return since <= version && (marked || since >= MARIADB_10);
        }
        return !marked && (since >= MARIADB_10 && version < MYSQL_WITH_SIX_DIGITS ? since / 10 : since) <= version;
    }

    /** 10.11.6 is 101106. A server that names no version is taken to run every comment. */
    private static int versionIn(String answer) {
        String[] parts = answer.split("\\D", 4);
        try {
            return Integer.parseInt(parts[0]) * 10_000 + Integer.parseInt(parts[1]) * 100 + Integer.parseInt(parts[2]);
        } catch (NumberFormatException | IndexOutOfBoundsException unreadable) {
            return Integer.MAX_VALUE;
        }
    }

    private static int modesIn(String sqlMode) {
        int modes = Syntax.BACKSLASHES;
        for (String mode : sqlMode.toUpperCase(Locale.ROOT).split("[ ,]", -1)) {
            if (mode.equals("NO_BACKSLASH_ESCAPES")) {
                modes &= ~Syntax.BACKSLASHES;
            } else if (" ANSI_QUOTES ANSI DB2 MAXDB MSSQL ORACLE POSTGRESQL ".contains(" " + mode + " ")) {
                modes |= Syntax.ANSI_QUOTES
                        | (mode.equals("MSSQL") ? Syntax.BRACKETS : 0)
                        | (mode.equals("ORACLE") ? Syntax.PL_SQL : 0);
            }
        }
        return modes;
    }
}
