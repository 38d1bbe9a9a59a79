package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.DB2;
import static dev.txweave.jdbc.internal.sql.Dialect.H2;
import static dev.txweave.jdbc.internal.sql.Dialect.MARIADB;
import static dev.txweave.jdbc.internal.sql.Dialect.POSTGRESQL;
import static dev.txweave.jdbc.internal.sql.Dialect.SQLITE;
import static dev.txweave.jdbc.internal.sql.Dialect.STANDARD;
import static dev.txweave.jdbc.internal.sql.Kinds.everywhere;
import static dev.txweave.jdbc.internal.sql.Kinds.on;
import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.ROLLBACK;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;

import org.junit.jupiter.api.Test;

/** What runs now counts, and what is only being defined does not. */
class BlocksTest {

    @Test
    void aCommitInABlockThatRunsAtOnceCounts() {
        on(
                MARIADB,
                CONTROL,
                "BEGIN NOT ATOMIC COMMIT; END",
                "IF a THEN COMMIT; END IF",
                "WHILE do DO COMMIT; END WHILE");
        on(MARIADB, CONTROL, "CASE WHEN CASE WHEN end THEN 1 END THEN COMMIT; END CASE", "IF 1. THEN COMMIT; END IF");
        on(
                MARIADB,
                CONTROL,
                "BEGIN NOT ATOMIC atomic: LOOP COMMIT; END LOOP; END",
                "REPEAT COMMIT; UNTIL 1 END REPEAT");
        on(MARIADB, ROLLBACK, "BEGIN NOT ATOMIC DECLARE EXIT HANDLER FOR SQLSTATE VALUE '1', NOT FOUND ROLLBACK; END");
        on(
                MARIADB,
                OTHER,
                "BEGIN NOT ATOMIC BEGIN END; SELECT commit FROM t; END",
                "IF a THEN BEGIN DO 1; END; END IF");
        on(MARIADB, CONTROL, "IF @a. THEN COMMIT; END IF", "WHILE BINARY do DO COMMIT; END WHILE");
        on(DB2, CONTROL, "BEGIN DECLARE n INT; here: COMMIT; END");
        on(STANDARD, CONTROL, "BEGIN p(); COMMIT; END");
    }

    @Test
    void aCommitInARoutineDoesNotCountButOneAfterItDoes() {
        bodyIsPassedOver(MARIADB, "CREATE PROCEDURE begin(begin INT) COMMENT 'x' COMMIT");
        bodyIsPassedOver(MARIADB, "CREATE DEFINER = a@b PROCEDURE IF NOT EXISTS s.p() l: BEGIN DO 1; COMMIT; END l");
        bodyIsPassedOver(MARIADB, "CREATE PROCEDURE p() IF a THEN SELECT CASE a WHEN 1 THEN 2 END; COMMIT; END IF");
        bodyIsPassedOver(MARIADB, "CREATE PROCEDURE p() REPEAT DO 1; COMMIT; UNTIL a END REPEAT");
        bodyIsPassedOver(MARIADB, "CREATE FUNCTION f() RETURNS INT RETURN IF(a, 1, 2)");
        bodyIsPassedOver(MARIADB, "CREATE TRIGGER t BEFORE INSERT ON begin FOR EACH ROW BEGIN DO 1; END");
        bodyIsPassedOver(MARIADB, "CREATE PROCEDURE p() IF t.then THEN DO 1; COMMIT; END IF");
        bodyIsPassedOver(MARIADB, "ALTER EVENT e DO BEGIN DO 1; COMMIT; END");
        bodyIsPassedOver(POSTGRESQL, "CREATE FUNCTION f(begin atomic) RETURNS int BEGIN ATOMIC SELECT 1 end; END");
        bodyIsPassedOver(POSTGRESQL, "CREATE PROCEDURE p() BEGIN ATOMIC END");
        bodyIsPassedOver(POSTGRESQL, "CREATE TABLE stay (begin date)");
        bodyIsPassedOver(SQLITE, "CREATE TEMP TRIGGER x AFTER INSERT ON t BEGIN DELETE FROM u; SELECT 1; END");
        bodyIsPassedOver(DB2, "CREATE PROCEDURE p() LANGUAGE SQL BEGIN DELETE FROM u; COMMIT; END");
        bodyIsPassedOver(STANDARD, "CREATE PROCEDURE p AS n INT; BEGIN DELETE FROM u; COMMIT; END");
        bodyIsPassedOver(STANDARD, "CREATE FUNCTION f(n) AS n + 1");
    }

    private static void bodyIsPassedOver(Dialect dialect, String definition) {
        on(dialect, DEFINITION, definition, definition + ";");
        on(dialect, CONTROL, definition + "; COMMIT");
    }

    @Test
    void aBodyThatNeverEndsHidesNothing() {
        on(MARIADB, CONTROL, "CREATE PROCEDURE p() BEGIN DO 1; COMMIT");
    }

    @Test
    void anEndThatClosesNoBlockIsACommit() {
        on(STANDARD, CONTROL, "DELETE FROM t; END", "SELECT begin FROM t; END", "BEGIN p(); END; END");
        on(POSTGRESQL, CONTROL, "CREATE PROCEDURE p() BEGIN ATOMIC SELECT 1; END; END");
    }

    @Test
    void anUnknownDatabaseMayOpenABlockAnywhere() {
        on(STANDARD, WRITE, "UPDATE t SET n = 1 IF @@ROWCOUNT = 0 BEGIN INSERT INTO t VALUES (1); END");
        on(STANDARD, OTHER, "WITH FUNCTION f RETURN NUMBER IS BEGIN RETURN 1; END; SELECT f FROM dual");
        on(STANDARD, OTHER, "DECLARE n NUMBER; BEGIN p(n); END;", "IF a BEGIN p; END", "BEGIN work.enqueue(1); END;");
    }

    @Test
    void nestingOfAnyDepthIsReadWithoutRecursion() {
        int depth = 50_000;
        everywhere(CONTROL, "(".repeat(depth) + "SELECT 1" + ")".repeat(depth) + ";COMMIT");
        on(H2, CONTROL, "/*".repeat(depth) + " " + "*/".repeat(depth) + "COMMIT", "PREPARE p AS ".repeat(depth));
        on(MARIADB, CONTROL, "SET STATEMENT a = 1 FOR ".repeat(depth) + "COMMIT");
        on(MARIADB, DEFINITION, "CREATE PROCEDURE p() " + "BEGIN ".repeat(depth) + "COMMIT;" + "END;".repeat(depth));
    }

    @Test
    void stringsInStringsAreRefusedBeyondThreeLevels() {
        String sql = "CALL p()";
        for (int level = 1; level <= 4; level++) {
            sql = "EXECUTE IMMEDIATE '" + sql.replace("'", "''") + "'";
            on(H2, level <= 3 ? OTHER : CONTROL, sql);
        }
    }
}
