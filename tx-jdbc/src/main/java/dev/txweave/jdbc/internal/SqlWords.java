package dev.txweave.jdbc.internal;

import java.util.List;
import java.util.Locale;

/** Reads the bare words of SQL text, statement by statement, passing over comments and whatever is quoted. */
final class SqlWords {
    private static final String QUOTED = "'";

    private final String sql;
    private final boolean mysqlSyntax;
    private int position;
    private boolean sawBlock;

    SqlWords(String sql, boolean mysqlSyntax) {
        this.sql = sql;
        this.mysqlSyntax = mysqlSyntax;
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
            if (c == '$' && !mysqlSyntax && skipDollarQuoted()) {
                return QUOTED;
            }
            skipCommentOrSign(c);
        }
        return "";
    }

    boolean nextIsOneOf(String... words) {
        return List.of(words).contains(next());
    }

    /** Moves past the statement's end, and returns false if the text ends there. */
    boolean nextStatement() {
        if (sql.indexOf(';', position) < 0) {
            return false;
        }
        String word;
        do {
            word = next();
        } while (!word.isEmpty());
        return ++position < sql.length();
    }

    /** Whether a word that opens a block has been read. */
    boolean sawBlock() {
        return sawBlock;
    }

    private String word() {
        int start = position;
        while (position < sql.length() && Character.isJavaIdentifierPart(sql.charAt(position))) {
            position++;
        }
        String word = sql.substring(start, position).toUpperCase(Locale.ROOT);
        if (word.equals("E") && sql.startsWith("'", position)) {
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

    private void skipCommentOrSign(char c) {
        if (sql.startsWith("--", position) || (c == '#' && mysqlSyntax)) {
            skipPast("\n");
        } else if (mysqlSyntax && sql.startsWith("/*!", position)) {
            // The server runs what is in such a comment, after an optional version number.
            position += 3;
            while (position < sql.length() && Character.isDigit(sql.charAt(position))) {
                position++;
            }
        } else if (sql.startsWith("/*", position)) {
            position += 2;
            skipPast("*/");
        } else {
            position++;
        }
    }

    private void skipPast(String end) {
        int found = sql.indexOf(end, position);
        position = found < 0 ? sql.length() : found + end.length();
    }
}
