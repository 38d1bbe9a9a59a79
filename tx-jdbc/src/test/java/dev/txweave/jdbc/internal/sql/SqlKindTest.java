package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.H2;
import static dev.txweave.jdbc.internal.sql.Dialect.MARIADB;
import static dev.txweave.jdbc.internal.sql.Dialect.POSTGRESQL;
import static dev.txweave.jdbc.internal.sql.Dialect.SQLITE;
import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.TEMPORARY_DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SqlKindTest {

    @Test
    void theFirstWordDecidesWhateverStandsBeforeIt() {
        everywhere(READ, "", " ; ", "select 1", "SELECT\n1", "(SELECT 1) UNION (SELECT 2)", "-- commit\nVALUES (1)");
        everywhere(WRITE, "Insert INTO t VALUES (1)", "\tupdate t SET n = 1", "/* x */DELETE FROM t", "MERGE INTO t");
        everywhere(DEFINITION, "CREATE TABLE t (n INT)", "drop table t", "TRUNCATE t", "CREATE OR REPLACE VIEW v");
        everywhere(TEMPORARY_DEFINITION, "CREATE TEMPORARY TABLE t", "CREATE OR REPLACE TEMPORARY TABLE t");
        everywhere(OTHER, "{call p(?)}", "{? = call f()}", "SAVEPOINT s", "RELEASE s", "committee", "selection");
    }

    @Test
    void whatBeginsOrEndsATransactionIsKnown() {
        everywhere(CONTROL, "COMMIT", "commit work;", "END", "BEGIN", "BEGIN IMMEDIATE", "START TRANSACTION READ ONLY");
        everywhere(CONTROL, "PREPARE TRANSACTION 'x'", "XA START 'x'");
        everywhere(ROLLBACK, "ROLLBACK", "rollback and chain", "ABORT", "ROLLBACK -- to s");
        everywhere(OTHER, "ROLLBACK TO s", "ROLLBACK WORK TO SAVEPOINT s", "PREPARE p AS SELECT 1");
    }

    @Test
    void changingATransactionsSettingsIsControlAndReadingThemIsNot() {
        everywhere(CONTROL, "SET AUTOCOMMIT TRUE", "set autocommit=1", "SET TRANSACTION READ WRITE");
        everywhere(CONTROL, "SET SESSION CHARACTERISTICS AS TRANSACTION ISOLATION LEVEL SERIALIZABLE");
        on(MARIADB, CONTROL, "SET @a = 1, @@session.autocommit = 1", "SET @@autocommit = ?", "SET tx_read_only = 0");
        on(MARIADB, OTHER, "SET @a = @@autocommit, @b = 1", "SET @autocommit = 1", "SET @a = 'autocommit = 1'");
        on(POSTGRESQL, CONTROL, "SET LOCAL transaction_read_only TO off");
        on(POSTGRESQL, OTHER, "SET TRANSACTION SNAPSHOT 'x'", "SET CONSTRAINTS ALL DEFERRED");
    }

    @Test
    void theWeightiestOfSeveralStatementsDecides() {
        everywhere(WRITE, "SELECT 1; DELETE FROM t; SELECT 2;");
        everywhere(CONTROL, "INSERT INTO t VALUES (1);COMMIT", "SELECT begin FROM t; CALL p(); COMMIT");
        everywhere(ROLLBACK, "CREATE TABLE t (n INT); ROLLBACK; COMMIT");
    }

    @Test
    void quotedTextAndCommentsAreNotStatements() {
        everywhere(READ, "SELECT ';commit'", "SELECT 'it''s;commit'", "SELECT \";commit\"", "SELECT 1 /*;commit*/");
        everywhere(READ, "SELECT 1 -- ;commit", "SELECT 'open;commit", "SELECT 1 /* open;commit");
        everywhere(CONTROL, "SELECT '--';COMMIT", "SELECT 1 /* it's */;COMMIT", "SELECT 1 -- it's\n;COMMIT");
    }

    @Test
    void theBodyOfABlockOrRoutineIsNotTheTextsOwn() {
        everywhere(DEFINITION, "CREATE TRIGGER x AFTER INSERT ON t BEGIN DELETE FROM u; END;");
        everywhere(DEFINITION, "CREATE PROCEDURE p() BEGIN DELETE FROM u; COMMIT; END");
        on(Dialect.STANDARD, OTHER, "DECLARE n NUMBER; BEGIN p(n); END;", "IF 1 THEN SELECT 1; END IF");
    }

    @Test
    void eachDatabasesOwnQuotesAndCommentsAreKnown() {
        on(POSTGRESQL, READ, "SELECT $$;commit$$", "SELECT $a$ $$;commit $a$", "SELECT E'\\';commit'");
        on(POSTGRESQL, CONTROL, "SELECT '\\';COMMIT", "SELECT $1, a$b$;COMMIT", "/* a /* b */ c */ COMMIT", "--\rEND");
        on(MARIADB, READ, "SELECT '\\';commit'", "SELECT `;commit`", "SELECT 1 # ;commit");
        on(MARIADB, CONTROL, "/*!50000 COMMIT */", "/*M! COMMIT */", "SELECT 1--1;COMMIT", "/* /* */ COMMIT");
        on(SQLITE, READ, "SELECT [a;commit]");
        on(SQLITE, CONTROL, "SELECT [it's];COMMIT", "/* /* */ COMMIT");
        on(H2, CONTROL, "// now\nCOMMIT");
    }

    @Test
    void whatCommitsOnOneDatabaseAloneIsADefinitionThereAlone() {
        on(MARIADB, DEFINITION, "LOCK TABLES t WRITE", "SET STATEMENT lock_wait_timeout = 1 FOR DROP TABLE t");
        on(H2, DEFINITION, "SET MODE MySQL", "SCRIPT");
        on(H2, OTHER, "SET @a = 1", "SET SCHEMA s");
        on(Dialect.STANDARD, OTHER, "LOCK TABLE t IN EXCLUSIVE MODE", "SET MODE x");
    }

    @Test
    void noTextHidesACommitThatStandsBeforeItOrUpsetsTheReader() {
        List<String> pieces = List.of(
                "'",
                "\"",
                "`",
                "\\",
                "$",
                "$a$",
                "[",
                "]",
                "/*",
                "*/",
                "/*!",
                "/*M!",
                "--",
                "#",
                "\n",
                ";",
                " ",
                "@",
                "E",
                "set ",
                "begin ",
                "autocommit",
                "statement for ",
                "create or ",
                "\u00e9",
                "\ud83d");
        Random random = new Random(1);
        for (int round = 0; round < 5000; round++) {
            StringBuilder sql = new StringBuilder("COMMIT;");
            random.ints(random.nextInt(9), 0, pieces.size()).forEach(piece -> sql.append(pieces.get(piece)));
            everywhere(CONTROL, sql.toString());
        }
    }

    private static void everywhere(SqlKind expected, String... texts) {
        for (Dialect dialect : Dialect.values()) {
            on(dialect, expected, texts);
        }
    }

    private static void on(Dialect dialect, SqlKind expected, String... texts) {
        for (String sql : texts) {
            assertThat(SqlKind.of(sql, dialect)).as("%s on %s", sql, dialect).isEqualTo(expected);
        }
    }
}
