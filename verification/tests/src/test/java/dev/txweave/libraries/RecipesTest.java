package dev.txweave.libraries;

import static dev.txweave.fixture.Scopes.required;
import static dev.txweave.fixture.Scopes.thenFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.Registration;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactions;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.OnEachDatabase;
import dev.txweave.fixture.Scopes.Work;
import dev.txweave.jdbc.JdbcTransactionManager;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.jooq.JooqTransactions;
import dev.txweave.mybatis.MyBatisTransactions;
import javax.sql.DataSource;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.jdbi.v3.core.Jdbi;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The manual's recipes. Each writes one row in a transaction that commits, and one in a transaction that fails. */
class RecipesTest extends OnEachDatabase {

    // docs:begin libraries-mybatis-mapper
    interface Items {
        @Insert("insert into item values (#{name})")
        void add(String name);
    }
    // docs:end

    @Test
    void jdbi() {
        // docs:begin libraries-jdbi
        Jdbi jdbi = JdbiTransactions.create(manager, manager.dataSource());

        manager.run(TransactionDefinition.DEFAULT, status -> {
            jdbi.useHandle(handle -> handle.execute("insert into item values (?)", "apple"));
        });
        // docs:end
        assertOnlyTheAppleStays(() -> jdbi.useHandle(handle -> handle.execute("insert into item values ('pear')")));
    }

    @Test
    void jooq() {
        SQLDialect dialect = SQLDialect.DEFAULT;
        // docs:begin libraries-jooq
        DSLContext sql = DSL.using(JooqTransactions.configuration(manager, manager.dataSource(), dialect));

        manager.run(TransactionDefinition.DEFAULT, status -> {
            sql.insertInto(DSL.table("item")).values("apple").execute();
        });
        // docs:end
        assertOnlyTheAppleStays(() -> sql.execute("insert into item values ('pear')"));
    }

    @Test
    void myBatis() {
        // docs:begin libraries-mybatis
        Environment environment = new Environment("main", new ManagedTransactionFactory(), manager.dataSource());
        Configuration configuration = new Configuration(environment);
        configuration.addMapper(Items.class);
        Items items = MyBatisTransactions.sharedSession(manager, configuration).getMapper(Items.class);

        manager.run(TransactionDefinition.DEFAULT, status -> items.add("apple"));
        // docs:end
        assertOnlyTheAppleStays(() -> items.add("pear"));
    }

    @Test
    void spring() {
        // docs:begin libraries-spring
        JdbcTemplate template = new JdbcTemplate(manager.dataSource());
        JdbcClient client = JdbcClient.create(template);

        manager.run(TransactionDefinition.DEFAULT, status -> {
            client.sql("insert into item values (?)").param("apple").update();
        });
        // docs:end
        assertOnlyTheAppleStays(() -> template.update("insert into item values ('pear')"));
    }

    @Test
    void movingFromSpring() {
        DataSource pool = database.pool();
        // docs:begin moving-from-spring
        JdbcTransactionManager manager = JdbcTransactionManager.create(pool);
        Registration registration = Transactions.register(manager);
        JdbcTemplate jdbc = new JdbcTemplate(manager.dataSource());
        // docs:end
        try (registration) {
            manager.run(TransactionDefinition.DEFAULT, status -> jdbc.update("insert into item values ('apple')"));
            manager.run(TransactionDefinition.DEFAULT, status -> {
                jdbc.update("insert into item values ('pear')");
                status.setRollbackOnly();
            });
        }
        assertThat(database.committed()).containsExactly("apple");
    }

    private void assertOnlyTheAppleStays(Work addPear) {
        assertThatThrownBy(() -> required(thenFail(addPear))).isInstanceOf(Failure.class);
        assertThat(database.committed()).containsExactly("apple");
    }
}
