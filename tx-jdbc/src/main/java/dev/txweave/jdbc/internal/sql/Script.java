package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.SqlKind.OTHER;
import static dev.txweave.jdbc.internal.sql.SqlKind.READ;

import java.util.Arrays;

/**
 * Finds the statements of a text, inside its blocks too, and weighs those that would run now. The body of a routine
 * that is being defined does not, and an autonomous block has a transaction of its own.
 */
final class Script {
    private static final int NONE = -1;

    private final Readings reading;
    private final Dialect dialect;
    private final Tokens tokens;
    private final Statements statements;
    private final boolean outermost;

    /** For each depth, whether the block there is still at its declarations, with its BEGIN yet to come. */
    private boolean[] declaring = new boolean[1];

    private int depth;

    /** The depth at which the body began that is being passed over. */
    private int bodyDepth = NONE;

    private SqlKind body = READ;
    private SqlKind weightiest = READ;

    /** The level says inside how many string literals the text stands. */
    Script(String sql, Readings reading, int level) {
        this.reading = reading;
        dialect = reading.dialect;
        tokens = new Tokens(sql, reading);
        statements = new Statements(tokens, reading, level);
        outermost = level == 0;
    }

    SqlKind read() {
        while (!tokens.atTextEnd()) {
            if (tokens.is(";")) {
                leaveBodyIfOver();
                if (depth == 0 && outermost) {
                    reading.statementEnded();
                }
                tokens.next();
            } else if (!statements.skipPrefix() && !(reading.has(Syntax.BLOCKS) ? readBlockPart() : readEnd())) {
                readStatement();
            }
        }
        // A body that never ends was misread, and may have swallowed statements that do run.
        return bodyDepth != NONE && depth > bodyDepth ? dialect.weightier(weightiest, body) : weightiest;
    }

    private void readStatement() {
        boolean first = tokens.isFirst();
        boolean creates = tokens.is("CREATE ALTER");
        // In PL/SQL, other words begin a declaration or name a procedure, whatever they mean outside.
        boolean named = declaring[depth]
                || (dialect == Dialect.ORACLE && depth > 0 && !tokens.is("EXECUTE INSERT UPDATE DELETE MERGE"));
        SqlKind kind = statements.read(outermost && depth == 0 && bodyDepth == NONE);
        if (creates && tokens.is("PROCEDURE PROC FUNCTION TRIGGER EVENT PACKAGE TYPE JAVA")) {
            add(kind);
            enterRoutine(first);
            return;
        }
        if (first && !reading.has(Syntax.RUN_ON) && !tokens.maySplit()) {
            // Most texts are one statement, and cost no more than their first words.
            tokens.skipAll();
        }
        skipRest();
        // A later statement with an open quote is a syntax error. Leaving it out spares a question to the session.
        if (first || kind != OTHER || !tokens.hasUnclosedQuote()) {
            add(named && !kind.endsTransaction() ? OTHER : kind);
        }
    }

    private void add(SqlKind kind) {
        if (bodyDepth == NONE) {
            weightiest = dialect.weightier(weightiest, kind);
        } else {
            body = body.orWeightier(kind);
        }
    }

    private void skipRest() {
        while (!statements.atEnd()) {
            tokens.next();
        }
    }

    private boolean readEnd() {
        // UNTIL and its condition lead up to END REPEAT.
        if (depth == 0 || !tokens.take(dialect == Dialect.ORACLE ? "END" : "END UNTIL")) {
            return false;
        }
        depth--;
        leaveBodyIfOver();
        skipRest();
        return true;
    }

    private void leaveBodyIfOver() {
        if (depth <= bodyDepth) {
            bodyDepth = NONE;
            body = READ;
        }
    }

    /** Moves past a part of a block that is not a statement, up to where one may begin. */
    private boolean readBlockPart() {
        if (readLabel() || readEnd()) {
            return true;
        }
        if (tokens.is("BEGIN")) {
            if (depth == 0 && bodyDepth == NONE && statements.beginsTransaction()) {
                return false;
            }
            tokens.next();
            tokens.take("NOT");
            if (!readLabel()) {
                tokens.take("ATOMIC");
            }
            if (!declaring[depth]) {
                open();
            }
            declaring[depth] = false;
        } else if (tokens.take("IF CASE")) {
            openAt("THEN");
        } else if (tokens.take("WHILE FOR")) {
            openAt("DO LOOP");
        } else if (tokens.take("LOOP REPEAT")) {
            open();
        } else if (tokens.take("ELSEIF ELSIF WHEN $IF $ELSIF")) {
            skipTo("THEN $THEN");
            tokens.skip();
        } else if (tokens.take("<")) {
            tokens.take("<");
            tokens.skip();
            tokens.takeAll(">");
        } else {
            return tokens.take("ELSE EXCEPTION $ELSE $END") || readDeclaration();
        }
        return true;
    }

    private boolean readDeclaration() {
        if (tokens.is("DECLARE") && reading.has(Syntax.PL_SQL)) {
            tokens.next();
            openDeclarations();
        } else if (tokens.is("DECLARE") && tokens.ahead().is("CONTINUE EXIT UNDO")) {
            tokens.next();
        } else if (tokens.is("CONTINUE EXIT UNDO") && tokens.ahead().is("HANDLER")) {
            tokens.next();
            tokens.next();
            tokens.take("FOR");
            do {
                tokens.take(tokens.take("SQLSTATE") ? "VALUE" : "NOT");
                tokens.skip();
            } while (tokens.take(","));
        } else if (depth > 0 && tokens.take("PROCEDURE FUNCTION")) {
            if (skipTo("AS IS")) {
                tokens.next();
                openDeclarations();
            }
        } else if (declaring[depth] && tokens.take("PRAGMA")) {
            if (tokens.is("AUTONOMOUS_TRANSACTION") && bodyDepth == NONE) {
                bodyDepth = depth - 1;
            }
        } else {
            return false;
        }
        return true;
    }

    /** A label, or the variable before a {@code :=}. DB2 lets any statement have one. */
    private boolean readLabel() {
        Tokens second = tokens.ahead();
        if (second.is(":") && (dialect == Dialect.DB2 || second.ahead().is("BEGIN LOOP WHILE REPEAT FOR ="))) {
            tokens.next();
            tokens.next();
            return true;
        }
        return false;
    }

    private void open() {
        add(OTHER);
        if (++depth == declaring.length) {
            declaring = Arrays.copyOf(declaring, 2 * depth);
        }
        declaring[depth] = false;
    }

    private void openAt(String keywords) {
        add(OTHER);
        if (skipTo(dialect == Dialect.STANDARD ? keywords + " BEGIN" : keywords)) {
            tokens.next();
            open();
        }
    }

    private void openDeclarations() {
        open();
        declaring[depth] = true;
    }

    /** Moves from the keyword that names a routine's type to its body. A body that is one statement is passed over. */
    private void enterRoutine(boolean first) {
        if (first && (dialect == Dialect.ORACLE || (dialect == Dialect.SQL_SERVER && !tokens.is("TYPE EVENT")))) {
            // There a routine takes up the whole text.
            tokens.skipAll();
            return;
        }
        if (reading.has(Syntax.RUN_ON) || tokens.is("TYPE JAVA")) {
            skipRest();
            return;
        }
        if (bodyDepth == NONE) {
            bodyDepth = depth;
        }
        boolean trigger = tokens.is("TRIGGER");
        boolean event = tokens.is("EVENT");
        tokens.next();
        tokens.takeAll("IF NOT EXISTS BODY");
        tokens.skipName();
        if (reading.has(Syntax.BLOCKS)) {
            if (dialect.isMySqlFamily() && (trigger || event) && skipTo(trigger ? "EACH" : "DO")) {
                tokens.next();
            }
            if (findBody(trigger)) {
                return;
            }
        } else if (dialect == Dialect.SQLITE ? trigger : findAtomicBody()) {
            open();
            if (tokens.is("END") && !trigger) {
                return;
            }
        }
        while (!tokens.atSemicolonOrEnd()) {
            tokens.next();
        }
    }

    private boolean findAtomicBody() {
        while (dialect == Dialect.POSTGRESQL && skipTo("BEGIN")) {
            tokens.next();
            if (tokens.take("ATOMIC")) {
                return true;
            }
        }
        return false;
    }

    private boolean findBody(boolean trigger) {
        String keywords = dialect.isMySqlFamily()
                ? "BEGIN AS IS DECLARE IF CASE LOOP WHILE REPEAT FOR SELECT INSERT UPDATE DELETE REPLACE"
                : trigger ? "BEGIN" : "BEGIN AS IS";
        while (skipTo(keywords)) {
            if (!tokens.take("AS IS")) {
                return true;
            }
            if (tokens.isWord()
                    && !tokens.is("NOT NULL TRUE FALSE UNKNOWN DISTINCT")
                    && (!dialect.isMySqlFamily() || reading.has(Syntax.PL_SQL))) {
                openDeclarations();
                return true;
            }
        }
        return false;
    }

    /** Moves to one of the keywords, past parentheses, CASE expressions and names. False if the statement has none. */
    private boolean skipTo(String keywords) {
        for (int cases = 0; !tokens.atSemicolonOrEnd(); tokens.next()) {
            if (!tokens.isWord() || tokens.inParentheses() || tokens.isQualified()) {
                continue;
            }
            if (cases == 0 && tokens.is(keywords) && (tokens.is("THEN") || !isName())) {
                return true;
            }
            if (tokens.is("CASE")) {
                cases++;
            } else if (cases > 0 && tokens.is("END") && !isName()) {
                cases--;
            }
        }
        return false;
    }

    private boolean isName() {
        if (tokens.follows("BINARY")) {
            // It is an operator, but may also end the type that a function returns.
            return tokens.is("DO END");
        }
        return !tokens.follows(":")
                && (tokens.isOperand() || tokens.follows("WHILE RETURN XOR DIV MOD REGEXP RLIKE ESCAPE INTERVAL"));
    }
}
