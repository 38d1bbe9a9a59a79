package dev.txweave.jdbc.internal.sql;

/** The rules in which databases differ as they split a text, one bit each. */
final class Syntax {
    /** A backslash in a string escapes the next character. */
    static final int BACKSLASHES = 1;

    /** Double quotes enclose a name, not a string. */
    static final int ANSI_QUOTES = 1 << 1;

    /** Square brackets enclose a name. */
    static final int BRACKETS = 1 << 2;

    /** Declarations come before a block's BEGIN, not after it. */
    static final int PL_SQL = 1 << 3;

    /** The four above, which a statement can change. */
    static final int MODES = (1 << 4) - 1;

    static final int NESTED_COMMENTS = 1 << 4;

    /** A carriage return alone ends a line comment. */
    static final int RETURN_ENDS_LINE = 1 << 5;

    /** The server is recent enough to run what is in a versioned comment. */
    static final int RUNS_COMMENT = 1 << 6;

    /** PostgreSQL's {@code $tag$...$tag$} and {@code E'...'}. */
    static final int POSTGRES_STRINGS = 1 << 7;

    /** Every character beyond ASCII can be part of a name, even a space. */
    static final int WIDE_NAMES = 1 << 8;

    /** One statement can follow another with no semicolon between them. */
    static final int RUN_ON = 1 << 9;

    /** Statements can stand inside BEGIN, IF, CASE and loops. */
    static final int BLOCKS = 1 << 10;

    /** How many bits the rules take. */
    static final int WIDTH = 11;

    private Syntax() {}
}
