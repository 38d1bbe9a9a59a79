package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.DB2;
import static dev.txweave.jdbc.internal.sql.Dialect.DERBY;
import static dev.txweave.jdbc.internal.sql.Dialect.H2;
import static dev.txweave.jdbc.internal.sql.Dialect.HSQLDB;
import static dev.txweave.jdbc.internal.sql.Dialect.MARIADB;
import static dev.txweave.jdbc.internal.sql.Dialect.MYSQL;
import static dev.txweave.jdbc.internal.sql.Dialect.ORACLE;
import static dev.txweave.jdbc.internal.sql.Dialect.POSTGRESQL;
import static dev.txweave.jdbc.internal.sql.Dialect.SQLITE;
import static dev.txweave.jdbc.internal.sql.Dialect.SQL_SERVER;
import static dev.txweave.jdbc.internal.sql.Dialect.STANDARD;
import static dev.txweave.jdbc.internal.sql.Kinds.everywhere;
import static dev.txweave.jdbc.internal.sql.Kinds.on;
import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.TEMPORARY_DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

/** Single statements. */
class SqlKindTest {

    @Test
    void theFirstWordDecidesWhateverStandsBeforeIt() {
        everywhere(READ, "", " ; ", "select 1", "SELECT\n1", "(SELECT 1) UNION (SELECT 2)", "-- commit\nVALUES (1)");
        everywhere(WRITE, "Insert INTO t VALUES (1)", "\tupdate t SET n = 1", "/* x */DELETE FROM t", "MERGE INTO t");
        everywhere(DEFINITION, "CREATE TABLE t (n INT)", "drop table t", "CREATE OR REPLACE VIEW v");
        everywhere(OTHER, "{call p(?)}", "{? = call f()}", "SAVEPOINT s", "RELEASE s", "committee", "selection");
    }

    @Test
    void whatBeginsOrEndsATransactionIsKnown() {
        everywhere(CONTROL, "COMMIT", "commit work;", "START TRANSACTION READ ONLY", "XA START 'x'", "{oj commit}");
        everywhere(ROLLBACK, "ROLLBACK", "rollback and chain", "ROLLBACK -- to s");
        on(POSTGRESQL, CONTROL, "END", "BEGIN", "BEGIN NOT DEFERRABLE", "PREPARE TRANSACTION 'x'", "com{oj mit}");
        on(POSTGRESQL, ROLLBACK, "ABORT");
        on(POSTGRESQL, OTHER, "ROLLBACK TO s", "ROLLBACK WORK TO SAVEPOINT s", "PREPARE transaction AS SELECT 1");
        on(SQLITE, CONTROL, "BEGIN IMMEDIATE", "END TRANSACTION t");
        on(SQLITE, OTHER, "ROLLBACK TRANSACTION t TO s");
        on(H2, CONTROL, "PREPARE COMMIT t", "SHUTDOWN");
        on(MARIADB, OTHER, "XA RECOVER", "ABORT");
    }

    @Test
    void changingATransactionsSettingsIsControlAndReadingThemIsNot() {
        everywhere(CONTROL, "SET TRANSACTION READ WRITE");
        on(STANDARD, CONTROL, "SET AUTOCOMMIT TRUE", "SET SESSION CHARACTERISTICS AS TRANSACTION READ ONLY");
        on(MARIADB, CONTROL, "SET @a = 1, @@session.autocommit = 1", "SET @@autocommit = ?", "SET `tx_read_only` = 0");
        on(MARIADB, OTHER, "SET @a = @@autocommit + 1", "SET @autocommit = 1", "SET @a = f(1, autocommit)");
        on(MARIADB, OTHER, "SET GLOBAL autocommit = 1", "SET @a = 'autocommit = 1'");
        on(POSTGRESQL, CONTROL, "SET LOCAL transaction_read_only TO off", "RESET transaction_read_only");
        on(POSTGRESQL, OTHER, "SET TRANSACTION SNAPSHOT 'x'", "SET search_path = a, autocommit");
        on(DERBY, CONTROL, "SET ISOLATION SERIALIZABLE", "SET CURRENT ISOLATION = RR");
        on(DERBY, OTHER, "SET CURRENT SCHEMA s");
    }

    @Test
    void theWeightiestOfSeveralStatementsDecides() {
        everywhere(WRITE, "SELECT 1; DELETE FROM t; SELECT 2;");
        everywhere(CONTROL, "INSERT INTO t VALUES (1);COMMIT", "SELECT begin FROM t; CALL p(); COMMIT");
        everywhere(ROLLBACK, "CREATE TABLE t (n INT); ROLLBACK; COMMIT");
    }

    @Test
    void aCallHidesNoWriteFromTheReadOnlyGuard() {
        on(H2, WRITE, "CALL p(); DELETE FROM t", "DELETE FROM t; SET @a = 1");
        on(MARIADB, OTHER, "CALL p(); DELETE FROM t");
    }

    @Test
    void aWriteIsFoundAfterWithAndExplainAnalyze() {
        everywhere(
                WRITE, "WITH a AS (SELECT 1) DELETE FROM t", "WITH a(n) AS (SELECT 1) INSERT INTO t SELECT n FROM a");
        on(STANDARD, WRITE, "WITH a AS (UPDATE \"t\" SET n = 1 RETURNING n) SELECT 1", "EXPLAIN ANALYZE DELETE FROM t");
        on(SQLITE, WRITE, "WITH a AS (SELECT 1) REPLACE INTO t VALUES (1)");
        on(STANDARD, READ, "WITH a AS (SELECT 1 FOR UPDATE) SELECT (replace(a, b, c)), max(n) merge FROM a");
        on(STANDARD, READ, "EXPLAIN DELETE FROM t");
    }

    @Test
    void quotedTextAndCommentsAreNotStatements() {
        everywhere(READ, "SELECT ';commit'", "SELECT 'it''s;commit'", "SELECT \";commit\"", "SELECT 1 /*;commit*/");
        everywhere(READ, "SELECT 1 -- ;commit", "SELECT 'open;commit", "SELECT 1 /* open;commit");
        everywhere(CONTROL, "SELECT '--';COMMIT", "SELECT 1 /* it's */;COMMIT", "SELECT 1 -- it's\n;COMMIT");
    }

    @Test
    void eachDatabasesOwnQuotesAndCommentsAreKnown() {
        on(POSTGRESQL, READ, "SELECT $$;commit$$", "SELECT $a$ $$;commit $a$", "SELECT E'\\';commit'");
        on(POSTGRESQL, READ, "SELECT E'a'\n'\\';commit'");
        on(POSTGRESQL, CONTROL, "SELECT $1, a$b$;COMMIT", "/* a /* b */ c */ COMMIT", "--\rEND", "SELECT $1$;COMMIT");
        on(MARIADB, READ, "SELECT `;commit`", "SELECT 1 # ;commit");
        on(MARIADB, CONTROL, "/*!50000 COMMIT */", "/*M! COMMIT */", "SELECT 1--1;COMMIT", "/* /* */ COMMIT");
        on(MARIADB, CONTROL, "/*! SELECT 1 */* 2; COMMIT");
        on(HSQLDB, ROLLBACK, "ROLLBACK --\nTO\r\nSAVEPOINT s");
        on(SQLITE, READ, "SELECT [a;commit]");
        on(SQLITE, CONTROL, "SELECT [it's];COMMIT", "/* /* */ COMMIT", "\ufeffCOMMIT");
        on(H2, CONTROL, "// now\nCOMMIT", "\u00a0COMMIT", "SELECT 1 a#$$;COMMIT", "SELECT $a$;COMMIT");
    }

    @Test
    void sqlInAStringIsReadAsFarAsItIsLiteral() {
        on(MARIADB, CONTROL, "EXECUTE IMMEDIATE 'com' 'mit'", "EXECUTE IMMEDIATE CONCAT('com', _utf8'mit')");
        on(MARIADB, CONTROL, "PREPARE s FROM 'BEGIN NOT ATOMIC DO '';''; COMMIT; END'");
        on(MARIADB, DEFINITION, "EXECUTE IMMEDIATE CONCAT('DROP TABLE ', @t)");
        on(MARIADB, OTHER, "EXECUTE IMMEDIATE @sql", "EXECUTE IMMEDIATE 'DO ?' USING ';commit'", "DROP PREPARE s");
        on(H2, CONTROL, "EXECUTE IMMEDIATE $$com$$ || 'mit'", "PREPARE p AS COMMIT");
        on(H2, CONTROL, "EXECUTE IMMEDIATE CAST('commit' AS VARCHAR)", "EXECUTE IMMEDIATE CONCAT_WS('', 'commit')");
        on(H2, OTHER, "EXECUTE IMMEDIATE 'ROLLBACK TO SAVEPOINT ' || ?");
    }

    @Test
    void h2CommitsAtAllButAFewDefinitionsAndSettings() {
        on(H2, DEFINITION, "SET MODE MySQL", "SCRIPT", "CREATE TEMPORARY TABLE t (n INT)", "PREPARE p AS SELECT 1");
        on(H2, DEFINITION, "CREATE TEMP TABLE transactional (n INT)", "CREATE TEMP TABLE t AS SELECT 1 transactional");
        on(H2, OTHER, "SET @a = 1", "SET SCHEMA s", "SET NAMES utf8", "SET WRITE_DELAY 1");
        on(H2, OTHER, "CREATE CACHED LOCAL TEMPORARY TABLE IF NOT EXISTS s.t (n INT) ON COMMIT DROP TRANSACTIONAL");
        on(H2, WRITE, "ALTER SEQUENCE s RESTART", "ALTER TABLE s.t SET REFERENTIAL_INTEGRITY FALSE");
    }

    @Test
    void mariaDbAndMySqlCommitAtWhatTheirManualsList() {
        for (Dialect dialect : List.of(MARIADB, MYSQL)) {
            on(dialect, DEFINITION, "LOCK TABLES t WRITE", "SET PASSWORD = 'x'", "SET @a = 1, DEFAULT ROLE r");
            on(dialect, DEFINITION, "RESET MASTER", "STOP SLAVE", "ANALYZE LOCAL TABLE t", "TRUNCATE t");
            on(dialect, TEMPORARY_DEFINITION, "CREATE OR REPLACE TEMPORARY TABLE t", "DROP TEMPORARY SEQUENCE s");
            on(dialect, OTHER, "ANALYZE INSERT INTO t VALUES (1)", "LOCK INSTANCE FOR BACKUP", "RESET PERSIST");
        }
        on(MARIADB, DEFINITION, "CREATE TEMPORARY SEQUENCE s", "SET STATEMENT lock_wait_timeout = 1 FOR DROP TABLE t");
        on(MARIADB, OTHER, "CACHE INDEX t IN c");
        on(MYSQL, DEFINITION, "CACHE INDEX t IN c");
        on(STANDARD, OTHER, "LOCK TABLE t IN EXCLUSIVE MODE", "SET MODE x");
    }

    @Test
    void derbysImportAndExportCommit() {
        on(DERBY, CONTROL, "{call SYSCS_UTIL.SYSCS_EXPORT_TABLE(?)}", "CALL syscs_util.syscs_import_data(?)");
        on(DERBY, OTHER, "CALL SYSCS_UTIL.SYSCS_COMPRESS_TABLE(?)");
    }

    @Test
    void hsqldbNeedsNoSemicolonAndTakesKeywordsForNames() {
        on(HSQLDB, CONTROL, "insert into t values (1) commit", "update t set n = 1commit", "call p() shutdown");
        on(HSQLDB, ROLLBACK, "delete from t where n = t.set rollback", "DISCONNECT");
        on(
                HSQLDB,
                DEFINITION,
                "VALUES 1 CHECKPOINT",
                "TRUNCATE TABLE t AND COMMIT",
                "VALUES 1 COMMENT ON TABLE t IS ''");
        on(HSQLDB, DEFINITION, "SET DATABASE SQL NAMES TRUE", "CREATE TEMPORARY TABLE t (n INT) ON COMMIT DELETE ROWS");
        on(HSQLDB, READ, "select commit, 1 script from t comment where 1 = commit for update");
        on(HSQLDB, WRITE, "update commit set autocommit = 1", "update t x set files = 1", "TRUNCATE TABLE t");
        on(HSQLDB, OTHER, "DROP TABLE session.t", "ALTER SESSION RESET ALL", "SAVEPOINT commit");
    }

    @Test
    void aDialectIsKnownByItsDriversNameForTheProduct() {
        assertThat(List.of("Microsoft SQL Server", "DB2/LINUXX8664", "Apache Derby", "Oracle", "CockroachDB"))
                .map(Dialect::named)
                .containsExactly(SQL_SERVER, DB2, DERBY, ORACLE, STANDARD);
    }
}
