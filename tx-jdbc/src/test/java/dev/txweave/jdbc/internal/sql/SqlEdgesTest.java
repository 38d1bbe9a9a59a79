package dev.txweave.jdbc.internal.sql;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Texts in which one character decides, or that end where the reader wants to look further. */
class SqlEdgesTest {

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            H2         | WRITE      | update t SET n = 1
            H2         | OTHER      | updates
            H2         | OTHER      | _commit
            H2         | DEFINITION | ANALYZE TABLE t
            MARIADB    | OTHER      | ANALYZE SELECT 1
            POSTGRESQL | OTHER      | DECLARE c CURSOR FOR SELECT 1
            POSTGRESQL | OTHER      | 'x' COMMIT
            POSTGRESQL | OTHER      | $$x$$ COMMIT
            POSTGRESQL | OTHER      | E'x' COMMIT
            SQLITE     | OTHER      | [x] COMMIT
            POSTGRESQL | CONTROL    | SELECT a[1;COMMIT
            POSTGRESQL | OTHER      | SELECT 1; $
            POSTGRESQL | READ       | SELECT 1; SELECT $a
            POSTGRESQL | READ       | SELECT $a_1$;commit$a_1$
            POSTGRESQL | READ       | SELECT $$$;commit$$
            POSTGRESQL | CONTROL    | SELECT $$$$;COMMIT
            POSTGRESQL | CONTROL    | SELECT $a$x$a$;COMMIT
            POSTGRESQL | CONTROL    | SELECT '';COMMIT
            POSTGRESQL | CONTROL    | SELECT e;COMMIT
            POSTGRESQL | CONTROL    | SELECT 1 // 2;COMMIT
            POSTGRESQL | CONTROL    | SELECT 1 # 2;COMMIT
            POSTGRESQL | CONTROL    | /**/COMMIT
            POSTGRESQL | READ       | /*/ COMMIT
            POSTGRESQL | READ       | /*! COMMIT */
            POSTGRESQL | READ       | /* /*/ */ COMMIT
            H2         | READ       | /* /* */ COMMIT
            SQLITE     | CONTROL    | SELECT e'\\';COMMIT
            MARIADB    | CONTROL    | SELECT `\\`;COMMIT
            MARIADB    | CONTROL    | SELECT $$;COMMIT
            MARIADB    | READ       | SELECT 1 -- ;commit
            MARIADB    | READ       | --
            MARIADB    | OTHER      | /*!5
            MARIADB    | OTHER      | SET @a = @@autocommit
            MARIADB    | OTHER      | ~SET @a = @@autocommit ~
            MARIADB    | OTHER      | SET @a = @@autocommit ;
            MARIADB    | OTHER      | SET @a = @@autocommit , @b = 1
            MARIADB    | OTHER      | SET @a = NEXT VALUE FOR s
            MARIADB    | OTHER      | SET @a = 1 FOR UPDATE
            """)
    void theKindIsReadRight(Dialect dialect, SqlKind kind, String sql) {
        assertThat(Kinds.of(dialect, sql)).isEqualTo(kind);
    }

    @Test
    void onlyControlAndRollbackEndATransactionAndOnlyDefinitionsDefine() {
        assertThat(SqlKind.values())
                .filteredOn(SqlKind::endsTransaction)
                .containsExactly(SqlKind.CONTROL, SqlKind.ROLLBACK);
        assertThat(SqlKind.values())
                .filteredOn(SqlKind::defines)
                .containsExactly(SqlKind.TEMPORARY_DEFINITION, SqlKind.DEFINITION);
    }
}
