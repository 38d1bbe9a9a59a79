package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.ORACLE;
import static dev.txweave.jdbc.internal.sql.Dialect.SQL_SERVER;
import static dev.txweave.jdbc.internal.sql.Kinds.on;
import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.TEMPORARY_DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;

import org.junit.jupiter.api.Test;

/** SQL Server and Oracle, as their manuals describe them. */
class ModelsTest {

    @Test
    void transactSqlNeedsNoSemicolon() {
        on(
                SQL_SERVER,
                CONTROL,
                "update t set n = 1\nCOMMIT",
                "select 1commit",
                "SELECT 1eCOMMIT",
                "IF @a = 1 COMMIT TRAN");
        on(SQL_SERVER, CONTROL, "DELETE t OUTPUT deleted.* COMMIT", "WITH a AS (SELECT 1 n) SELECT n FROM a COMMIT");
        on(SQL_SERVER, CONTROL, "SELECT 1 BEGIN TRAN", "BEGIN DISTRIBUTED TRANSACTION", "SELECT 1 --\rCOMMIT");
        on(SQL_SERVER, WRITE, "SET NOCOUNT ON UPDATE t SET n = 1 IF @@ROWCOUNT = 0 BEGIN INSERT t VALUES (1); END");
        on(SQL_SERVER, OTHER, "BEGIN; PRINT 1; END;", "BEGIN TRY EXEC p END TRY BEGIN CATCH THROW END CATCH");
    }

    @Test
    void transactSqlRollsBackToASavepointByItsName() {
        on(
                SQL_SERVER,
                OTHER,
                "ROLLBACK TRANSACTION sp1",
                "ROLLBACK TRAN @name",
                "ROLLBACK TRAN [a b]",
                "SAVE TRAN sp1");
        on(
                SQL_SERVER,
                ROLLBACK,
                "ROLLBACK TRAN",
                "ROLLBACK WORK",
                "ROLLBACK TRAN\nRETURN",
                "ROLLBACK TRAN\ndone: PRINT 1");
        on(SQL_SERVER, ROLLBACK, "BEGIN CATCH ROLLBACK TRANSACTION END CATCH", "ROLLBACK TRAN\nINSERT t VALUES (1)");
    }

    @Test
    void transactSqlsNamesAndHintsAreNoStatements() {
        on(SQL_SERVER, READ, "select [commit], [a]] commit], @commit, a#commit from #rollback /* /* */ commit */");
        on(SQL_SERVER, READ, "SELECT 1 FROM a INNER MERGE JOIN b ON 1 = 1 FOR UPDATE");
        on(SQL_SERVER, OTHER, "DECLARE @t TABLE (n INT) INSERT INTO @t VALUES (1) SELECT n FROM @t");
        on(SQL_SERVER, TEMPORARY_DEFINITION, "CREATE TABLE #t (n INT)");
    }

    @Test
    void transactSqlsSettingsThatTurnAutoCommitOnAreControl() {
        on(SQL_SERVER, CONTROL, "SET IMPLICIT_TRANSACTIONS OFF", "SET NOCOUNT, ANSI_DEFAULTS OFF");
        on(SQL_SERVER, OTHER, "SET NOCOUNT, XACT_ABORT ON", "SET @autocommit = 1");
    }

    @Test
    void aTransactSqlRoutineTakesUpItsWholeBatch() {
        on(SQL_SERVER, DEFINITION, "CREATE OR ALTER PROC p AS BEGIN TRAN UPDATE t SET n = 1; COMMIT");
        on(SQL_SERVER, CONTROL, "CREATE TABLE t (n INT) COMMIT", "CREATE TYPE n FROM INT COMMIT");
    }

    @Test
    void transactSqlInAStringIsRead() {
        on(
                SQL_SERVER,
                CONTROL,
                "EXEC('DELETE ' + @t + ' COMMIT')",
                "EXEC sys.sp_executesql @stmt = N'COMMIT', N'@n INT'");
        on(SQL_SERVER, OTHER, "EXEC(@sql) PRINT 'commit'", "EXEC p 'commit'");
    }

    @Test
    void plSqlsBeginIsAlwaysABlock() {
        on(ORACLE, OTHER, "BEGIN work.enqueue(1); END;", "BEGIN transaction; END;", "BEGIN :n := f(); END;");
        on(ORACLE, OTHER, "DECLARE comment CLOB; BEGIN purge; audit.log(1); END;", "{call audit.log(?)}");
        on(ORACLE, OTHER, "BEGIN SAVEPOINT s; p; EXCEPTION WHEN OTHERS THEN ROLLBACK TO s; END;");
        on(ORACLE, READ, "SELECT q'[it's;commit]', nq'!';commit!' FROM dual;");
    }

    @Test
    void aCommitAnywhereInAPlSqlBlockCounts() {
        on(
                ORACLE,
                CONTROL,
                "BEGIN COMMIT; END;",
                "<<l>> BEGIN FOR i IN 1..n LOOP COMMIT; END LOOP; END;",
                "{call commit}");
        on(
                ORACLE,
                CONTROL,
                "BEGIN IF a THEN p; ELSIF :b = 1 THEN COMMIT; END IF; END;",
                "CALL dbms_transaction.commit()");
        on(ORACLE, CONTROL, "DECLARE PROCEDURE p IS BEGIN COMMIT; END; BEGIN p; END;", "BEGIN p(q'{'}'); COMMIT; END;");
        on(ORACLE, CONTROL, "BEGIN $IF $$a $THEN COMMIT; $END p; END;", "BEGIN EXECUTE IMMEDIATE q'[COMMIT]'; END;");
        on(ORACLE, ROLLBACK, "BEGIN p; EXCEPTION WHEN OTHERS THEN ROLLBACK; END;");
    }

    @Test
    void anAutonomousBlockCommitsOnlyItsOwnWork() {
        String local = "DECLARE PROCEDURE p IS PRAGMA AUTONOMOUS_TRANSACTION; BEGIN DELETE t; COMMIT; END; BEGIN p; ";
        on(ORACLE, OTHER, "DECLARE PRAGMA AUTONOMOUS_TRANSACTION; BEGIN p; COMMIT; END;", local + "END;");
        on(ORACLE, CONTROL, local + "COMMIT; END;");
    }

    @Test
    void oracleCommitsAtDdlButNotAtASessionsSettings() {
        on(ORACLE, DEFINITION, "CREATE OR REPLACE PACKAGE BODY k AS PROCEDURE p IS BEGIN COMMIT; END; END;");
        on(ORACLE, DEFINITION, "PURGE RECYCLEBIN", "BEGIN EXECUTE IMMEDIATE 'TRUNCATE TABLE ' || t; END;");
        on(ORACLE, DEFINITION, "CREATE GLOBAL TEMPORARY TABLE t (n INT) ON COMMIT DELETE ROWS");
        on(ORACLE, OTHER, "ALTER SESSION SET TIME_ZONE = 'UTC'", "LOCK TABLE t IN SHARE MODE", "SET ROLE ALL");
    }
}
