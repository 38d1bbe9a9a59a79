package dev.txweave.jdbc.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BlockEndTest {

    @Test
    void theEndOfABlockThatOpensInsideDmlOrAQueryIsNoCommit() {
        String upsert = "UPDATE t SET n = 1 IF @@ROWCOUNT = 0 BEGIN INSERT INTO t VALUES (1); END";
        String query = "WITH FUNCTION f RETURN NUMBER IS BEGIN RETURN 1; END; SELECT f FROM dual";

        assertThat(SqlKind.of(upsert, Dialect.STANDARD)).isEqualTo(SqlKind.OTHER);
        assertThat(SqlKind.of(query, Dialect.STANDARD)).isEqualTo(SqlKind.OTHER);
    }

    @Test
    void anEndThatCanCloseNoBlockIsACommit() {
        assertThat(SqlKind.of("DELETE FROM t; END", Dialect.STANDARD)).isEqualTo(SqlKind.CONTROL);
        assertThat(SqlKind.of("SELECT begin FROM t; END", Dialect.POSTGRESQL)).isEqualTo(SqlKind.CONTROL);
    }
}
