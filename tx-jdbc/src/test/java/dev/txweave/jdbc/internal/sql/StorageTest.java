package dev.txweave.jdbc.internal.sql;

import static dev.txweave.jdbc.internal.sql.Dialect.DERBY;
import static dev.txweave.jdbc.internal.sql.Dialect.MARIADB;
import static dev.txweave.jdbc.internal.sql.Dialect.MYSQL;
import static dev.txweave.jdbc.internal.sql.Dialect.ORACLE;
import static dev.txweave.jdbc.internal.sql.Dialect.POSTGRESQL;
import static dev.txweave.jdbc.internal.sql.Dialect.SQL_SERVER;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** Whether a text may store anything. */
class StorageTest {

    private static void on(Dialect dialect, boolean stores, String... texts) {
        for (String sql : texts) {
            assertThat(dialect.classifyStorage(sql, query -> "") != SqlKind.READ)
                    .as("%s on %s", sql, dialect)
                    .isEqualTo(stores);
        }
    }

    @Test
    void queriesSettingsAndControlStoreNothing() {
        for (Dialect dialect : Dialect.values()) {
            on(
                    dialect,
                    false,
                    "",
                    "select replace(a, 'x', 'y') from t for update",
                    "/* a */ set schema s; select 1",
                    "set transaction read only",
                    "commit",
                    "rollback to savepoint s",
                    "select '(insert into t)'");
        }
        on(
                MARIADB,
                false,
                "select 1 into @a",
                "select (insert(a, 1, 1, 'b'))",
                "use shop",
                "start transaction",
                "explain update t set a = 1");
        on(POSTGRESQL, false, "listen news", "select t.into, 1 as into from t", "begin; fetch 1 from c; end");
        on(
                POSTGRESQL,
                false,
                "explain (analyze, format json) select f(a) from t",
                "explain (select f(a) from t)",
                "explain (",
                "select delete from t join u using (update)");
    }

    @Test
    void neitherASettingNorControlHidesAWrite() {
        for (Dialect dialect : Dialect.values()) {
            on(
                    dialect,
                    true,
                    "set schema s; delete from t",
                    "commit; call p()",
                    "drop table t; rollback",
                    "select * from final table (insert into t values (1))");
        }
        on(
                MARIADB,
                true,
                "set statement a = 1 for delete from t",
                "execute immediate 'delete from t'",
                "begin not atomic set @a = 1; delete from t; end");
        on(
                SQL_SERVER,
                true,
                "set nocount on delete from t",
                "begin tran update t set a = 1 commit",
                "select a into u from t");
        on(
                POSTGRESQL,
                true,
                "explain analyse delete from t",
                "explain (analyze) execute prepared",
                "explain (verbose, analyze) refresh materialized view v",
                "with recursive r as (select 1) search depth first by a set place delete from t");
        on(MYSQL, true, "with c as (select 1 as a) update (t join c using (a)) set b = 1");
        on(ORACLE, true, "begin p; commit; end;");
        on(DERBY, true, "call syscs_util.syscs_import_table(null, 'T', 'f', null, null, null, 0)");
    }
}
