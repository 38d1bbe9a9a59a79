package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.TEMPORARY_DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;

import org.jspecify.annotations.Nullable;

/** The statements that one database has alone, or treats in its own way. */
final class Vendors {
    /** H2 commits at every other SET. The second half is for its compatibility modes, or is ignored. */
    private static final String H2_SETTINGS_IN_TRANSACTION = "@ CATALOG CLUSTER LAZY_QUERY_EXECUTION LOCK_TIMEOUT"
            + " NON_KEYWORDS QUERY_TIMEOUT RETENTION_TIME SCHEMA SCHEMA_SEARCH_PATH THROTTLE TIME TRACE_LEVEL_FILE"
            + " TRACE_LEVEL_SYSTEM_OUT TRUNCATE_LARGE_LENGTH VARIABLE_BINARY WRITE_DELAY"
            + " CLIENT_ENCODING CLIENT_MIN_MESSAGES CREATE DATESTYLE JOIN_COLLAPSE_LIMIT NAMES SEARCH_PATH"
            + " STATEMENT_TIMEOUT ACCESS_MODE_DATA ASSERT AUTO_RECONNECT AUTO_SERVER AUTO_SERVER_PORT BINARY_COLLATION"
            + " CACHE_TYPE DB_CLOSE_ON_EXIT FILE_LOCK JMX NETWORK_TIMEOUT OLD_INFORMATION_SCHEMA OPEN_NEW PAGE_SIZE"
            + " PAGE_STORE RECOVER UUID_COLLATION";

    /** These need no second look: neither database takes them for names. */
    private static final String RESERVED_STARTS = "CREATE DROP GRANT SET";

    private static final String TRANSACT_SQL_STARTS = RESERVED_STARTS
            + " COMMIT ROLLBACK BEGIN INSERT UPDATE DELETE MERGE ALTER TRUNCATE REVOKE DENY EXEC EXECUTE SP_EXECUTESQL"
            + " SAVE DECLARE";

    private static final String HSQLDB_STARTS = RESERVED_STARTS
            + " COMMIT ROLLBACK INSERT UPDATE DELETE MERGE ALTER TRUNCATE REVOKE COMMENT CHECKPOINT SCRIPT BACKUP"
            + " PERFORM SHUTDOWN DISCONNECT";

    private final Tokens tokens;
    private final Readings reading;
    private final Dialect dialect;
    private final Statements common;

    Vendors(Tokens tokens, Readings reading, Statements common) {
        this.tokens = tokens;
        this.reading = reading;
        this.dialect = reading.dialect;
        this.common = common;
    }

    /** The statement's kind, or null, without having moved, if the common rules apply. */
    @Nullable
    SqlKind read() {
        if (dialect == Dialect.H2) {
            return ofH2();
        }
        if (dialect.isMySqlFamily()) {
            return ofMySql();
        }
        if (dialect == Dialect.HSQLDB) {
            return ofHsqldb();
        }
        if (dialect == Dialect.DERBY) {
            return ofDerby();
        }
        if (dialect == Dialect.SQL_SERVER) {
            return ofTransactSql();
        }
        return dialect == Dialect.ORACLE ? ofOracle() : null;
    }

    /** Moves past two words, if they are in the two lists. */
    private boolean take(String first, String second) {
        return tokens.is(first) && tokens.ahead().is(second) && tokens.take(first) && tokens.take(second);
    }

    private @Nullable SqlKind ofH2() {
        if (take("SET", "AUTOCOMMIT TRANSACTION SESSION") || take("PREPARE", "COMMIT") || tokens.take("SHUTDOWN")) {
            return CONTROL;
        }
        if (tokens.take("SET")) {
            if (tokens.names("MODE")) {
                reading.changeModes(null);
            }
            return tokens.names(H2_SETTINGS_IN_TRANSACTION) ? OTHER : DEFINITION;
        }
        if (tokens.take("PREPARE")) {
            // What EXECUTE will run can only be read here.
            common.skipTo("AS");
            tokens.skip();
            return DEFINITION.orWeightier(tokens.is("PREPARE") ? CONTROL : common.read(false));
        }
        if (tokens.take("CREATE DECLARE")) {
            return createsTransactionalTable() ? OTHER : DEFINITION;
        }
        if (take("ALTER", "TABLE")) {
            tokens.takeAll("IF EXISTS");
            tokens.skipName();
            return take("SET", "REFERENTIAL_INTEGRITY") ? WRITE : DEFINITION;
        }
        if (take("ALTER", "SEQUENCE")) {
            return WRITE;
        }
        return tokens.take("RUNSCRIPT SCRIPT REFRESH DEALLOCATE") ? DEFINITION : null;
    }

    private boolean createsTransactionalTable() {
        tokens.takeAll("OR REPLACE FORCE MEMORY CACHED LOCAL GLOBAL");
        if (!take("TEMPORARY TEMP", "TABLE")) {
            return false;
        }
        tokens.takeAll("IF NOT EXISTS");
        tokens.skipName();
        common.skipTo("TRANSACTIONAL AS");
        return tokens.is("TRANSACTIONAL");
    }

    private @Nullable SqlKind ofMySql() {
        if (take("DROP", "PREPARE") || take("LOCK", "INSTANCE") || take("RESET", "PERSIST")) {
            return OTHER;
        }
        if (tokens.take("ANALYZE")) {
            // Before a query or DML, it runs that and shows its plan.
            return tokens.is("TABLE TABLES LOCAL NO_WRITE_TO_BINLOG") ? DEFINITION : OTHER;
        }
        if (tokens.take("PREPARE")) {
            // What EXECUTE will run can only be read here.
            tokens.skip();
            tokens.take("FROM");
            return common.ofString();
        }
        boolean commits = tokens.take("BACKUP CHANGE CHECK FLUSH IMPORT INSTALL LOCK OPTIMIZE REPAIR RESET UNINSTALL")
                || take("START STOP", "SLAVE REPLICA ALL GROUP_REPLICATION")
                || (dialect == Dialect.MYSQL && take("CACHE LOAD", "INDEX"));
        return commits ? DEFINITION : null;
    }

    private @Nullable SqlKind ofHsqldb() {
        if (tokens.take("SHUTDOWN")) {
            return CONTROL;
        }
        if (tokens.take("DISCONNECT")) {
            return ROLLBACK;
        }
        if (tokens.take("UPDATE")) {
            // Its own SET begins no statement.
            tokens.skipName();
            tokens.take("SET");
            return WRITE;
        }
        if (tokens.take("TRUNCATE")) {
            common.skipTo("AND");
            return tokens.is("AND") ? DEFINITION : WRITE;
        }
        if (take("DROP", "TABLE")) {
            tokens.takeAll("IF EXISTS");
            boolean ofSession = take("SESSION MODULE", ".");
            tokens.skipName();
            return ofSession ? OTHER : DEFINITION;
        }
        if (take("ALTER", "SESSION")) {
            return OTHER;
        }
        if (tokens.is("SET")
                && tokens.ahead().ahead().is("= , .")
                && !tokens.ahead().is("AUTOCOMMIT")) {
            tokens.next();
            return OTHER;
        }
        boolean commits =
                tokens.take("BACKUP CHECKPOINT PERFORM SCRIPT") || take("SET", "DATABASE DEFAULT FILES PROPERTY TABLE");
        return commits ? DEFINITION : null;
    }

    /** Derby commits to change the level, and in its procedures for import and export. */
    private @Nullable SqlKind ofDerby() {
        if (tokens.take("SET")) {
            tokens.take("CURRENT");
            return tokens.is("ISOLATION TRANSACTION AUTOCOMMIT") ? CONTROL : OTHER;
        }
        if (tokens.take("CALL")) {
            if (tokens.ahead().is(".")) {
                tokens.next();
                tokens.next();
            }
            return tokens.startsWith("SYSCS_IMPORT_") || tokens.startsWith("SYSCS_EXPORT_") ? CONTROL : OTHER;
        }
        return null;
    }

    private @Nullable SqlKind ofOracle() {
        Tokens second = tokens.ahead();
        if (!second.isWord() && !second.isQuoted() && !tokens.is("COMMIT ROLLBACK SELECT VALUES UPDATE DELETE")) {
            // It names a procedure or a package, as in {call audit.log(?)}.
            tokens.skip();
            return OTHER;
        }
        if (take("ALTER", "SESSION SYSTEM") || take("CREATE", "PRIVATE")) {
            return OTHER;
        }
        return tokens.take("ADMINISTER ASSOCIATE AUDIT DISASSOCIATE FLASHBACK NOAUDIT PURGE") ? DEFINITION : null;
    }

    private @Nullable SqlKind ofTransactSql() {
        if (tokens.take("ROLLBACK")) {
            // A name is a savepoint's, since the driver gives its transaction none.
            boolean named = tokens.take("TRAN TRANSACTION")
                    && !common.atEnd()
                    && (tokens.isWord() || tokens.isQuoted())
                    && !tokens.ahead().is(":")
                    && !tokens.is("END ELSE IF WHILE BREAK CONTINUE GOTO RETURN PRINT RAISERROR SELECT WITH WAITFOR USE"
                            + " OPEN FETCH CLOSE DEALLOCATE DBCC CHECKPOINT BULK BACKUP RESTORE KILL RECONFIGURE REVERT"
                            + " READTEXT WRITETEXT UPDATETEXT SETUSER SHUTDOWN ADD");
            return named ? OTHER : ROLLBACK;
        }
        if (tokens.take("SET")) {
            while (tokens.ahead().is(",") && !tokens.is("IMPLICIT_TRANSACTIONS ANSI_DEFAULTS")) {
                tokens.next();
                tokens.next();
            }
            return tokens.is("IMPLICIT_TRANSACTIONS ANSI_DEFAULTS TRAN TRANSACTION") ? CONTROL : OTHER;
        }
        if (tokens.take("BEGIN")) {
            return tokens.is("TRAN TRANSACTION DISTRIBUTED") ? CONTROL : OTHER;
        }
        if (tokens.take("SP_EXECUTESQL") || take("EXEC EXECUTE", "(")) {
            tokens.takeAll("( @STMT @STATEMENT =");
            return common.ofString();
        }
        if (tokens.take("INSERT UPDATE DELETE MERGE")) {
            tokens.take("INTO FROM");
            return tokens.startsWith("@") || tokens.startsWith("#") ? OTHER : WRITE;
        }
        if (take("CREATE DROP ALTER TRUNCATE", "TABLE")) {
            return tokens.startsWith("#") ? TEMPORARY_DEFINITION : DEFINITION;
        }
        return tokens.take("DENY") ? DEFINITION : null;
    }

    /** Where no semicolon is needed: whether a statement that matters begins at this token. */
    boolean startsStatement() {
        if (!tokens.isWord()) {
            return false;
        }
        if (dialect == Dialect.SQL_SERVER) {
            // T-SQL reserves these words. Some are also part of a cursor, a MERGE or a hint.
            return tokens.is(TRANSACT_SQL_STARTS)
                    && !(tokens.is("INSERT UPDATE DELETE MERGE")
                            && (tokens.follows("FOR THEN") || tokens.ahead().is("JOIN UNION")));
        }
        // HSQLDB takes most of them for names too, so their neighbours decide.
        if (!tokens.is(HSQLDB_STARTS) || tokens.inParentheses() || tokens.isOperand()) {
            return false;
        }
        if (tokens.is(RESERVED_STARTS)) {
            return true;
        }
        Tokens next = tokens.ahead();
        if (tokens.is("COMMENT")) {
            return next.is("ON") && next.ahead().is("TABLE COLUMN ROUTINE SEQUENCE TRIGGER VIEW INDEX");
        }
        return (tokens.is("DELETE") && next.is("FROM"))
                || (tokens.is("INSERT MERGE") && next.is("INTO"))
                || !(tokens.follows("SAVEPOINT")
                        || next.is(", . = AS FROM INTO WHERE JOIN INNER LEFT RIGHT FULL CROSS NATURAL ON USING GROUP"
                                + " HAVING ORDER UNION EXCEPT INTERSECT LIMIT OFFSET FETCH FOR"));
    }
}
