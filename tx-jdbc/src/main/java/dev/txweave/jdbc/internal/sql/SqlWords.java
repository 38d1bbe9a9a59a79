package dev.txweave.jdbc.internal.sql;

import java.util.List;
import java.util.Locale;

/** Reads the bare words of SQL text, statement by statement, passing over comments and whatever is quoted. */
final class SqlWords {
    private static final String QUOTED = "'";

    private final String sql;
    private final Dialect dialect;
    private final boolean mysqlSyntax;
    private int position;
    private int wordStart;
    private boolean sawBlock;
    private boolean passedBlock;

    SqlWords(String sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
        this.mysqlSyntax = dialect.isMySqlFamily();
    }

    /** The next word in upper case, a quote sign for something quoted, or nothing at the end of the statement. */
    String next() {
        while (position < sql.length() && sql.charAt(position) != ';') {
            char c = sql.charAt(position);
            if (Character.isLetterOrDigit(c) || c == '_') {
                return word();
            }
            if (c == '\'' || c == '"' || c == '`') {
                skipQuoted(c, mysqlSyntax && c != '`');
                return QUOTED;
            }
            if (c == '[' && dialect == Dialect.SQLITE) {
                skipPast("]");
                return QUOTED;
            }
            if (c == '$' && !mysqlSyntax && skipDollarQuoted()) {
                return QUOTED;
            }
            skipCommentOrSign();
        }
        return "";
    }

    boolean nextIsOneOf(String... words) {
        return List.of(words).contains(next());
    }

    /** Whether the word that was just read has this sign right before it. */
    boolean followsSign(char sign) {
        return wordStart > 0 && sql.charAt(wordStart - 1) == sign;
    }

    /** Whether the word that was just read names a system variable, which is given a value. */
    boolean isAssignedTo() {
        if (followsSign('@') && !sql.startsWith("@@", wordStart - 2)) {
            return false;
        }
        int next = position;
        while (next < sql.length() && Character.isWhitespace(sql.charAt(next))) {
            next++;
        }
        return next < sql.length() && sql.charAt(next) != ',' && sql.charAt(next) != ';';
    }

    /**
     * Moves past the statement's end, and returns false if the text's own statements end there. Those inside a block or
     * a routine's body are not its own.
     */
    boolean nextStatement(boolean mayOpenBlock) {
        if (sql.indexOf(';', position) < 0) {
            return false;
        }
        String word;
        do {
            word = next();
        } while (!word.isEmpty());
        boolean inBlock = mayOpenBlock && sawBlock;
        passedBlock |= sawBlock;
        sawBlock = false;
        return !inBlock && ++position < sql.length();
    }

    /** In some dialects a block can open in the middle of a query or DML, as in {@code UPDATE ... IF ... BEGIN}. */
    boolean mayBeInBlock() {
        return passedBlock && dialect.compareTo(Dialect.SQLITE) > 0;
    }

    private String word() {
        wordStart = position;
        while (position < sql.length() && Character.isJavaIdentifierPart(sql.charAt(position))) {
            position++;
        }
        String word = sql.substring(wordStart, position).toUpperCase(Locale.ROOT);
        if (word.equals("E") && dialect != Dialect.SQLITE && sql.startsWith("'", position)) {
            skipQuoted('\'', true);
            return QUOTED;
        }
        sawBlock |= word.equals("BEGIN");
        return word;
    }

    /** A doubled quote needs no care: it reads as two quoted parts in a row. */
    private void skipQuoted(char quote, boolean backslashEscapes) {
        position++;
        while (position < sql.length() && sql.charAt(position) != quote) {
            position += backslashEscapes && sql.charAt(position) == '\\' ? 2 : 1;
        }
        position++;
    }

    private boolean skipDollarQuoted() {
        int tagEnd = position + 1;
        while (tagEnd < sql.length() && (Character.isLetterOrDigit(sql.charAt(tagEnd)) || sql.charAt(tagEnd) == '_')) {
            tagEnd++;
        }
        if (!sql.startsWith("$", tagEnd)) {
            return false;
        }
        String tag = sql.substring(position, tagEnd + 1);
        position = tagEnd + 1;
        skipPast(tag);
        return true;
    }

    private void skipCommentOrSign() {
        if (startsLineComment()) {
            boolean endsAtReturn = dialect == Dialect.POSTGRESQL || dialect == Dialect.H2;
            while (position < sql.length() && !at("\n") && !(endsAtReturn && at("\r"))) {
                position++;
            }
        } else if (mysqlSyntax && (at("/*!") || at("/*M!"))) {
            // The server runs what is in such a comment, after an optional version number.
            skipPast("!");
            while (position < sql.length() && Character.isDigit(sql.charAt(position))) {
                position++;
            }
        } else if (at("/*")) {
            skipBlockComment();
        } else {
            position++;
        }
    }

    private boolean startsLineComment() {
        if (mysqlSyntax) {
            return at("#") || (at("--") && (position + 2 == sql.length() || sql.charAt(position + 2) <= ' '));
        }
        return at("--") || (dialect == Dialect.H2 && at("//"));
    }

    private void skipBlockComment() {
        boolean nests = dialect == Dialect.POSTGRESQL || dialect == Dialect.H2;
        position += 2;
        for (int depth = 1; depth > 0 && position < sql.length(); ) {
            int change = at("*/") ? -1 : nests && at("/*") ? 1 : 0;
            depth += change;
            position += change == 0 ? 1 : 2;
        }
    }

    private boolean at(String text) {
        return sql.startsWith(text, position);
    }

    private void skipPast(String end) {
        int found = sql.indexOf(end, position);
        position = found < 0 ? sql.length() : found + end.length();
    }
}
