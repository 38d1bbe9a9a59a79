package dev.txweave.jdbc.internal.sql;

/**
 * A cursor over the words, quoted parts and signs of a text. It passes over comments and the braces of JDBC escapes.
 * Each argument named {@code list} holds signs or upper-case words, with a space between each two.
 */
final class Tokens implements Cloneable {
    private static final char END = 0;
    private static final char WORD = 'a';
    private static final char NUMBER = '0';
    private static final char QUOTED = '\'';

    private final String sql;
    private final Readings reading;
    private final Dialect dialect;

    /** HSQLDB ends a line comment at a line feed only if no carriage return comes later in the text. */
    private final int lastReturn;

    /** One of the four above, or the sign itself. */
    private char type = ';';

    private int start;
    private int end;

    /** The token's bounds without its quotes. */
    private int from;

    private int to;
    private char previousType = ';';
    private int previousFrom;
    private int previousTo;
    private int parentheses;
    private boolean escapes;
    private boolean unclosed;
    private boolean inRunComment;

    Tokens(String sql, Readings reading) {
        this.sql = sql;
        this.reading = reading;
        this.dialect = reading.dialect;
        lastReturn = dialect == Dialect.HSQLDB ? sql.lastIndexOf('\r') : -1;
        next();
    }

    boolean isFirst() {
        return previousTo == 0 && previousType == ';';
    }

    /** Whether anything follows a semicolon, even one that is quoted. */
    boolean maySplit() {
        int semicolon = sql.indexOf(';');
        return semicolon >= 0 && semicolon < sql.stripTrailing().length() - 1;
    }

    boolean atTextEnd() {
        return type == END;
    }

    boolean atSemicolonOrEnd() {
        return type == ';' || type == END;
    }

    boolean isWord() {
        return type == WORD;
    }

    boolean isQuoted() {
        return type == QUOTED;
    }

    boolean inParentheses() {
        return parentheses > 0;
    }

    /** Whether a quote ran to the end of the text. */
    boolean hasUnclosedQuote() {
        return unclosed;
    }

    /** Whether a JDBC escape begins or ends right after this token. pgjdbc would join the two sides into one word. */
    boolean touchesBrace() {
        return at(end, "{") || at(end, "}");
    }

    boolean startsWith(String prefix) {
        return sql.regionMatches(true, from, prefix, 0, prefix.length());
    }

    boolean is(String list) {
        return type != QUOTED && names(list);
    }

    /** Like {@link #is}, but with or without quotes. */
    boolean names(String list) {
        return isListed(from, to, list);
    }

    boolean follows(String list) {
        return previousType != QUOTED && isListed(previousFrom, previousTo, list);
    }

    /** Whether a dot or an at sign stands right before this word, which makes a name even of a reserved one. */
    boolean isQualified() {
        return previousTo == start && follows(". @");
    }

    /** Whether an operand is due here, so that a word is a name however much it looks like a keyword. */
    boolean isOperand() {
        return "a0')]?;".indexOf(previousType) < 0
                || follows("SELECT FROM WHERE AND OR NOT ON BY AS WHEN THEN ELSE CASE IN LIKE BETWEEN SET JOIN INTO"
                        + " TABLE TO FOR HAVING");
    }

    /** Moves on if the token is in the list. */
    boolean take(String list) {
        boolean found = is(list);
        if (found) {
            next();
        }
        return found;
    }

    void takeAll(String list) {
        while (is(list)) {
            next();
        }
    }

    /** Moves past a name and its qualifiers. */
    void skipName() {
        do {
            skip();
        } while (take("."));
    }

    /** Moves on, but not out of the statement. */
    void skip() {
        if (!atSemicolonOrEnd()) {
            next();
        }
    }

    void skipAll() {
        end = sql.length();
        next();
    }

    /** Another cursor, one token further on. */
    Tokens ahead() {
        try {
            Tokens ahead = (Tokens) clone();
            ahead.skip();
            return ahead;
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    /** What the quoted token stands for. */
    String value() {
        StringBuilder value = new StringBuilder();
        for (int i = from; i < to; i++) {
            char c = sql.charAt(i);
            if (c == '\\' && escapes && i + 1 < to) {
                c = sql.charAt(++i);
                c = c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c;
            } else if (from == start + 1 && c == sql.charAt(start)) {
                i++;
            }
            value.append(c);
        }
        return value.toString();
    }

    private boolean isListed(int first, int last, String list) {
        int length = last - first;
        if (length <= 0) {
            return false;
        }
        char initial = Character.toUpperCase(sql.charAt(first));
        for (int i = list.indexOf(initial); i >= 0; i = list.indexOf(initial, i + 1)) {
            int after = i + length;
            if ((i == 0 || list.charAt(i - 1) == ' ')
                    && (after == list.length() || (after < list.length() && list.charAt(after) == ' '))
                    && list.regionMatches(true, i, sql, first, length)) {
                return true;
            }
        }
        return false;
    }

    void next() {
        boolean qualified = previousType == '.' || previousType == '@';
        previousType = type;
        previousFrom = from;
        previousTo = qualified && type == WORD ? from : to;
        parentheses = type == ';' ? 0 : parentheses + (type == '(' ? 1 : type == ')' ? -1 : 0);
        skipBlanks();
        start = end;
        from = end;
        if (end == sql.length()) {
            type = END;
        } else if (readQuoted(sql.charAt(end))) {
            type = QUOTED;
            return;
        } else {
            type = readUnquoted(sql.charAt(end));
        }
        to = end;
    }

    private char readUnquoted(char first) {
        if (isDigit(end) && readNumber()) {
            return NUMBER;
        }
        end++;
        if (!isInName(first) || (first == '$' && reading.has(Syntax.POSTGRES_STRINGS))) {
            return first;
        }
        end = endOfName(end);
        return WORD;
    }

    /** 1COMMIT is two tokens, except on MariaDB and MySQL, where a name may begin with digits. */
    private boolean readNumber() {
        boolean digitsOnly = true;
        for (; isDigit(end) || at(end, ".") || isExponent(); end++) {
            digitsOnly &= isDigit(end);
        }
        return !(digitsOnly && dialect.isMySqlFamily() && isInName(charAt(end)));
    }

    /** T-SQL takes 1E for a number, unless the E begins EXEC. */
    private boolean isExponent() {
        return (charAt(end) | ' ') == 'e'
                && (isDigit(end + 1) || (dialect == Dialect.SQL_SERVER && (charAt(end + 1) | ' ') != 'x'));
    }

    private int endOfName(int position) {
        while (position < sql.length() && isInName(sql.charAt(position))) {
            position++;
        }
        return position;
    }

    private boolean isInName(char c) {
        if (Character.isLetterOrDigit(c) || c == '_' || c == '$' || Character.isSurrogate(c)) {
            return true;
        }
        if (c == '#' || c == '@') {
            return dialect == Dialect.SQL_SERVER || (c == '#' && (dialect == Dialect.H2 || dialect == Dialect.ORACLE));
        }
        return dialect == Dialect.H2
                ? Character.isJavaIdentifierPart(c)
                : c > '\u007f' && reading.has(Syntax.WIDE_NAMES);
    }

    private boolean readQuoted(char first) {
        // PostgreSQL carries an E string on in the next literal.
        boolean continued = escapes && previousType == QUOTED && reading.has(Syntax.POSTGRES_STRINGS);
        escapes = false;
        if (first == '\'' || first == '"' || first == '`') {
            return readUpTo(first, continued && first == '\'');
        }
        if (first == '[' && reading.has(Syntax.BRACKETS)) {
            boolean doubles = dialect != Dialect.H2 && dialect != Dialect.SQLITE;
            return doubles ? readUpTo(']', false) : readUpTo(end + 1, "]");
        }
        if (first == '$') {
            return readDollarQuoted();
        }
        if ((first | ' ') == 'e' && at(end + 1, "'") && reading.has(Syntax.POSTGRES_STRINGS)) {
            end++;
            return readUpTo('\'', true);
        }
        int q = (first | ' ') == 'n' ? end + 1 : end;
        if (dialect == Dialect.ORACLE && (charAt(q) | ' ') == 'q' && at(q + 1, "'") && q + 2 < sql.length()) {
            int pair = "[{(<".indexOf(sql.charAt(q + 2));
            return readUpTo(q + 3, (pair < 0 ? sql.charAt(q + 2) : "]})>".charAt(pair)) + "'");
        }
        return false;
    }

    private boolean readDollarQuoted() {
        int tagEnd = end + 1;
        if (reading.has(Syntax.POSTGRES_STRINGS)) {
            while (!isDigit(end + 1) && charAt(tagEnd) != '$' && isInName(charAt(tagEnd))) {
                tagEnd++;
            }
        } else if (dialect != Dialect.H2) {
            return false;
        }
        return at(tagEnd, "$") && readUpTo(tagEnd + 1, sql.substring(end, tagEnd + 1));
    }

    /** Reads a quoted part in which nothing is escaped. */
    private boolean readUpTo(int content, String closing) {
        int found = sql.indexOf(closing, content);
        return close(content, found < 0 ? sql.length() : found, closing.length());
    }

    /** Reads a quoted part in which the quote can be doubled. */
    private boolean readUpTo(char quote, boolean alwaysEscapes) {
        escapes = alwaysEscapes;
        int i = end + 1;
        for (; i < sql.length(); i++) {
            char c = sql.charAt(i);
            if (c == quote && charAt(i + 1) != quote) {
                break;
            }
            if (c == quote || (c == '\\' && (alwaysEscapes || hasBackslashes(quote)))) {
                escapes |= c == '\\' && dialect.isMySqlFamily();
                i++;
            }
        }
        return close(end + 1, Math.min(i, sql.length()), 1);
    }

    private boolean hasBackslashes(char quote) {
        return (quote == '\'' || (quote == '"' && !reading.has(Syntax.ANSI_QUOTES))) && reading.has(Syntax.BACKSLASHES);
    }

    private boolean close(int content, int closing, int closingLength) {
        from = content;
        to = closing;
        unclosed = closing == sql.length();
        end = unclosed ? closing : closing + closingLength;
        return true;
    }

    private void skipBlanks() {
        while (end < sql.length()) {
            char c = sql.charAt(end);
            if (c <= ' ' || c == '}' || c == '\ufeff' || (c >= '\u007f' && !isInName(c))) {
                end++;
            } else if (c == '{') {
                skipEscapeKeyword();
            } else if (startsLineComment(c)) {
                skipLine();
            } else if (c == '/' && at(end, "/*")) {
                skipComment();
            } else if (inRunComment && at(end, "*/")) {
                inRunComment = false;
                end += 2;
            } else {
                return;
            }
        }
    }

    /** Drivers drop these keywords, so <code>{oj commit}</code> commits. Oracle's makes a block of a call. */
    private void skipEscapeKeyword() {
        do {
            end++;
        } while (charAt(end) == ' ');
        int keywordEnd = endOfName(end);
        if (isListed(end, keywordEnd, dialect == Dialect.ORACLE ? "FN OJ CALL" : "FN OJ PARAMS")) {
            end = keywordEnd;
        }
    }

    private boolean startsLineComment(char c) {
        if (dialect.isMySqlFamily()) {
            return c == '#' || (c == '-' && at(end, "--") && (charAt(end + 2) <= ' ' || at(end + 2, "\u007f")));
        }
        return (c == '-' || (c == '/' && dialect == Dialect.H2)) && charAt(end + 1) == c;
    }

    private void skipLine() {
        if (end < lastReturn) {
            end = sql.indexOf('\r', end);
            return;
        }
        for (; end < sql.length() && sql.charAt(end) != '\n'; end++) {
            if (sql.charAt(end) == '\r' && !at(end + 1, "\n") && reading.has(Syntax.RETURN_ENDS_LINE)) {
                return;
            }
        }
    }

    private void skipComment() {
        end += 2;
        boolean marked = at(end, "M!");
        boolean versioned = dialect.isMySqlFamily() && (marked || at(end, "!"));
        if (versioned && entersComment(marked)) {
            return;
        }
        for (int depth = 1; depth > 0 && end < sql.length(); ) {
            // A versioned comment that the server passes over may hold one plain comment at a time.
            boolean opens = at(end, "/*")
                    && (versioned
                            ? depth == 1 && (!marked || reading.runsComment(true, 0))
                            : reading.has(Syntax.NESTED_COMMENTS));
            int change = opens ? 1 : at(end, "*/") ? -1 : 0;
            depth += change;
            end += change == 0 ? 1 : 2;
        }
    }

    /** A version has five or six digits. Fewer are part of the SQL. */
    private boolean entersComment(boolean marked) {
        end += marked ? 2 : 1;
        int digits = 0;
        while (digits < 6 && isDigit(end + digits)) {
            digits++;
        }
        int version = 0;
        if (digits >= 5) {
            version = Integer.parseInt(sql, end, end + digits, 10);
            end += digits;
        }
        boolean runs = reading.runsComment(marked, version);
        inRunComment |= runs;
        return runs;
    }

    private boolean isDigit(int position) {
        return charAt(position) >= '0' && charAt(position) <= '9';
    }

    private char charAt(int position) {
        return position < sql.length() ? sql.charAt(position) : END;
    }

    private boolean at(int position, String text) {
        return sql.startsWith(text, position);
    }
}
