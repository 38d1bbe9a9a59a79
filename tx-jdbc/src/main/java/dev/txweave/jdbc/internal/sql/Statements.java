package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.TEMPORARY_DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;

/** Tells one statement's kind from its first words. What is peculiar to a database is in {@link Vendors}. */
final class Statements {
    /** SQL in a string in a string, and so on. Each level costs one more pass over the text. */
    private static final int DEEPEST_LEVEL = 3;

    private static final String TRANSACTION_VARIABLES =
            "AUTOCOMMIT TRANSACTION_ISOLATION TRANSACTION_READ_ONLY TX_ISOLATION TX_READ_ONLY";

    private static final String STORE_NOTHING = "SET RESET USE DESC DESCRIBE PRAGMA LISTEN UNLISTEN DISCARD DEALLOCATE"
            + " FETCH CLOSE BEGIN START COMMIT ROLLBACK END ABORT SAVEPOINT RELEASE";

    private final Tokens tokens;
    private final Readings reading;
    private final Dialect dialect;
    private final int level;
    private final Vendors vendors;

    Statements(Tokens tokens, Readings reading, int level) {
        this.tokens = tokens;
        this.reading = reading;
        this.dialect = reading.dialect;
        this.level = level;
        vendors = new Vendors(tokens, reading, this);
    }

    boolean atEnd() {
        return tokens.atSemicolonOrEnd() || (reading.has(Syntax.RUN_ON) && vendors.startsStatement()) || opensBlock();
    }

    /** An unknown database may allow {@code UPDATE ... IF ... BEGIN INSERT ...; END}. */
    private boolean opensBlock() {
        return dialect == Dialect.STANDARD
                && tokens.is("BEGIN")
                && !tokens.follows(". INTO AS")
                && tokens.ahead().is("SELECT INSERT UPDATE DELETE RETURN EXEC PRINT");
    }

    /** Moves to the first of these tokens that is not in parentheses, or to the statement's end. */
    void skipTo(String list) {
        while (!atEnd() && (tokens.inParentheses() || !tokens.is(list))) {
            tokens.next();
        }
    }

    /** Moves past words that only lead up to a statement which then runs. */
    boolean skipPrefix() {
        if (tokens.is("EXPLAIN") && !dialect.isMySqlFamily()) {
            Tokens second = tokens.ahead();
            if (second.is("ANALYZE ANALYSE")) {
                tokens.takeAll("EXPLAIN ANALYZE ANALYSE VERBOSE");
                return true;
            }
            // Any list of options may make it run the statement.
            if (reading.storage && second.take("(") && !second.is("( SELECT VALUES TABLE WITH")) {
                while (!tokens.atSemicolonOrEnd() && !tokens.take(")")) {
                    tokens.next();
                }
                return true;
            }
        }
        if (dialect.isMySqlFamily() && tokens.is("SET") && tokens.ahead().is("STATEMENT")) {
            skipTo("FOR");
            tokens.skip();
            return true;
        }
        return tokens.take("(") || (dialect == Dialect.ORACLE && tokens.take("CALL SYS DBMS_TRANSACTION ."));
    }

    /**
     * Moves at least one token on, unless the statement is empty. After CREATE, it stops at the object's type. A
     * statement stands alone if it is in no block, body or string.
     */
    SqlKind read(boolean alone) {
        boolean storesNothing = reading.storage && tokens.is(STORE_NOTHING);
        SqlKind kind = readKind(alone);
        return storesNothing ? READ : kind;
    }

    private SqlKind readKind(boolean alone) {
        SqlKind own = vendors.read();
        if (own != null) {
            return own;
        }
        if (tokens.take("SELECT VALUES TABLE SHOW EXPLAIN")) {
            return reading.storage ? ofQuery() : READ;
        }
        if (tokens.take("INSERT UPDATE DELETE MERGE REPLACE UPSERT")) {
            return WRITE;
        }
        if (tokens.take("WITH")) {
            return ofQuery();
        }
        if (tokens.take("CREATE DROP ALTER")) {
            return ofDefinition();
        }
        if (tokens.take("TRUNCATE RENAME GRANT REVOKE COMMENT ANALYZE")) {
            return DEFINITION;
        }
        if (tokens.take("SET")) {
            return ofSetting(alone);
        }
        if (tokens.is("EXECUTE") && tokens.ahead().is("IMMEDIATE")) {
            tokens.takeAll("EXECUTE IMMEDIATE");
            return ofString();
        }
        return ofControl();
    }

    private SqlKind ofControl() {
        // Only PostgreSQL and SQLite know these words, but so may an unknown database.
        boolean likePostgres =
                dialect == Dialect.POSTGRESQL || dialect == Dialect.SQLITE || dialect == Dialect.STANDARD;
        if (tokens.take("ROLLBACK")) {
            tokens.take("WORK");
            if (tokens.take("TRANSACTION") && tokens.ahead().is("TO")) {
                tokens.next();
            }
            return tokens.take("TO") ? OTHER : ROLLBACK;
        }
        if (likePostgres && tokens.take("ABORT")) {
            return ROLLBACK;
        }
        Tokens second = tokens.ahead();
        boolean control = tokens.is("COMMIT")
                || (tokens.is("BEGIN") && beginsTransaction())
                || (tokens.is("END")
                        && likePostgres
                        && (second.atSemicolonOrEnd() || second.is("WORK TRANSACTION AND")))
                || (tokens.is("START") && second.is("TRANSACTION"))
                || (tokens.is("PREPARE")
                        && second.is("TRANSACTION")
                        && !second.ahead().is("AS ( FROM"))
                || (tokens.is("XA") && second.is("START BEGIN END PREPARE COMMIT ROLLBACK"))
                || (tokens.is("RESET") && second.names(TRANSACTION_VARIABLES + " TRANSACTION"))
                || (likePostgres && tokens.isWord() && tokens.touchesBrace());
        tokens.skip();
        return control ? CONTROL : OTHER;
    }

    /** Whether this BEGIN begins a transaction, not a block. */
    boolean beginsTransaction() {
        Tokens second = tokens.ahead();
        return dialect != Dialect.ORACLE
                && (second.atSemicolonOrEnd()
                        || (second.is("NOT") && second.ahead().is("DEFERRABLE"))
                        || (second.is("WORK TRANSACTION TRAN DEFERRED IMMEDIATE EXCLUSIVE ISOLATION READ DEFERRABLE")
                                && !second.ahead().is(". ( :")));
    }

    /** A write can follow WITH's parentheses or stand in some. On two databases, INTO makes a table. */
    private SqlKind ofQuery() {
        boolean intoCreates = reading.storage && (dialect == Dialect.POSTGRESQL || dialect == Dialect.SQL_SERVER);
        for (; !atEnd(); tokens.next()) {
            if (intoCreates && tokens.is("INTO") && !tokens.follows(". AS INSERT MERGE")) {
                return DEFINITION;
            }
            if (tokens.is("INSERT UPDATE DELETE MERGE REPLACE") && tokens.follows("( )")) {
                Tokens next = tokens.ahead();
                if (tokens.is("MERGE REPLACE")
                        ? next.is("INTO")
                        : next.isWord() || next.isQuoted() || (tokens.is("UPDATE") && next.is("("))) {
                    return WRITE;
                }
            }
            // SEARCH ... SET name and CYCLE ... USING name end a recursive query without a parenthesis.
            if (tokens.follows("SET USING") && !tokens.is("(") && tokens.ahead().is("INSERT UPDATE DELETE MERGE")) {
                return WRITE;
            }
        }
        return READ;
    }

    private SqlKind ofDefinition() {
        tokens.takeAll("OR REPLACE ALTER EDITIONABLE NONEDITIONABLE AND RESOLVE COMPILE NOFORCE AGGREGATE");
        if (tokens.take("DEFINER")) {
            while (!atEnd() && (tokens.isOperand() || !tokens.is("PROCEDURE FUNCTION TRIGGER EVENT PACKAGE VIEW"))) {
                tokens.next();
            }
        }
        boolean dropped = tokens.follows("DROP");
        if (tokens.take("TEMPORARY") && (dropped || !tokens.is("SEQUENCE")) && dialect != Dialect.HSQLDB) {
            return TEMPORARY_DEFINITION;
        }
        tokens.take("TEMP");
        return DEFINITION;
    }

    /** Reads each target of a SET, for one that belongs to the transaction or bears on the rest of the text. */
    private SqlKind ofSetting(boolean alone) {
        SqlKind kind = OTHER;
        do {
            if (dialect.isMySqlFamily() && tokens.is("PASSWORD DEFAULT")) {
                kind = DEFINITION;
            }
            boolean user = tokens.take("@") && !tokens.take("@");
            boolean global = tokens.take("GLOBAL PERSIST PERSIST_ONLY");
            tokens.takeAll("SESSION LOCAL . CHARACTERISTICS AS");
            // GLOBAL may carry on to the later targets.
            alone &= !global;
            if (!user && !global && setsTransaction(alone)) {
                return CONTROL;
            }
            skipTo(",");
        } while (dialect.isMySqlFamily() && tokens.take(","));
        return kind;
    }

    private boolean setsTransaction(boolean certain) {
        if (tokens.take("TRANSACTION")) {
            return tokens.is("ISOLATION READ");
        }
        if (tokens.names(TRANSACTION_VARIABLES)) {
            return true;
        }
        if (tokens.names("SQL_MODE") && dialect.isMySqlFamily()) {
            tokens.next();
            tokens.takeAll(": =");
            Tokens after = tokens.ahead();
            boolean stated = certain && tokens.isQuoted() && (after.atSemicolonOrEnd() || after.is(","));
            reading.changeModes(stated ? tokens.value() : null);
        } else if (tokens.names("STANDARD_CONFORMING_STRINGS")) {
            // The driver may split the text by the old value, and the server read each part by the new one.
            tokens.next();
            tokens.take("= TO");
            if (!tokens.names("ON TRUE") || reading.has(Syntax.BACKSLASHES)) {
                reading.changeModes(null);
            }
        }
        return false;
    }

    /** The kind of the SQL that a string expression makes. Each part that is not a literal is taken for a name. */
    SqlKind ofString() {
        StringBuilder text = new StringBuilder();
        String joints = "| + )";
        do {
            tokens.takeAll(joints);
            while (tokens.is("( CAST CONCAT CONCAT_WS")
                    || (tokens.isWord() && tokens.ahead().isQuoted())) {
                joints = tokens.is("CONCAT CONCAT_WS") ? "| + ) ," : joints;
                tokens.next();
            }
            if (!tokens.isQuoted() && !atEnd()) {
                text.append(" x ");
                tokens.take("@ :");
                tokens.skipName();
            }
            for (; tokens.isQuoted(); tokens.next()) {
                text.append(tokens.value());
            }
        } while (tokens.is(joints) && !(tokens.is(")") && !tokens.ahead().is(joints)));
        if (level == DEEPEST_LEVEL) {
            return CONTROL;
        }
        return dialect.weightier(OTHER, new Script(text.toString(), reading, level + 1).read());
    }
}
