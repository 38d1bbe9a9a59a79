package dev.txweave.r2dbc;

import dev.txweave.jdbc.internal.sql.Dialect;
import dev.txweave.jdbc.internal.sql.Settings;
import dev.txweave.jdbc.internal.sql.SqlKind;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The texts of one statement or batch, and their kind. Rarely, that depends on a setting which the session must tell. */
final class Sql {
    final Command command;
    private final Dialect dialect;
    private SqlKind kind = SqlKind.READ;
    private @Nullable String question;

    private static final class Unanswered extends Exception {
        private static final long serialVersionUID = 1;

        Unanswered(String query) {
            super(query, null, false, false);
        }
    }

    Sql(Command command, Dialect dialect) {
        this.command = command;
        this.dialect = dialect;
        try {
            classify(query -> {
                throw new Unanswered(query);
            });
        } catch (Unanswered open) {
            kind = SqlKind.OTHER;
            question = open.getMessage();
        }
    }

    private <X extends Exception> void classify(Settings<X> settings) throws X {
        List<String> texts = command.texts();
        kind = SqlKind.READ;
        for (int i = 0; i < texts.size(); i++) {
            kind = dialect.weightier(kind, dialect.classify(texts.get(i), settings));
        }
    }

    /** It is {@code OTHER} while a question is open. */
    SqlKind kind() {
        return kind;
    }

    /** The query whose answer settles the kind, if one is needed. */
    @Nullable
    String question() {
        return question;
    }

    void answer(String answer) {
        question = null;
        classify(query -> answer);
    }

    /** Whether its results are known to hold nothing but counts. */
    boolean givesNoRows() {
        return kind.defines()
                || (kind == SqlKind.WRITE
                        && !command.returnsValues()
                        && command.texts().stream().allMatch(Sql::isOneWriteWithoutRows));
    }

    private static boolean isOneWriteWithoutRows(String sql) {
        String text = sql.strip().toLowerCase(Locale.ROOT);
        return (text.startsWith("insert") || text.startsWith("update") || text.startsWith("delete"))
                && !text.contains(";")
                && !text.contains("returning")
                && !text.contains("output");
    }
}
