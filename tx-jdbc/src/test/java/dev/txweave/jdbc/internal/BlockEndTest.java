package dev.txweave.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class BlockEndTest {

    @Test
    void theEndOfABlockThatOpensInsideDmlOrAQueryIsNoCommit() {
        String upsert = "UPDATE t SET n = 1 IF @@ROWCOUNT = 0 BEGIN INSERT INTO t VALUES (1); END";
        String query = "WITH FUNCTION f RETURN NUMBER IS BEGIN RETURN 1; END; SELECT f FROM dual";

        assertThat(SqlKind.of(upsert, Product.OTHER)).isEqualTo(SqlKind.OTHER);
        assertThat(SqlKind.of(query, Product.OTHER)).isEqualTo(SqlKind.OTHER);
    }

    @Test
    void anEndThatCanCloseNoBlockIsACommit() {
        assertThat(SqlKind.of("DELETE FROM t; END", Product.OTHER)).isEqualTo(SqlKind.CONTROL);
        assertThat(SqlKind.of("SELECT begin FROM t; END", Product.POSTGRESQL)).isEqualTo(SqlKind.CONTROL);
    }
}
