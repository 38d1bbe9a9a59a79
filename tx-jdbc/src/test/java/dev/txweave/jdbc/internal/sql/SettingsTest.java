package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.H2;
import static dev.txweave.jdbc.internal.sql.Dialect.MARIADB;
import static dev.txweave.jdbc.internal.sql.Dialect.MYSQL;
import static dev.txweave.jdbc.internal.sql.Dialect.POSTGRESQL;
import static dev.txweave.jdbc.internal.sql.Dialect.STANDARD;
import static dev.txweave.jdbc.internal.sql.Kinds.on;
import static dev.txweave.jdbc.internal.sql.SqlKind.CONTROL;
import static dev.txweave.jdbc.internal.sql.SqlKind.DEFINITION;
import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;
import static dev.txweave.jdbc.internal.sql.SqlKind.WRITE;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Texts whose kind depends on the session. */
class SettingsTest {
    private static final String AFTER_BACKSLASH = "SELECT 'C:\\'; COMMIT -- '";

    @Test
    void backslashesAreReadAsTheSessionReadsThem() {
        assertThat(told(MARIADB, "10.11.6-MariaDB STRICT_TRANS_TABLES", AFTER_BACKSLASH))
                .isEqualTo(READ);
        assertThat(told(MYSQL, "8.0.15 ANSI,NO_BACKSLASH_ESCAPES", AFTER_BACKSLASH))
                .isEqualTo(CONTROL);
        assertThat(told(POSTGRESQL, "off", AFTER_BACKSLASH)).isEqualTo(READ);
        assertThat(told(POSTGRESQL, "on", AFTER_BACKSLASH)).isEqualTo(CONTROL);
    }

    @Test
    void quotesAndDeclarationsAreReadInTheSessionsMode() {
        String routine = "CREATE PROCEDURE p AS n INT; BEGIN DO 1; COMMIT; END";
        assertThat(told(MARIADB, "10.11.6-MariaDB ANSI_QUOTES", "SELECT \"\\\"; COMMIT"))
                .isEqualTo(CONTROL);
        assertThat(told(MARIADB, "10.11.6-MariaDB MSSQL", "SELECT 1 [a;commit]"))
                .isEqualTo(READ);
        assertThat(told(MARIADB, "10.11.6-MariaDB ORACLE", routine)).isEqualTo(DEFINITION);
        assertThat(told(H2, "MSSQLServer", "SELECT 1 [it's]; COMMIT")).isEqualTo(CONTROL);
        assertThat(told(H2, "REGULAR", "SELECT ARRAY['];commit']")).isEqualTo(READ);
    }

    @Test
    void aVersionedCommentCountsIfTheServerRunsIt() {
        assertThat(told(MYSQL, "8.0.15 ", "/*!80015 COMMIT */")).isEqualTo(CONTROL);
        assertThat(told(MYSQL, "8.0.15 ", "/*!80016 COMMIT */")).isEqualTo(READ);
        assertThat(told(MYSQL, "8.0.15 ", "/*M! COMMIT */")).isEqualTo(READ);
        assertThat(told(MYSQL, "8.0.15 ", "/*!80016 ' */ /*!80015 COMMIT */")).isEqualTo(CONTROL);
        assertThat(told(MYSQL, "10.11.6-MariaDB ", "/*M! COMMIT */")).isEqualTo(CONTROL);
        assertThat(told(MARIADB, "10.11.6-MariaDB ", "/*!80015 COMMIT */")).isEqualTo(READ);
        assertThat(told(MARIADB, "10.11.6-MariaDB ", "/*!101106 COMMIT */")).isEqualTo(CONTROL);
        assertThat(told(MARIADB, "10.11.6-MariaDB ", "/*!101107 /* */ ' */ COMMIT"))
                .isEqualTo(CONTROL);
    }

    @Test
    void aMarkedCommentThatMySqlPassesOverIsAPlainOne() {
        assertThat(told(MYSQL, "8.0.15 ", "/*M! ' /* */ COMMIT")).isEqualTo(CONTROL);
    }

    @Test
    void anAnswerThatNamesNoVersionLetsNoCommentPass() {
        assertThat(told(MYSQL, "", "/*!80016 COMMIT */")).isEqualTo(CONTROL);
        assertThat(told(MARIADB, "", "/*!80016 COMMIT */")).isEqualTo(CONTROL);
    }

    @Test
    void anUnknownDatabaseIsOnlyAskedAboutATextThatWouldBeRefused() {
        assertThat(told(STANDARD, "\\", AFTER_BACKSLASH)).isEqualTo(READ);
        assertThat(told(STANDARD, "\\\\", AFTER_BACKSLASH)).isEqualTo(CONTROL);
        assertThat(told(STANDARD, "flat", AFTER_BACKSLASH)).isEqualTo(CONTROL);
        on(STANDARD, WRITE, "SELECT 'C:\\'; DELETE FROM t -- '");
    }

    @Test
    void theSessionIsNotAskedIfAllReadingsAgree() {
        on(MARIADB, WRITE, "INSERT INTO t VALUES ('it\\'s; fine')", "UPDATE\nt SET a = 'it\\'s', b = \"\\n\";");
        on(MARIADB, READ, "SELECT /*!80000 SQL_NO_CACHE */ 1;");
        on(POSTGRESQL, CONTROL, "SELECT '\\d'; COMMIT");
        on(H2, READ, "SELECT ARRAY['a;b'][1]");
    }

    @Test
    void aTextIsReadInTheModeThatItSets() {
        on(MARIADB, CONTROL, "SET sql_mode = 'no_backslash_escapes';" + AFTER_BACKSLASH);
        on(MARIADB, OTHER, "SET @@session.sql_mode = '', @a = 1;" + AFTER_BACKSLASH);
        String changeAfterBackslash = "SET sql_mode = 'NO_BACKSLASH_ESCAPES', @a = '\\'';" + AFTER_BACKSLASH;
        assertThat(told(MARIADB, "10.11.6-MariaDB ", changeAfterBackslash)).isEqualTo(CONTROL);
    }

    @Test
    void afterAChangeThatCannotBeReadTheWeightiestReadingCounts() {
        on(
                MARIADB,
                CONTROL,
                "SET sql_mode = @saved;" + AFTER_BACKSLASH,
                "SET GLOBAL a = 1, sql_mode = '';" + AFTER_BACKSLASH);
        on(MARIADB, CONTROL, "SET sql_mode = @a; DO '\\''; SET sql_mode = @b;" + AFTER_BACKSLASH);
        on(MARIADB, OTHER, "SET sql_mode = @saved; DO 'it\\'s'");
        on(POSTGRESQL, CONTROL, "SET standard_conforming_strings = off; SELECT '\\''; COMMIT -- '");
        on(H2, CONTROL, "SET MODE MSSQLServer; SELECT 1 [it's]; COMMIT");
    }

    private static SqlKind told(Dialect dialect, String answer, String sql) {
        List<String> questions = new ArrayList<>();
        SqlKind kind = dialect.classify(sql, query -> {
            questions.add(query);
            return answer;
        });
        assertThat(questions).as("questions about %s", sql).hasSize(1);
        return kind;
    }
}
