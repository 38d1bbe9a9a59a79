package dev.txweave.jdbc.internal.sql;

/** The session that a text is meant for. It is asked only when the text's kind depends on one of its settings. */
public interface Settings<X extends Exception> {
    /** Runs a constant query on the session, and gives the first column of its first row. */
    String answerTo(String query) throws X;
}
