package dev.txweave.jdbi;

import dev.txweave.fixture.OnEachDatabase;
import java.util.List;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.sqlobject.SqlObjectPlugin;
import org.jdbi.v3.sqlobject.statement.SqlBatch;
import org.jdbi.v3.sqlobject.statement.SqlUpdate;
import org.jdbi.v3.sqlobject.transaction.Transaction;
import org.junit.jupiter.api.BeforeEach;

abstract class WithJdbi extends OnEachDatabase {
    public interface Items {
        @SqlUpdate("insert into item values (?)")
        void add(String name);

        @SqlBatch("insert into item values (?)")
        void addAll(List<String> names);

        @Transaction
        default void atomically(Runnable work) {
            work.run();
        }

        @Transaction(readOnly = true)
        default void reading(Runnable work) {
            work.run();
        }
    }

    Jdbi jdbi;
    Items items;

    @BeforeEach
    void connect() {
        jdbi = JdbiTransactions.create(manager, manager.dataSource()).installPlugin(new SqlObjectPlugin());
        items = jdbi.onDemand(Items.class);
    }

    static void add(Handle handle, String name) {
        handle.execute("insert into item values (?)", name);
    }

    void block(Runnable work) {
        jdbi.useTransaction(handle -> work.run());
    }
}
