package dev.txweave.jdbc.internal.sql;

import java.nio.charset.StandardCharsets;
import java.util.List;

/** What must hold for any text at all. Jazzer calls this under the profile {@code fuzz}. */
public final class Fuzzing {
    private static final List<String> ANSWERS = List.of(
            "",
            "on",
            "off",
            "MSSQLServer",
            "\\",
            "\\\\",
            "8.0.15 NO_BACKSLASH_ESCAPES",
            "10.11.6-MariaDB ORACLE,MSSQL");

    private Fuzzing() {}

    /** The first two bytes choose the dialect and the session's answer. */
    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length >= 2) {
            check(input[0], input[1], new String(input, 2, input.length - 2, StandardCharsets.UTF_8));
        }
    }

    static void check(int dialectChoice, int answerChoice, String sql) {
        Dialect dialect = Dialect.values()[Math.floorMod(dialectChoice, Dialect.values().length)];
        String answer = ANSWERS.get(Math.floorMod(answerChoice, ANSWERS.size()));
        SqlKind kind = classify(dialect, answer, sql);
        require(classify(dialect, answer, "COMMIT;" + sql).endsTransaction(), "hides a COMMIT before it", dialect, sql);
        require(
                classify(dialect, answer, "/**/" + sql) == kind || isPlain(sql),
                "changes after a comment",
                dialect,
                sql);
        String literal = "SELECT '" + sql.replace("\\", "").replace("'", "''") + "';";
        require(classify(dialect, answer, literal) == SqlKind.READ, "escapes from a literal", dialect, sql);
        require(classify(dialect, answer, literal + "COMMIT") == SqlKind.CONTROL, "hides a later COMMIT", dialect, sql);
        require(
                dialect.classifyStorage("DELETE FROM t;" + sql, query -> answer) != SqlKind.READ,
                "hides a write before it",
                dialect,
                sql);
        require(
                kind != SqlKind.WRITE || dialect.classifyStorage(sql, query -> answer) != SqlKind.READ,
                "is a write that stores nothing",
                dialect,
                sql);
    }

    /** The fast path does not look past the first word. */
    private static boolean isPlain(String sql) {
        return sql.matches("(?is)(select|insert|update|delete)[ \0][^;]*");
    }

    private static SqlKind classify(Dialect dialect, String answer, String sql) {
        int[] questions = {0};
        SqlKind kind = dialect.classify(sql, query -> {
            questions[0]++;
            return answer;
        });
        require(questions[0] <= 1, "brings more than one question", dialect, sql);
        return kind;
    }

    private static void require(boolean holds, String fault, Dialect dialect, String sql) {
        if (!holds) {
            throw new AssertionError("On " + dialect + ", this text " + fault + ": " + sql);
        }
    }
}
