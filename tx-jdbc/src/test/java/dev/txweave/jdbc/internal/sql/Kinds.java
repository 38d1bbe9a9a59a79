package dev.txweave.jdbc.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

/** Assertions on texts whose kind depends on no setting. */
final class Kinds {
    private Kinds() {}

    static SqlKind of(Dialect dialect, String sql) {
        return dialect.classify(sql, query -> {
            throw new AssertionError(dialect + " was asked about " + sql);
        });
    }

    static void on(Dialect dialect, SqlKind expected, String... texts) {
        for (String sql : texts) {
            assertThat(of(dialect, sql)).as("%s on %s", sql, dialect).isEqualTo(expected);
        }
    }

    static void everywhere(SqlKind expected, String... texts) {
        for (Dialect dialect : Dialect.values()) {
            on(dialect, expected, texts);
        }
    }
}
