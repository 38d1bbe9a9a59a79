package dev.txweave.libraries;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.arjuna.ats.internal.jta.transaction.arjunacore.TransactionSynchronizationRegistryImple;
import dev.txweave.TransactionDefinition;
import dev.txweave.fixture.Failure;
import dev.txweave.fixture.TestDatabase;
import dev.txweave.jdbi.JdbiTransactions;
import dev.txweave.jooq.JooqTransactions;
import dev.txweave.jta.JtaTransactionManager;
import dev.txweave.mybatis.MyBatisTransactions;
import io.agroal.api.AgroalDataSource;
import io.agroal.api.configuration.supplier.AgroalDataSourceConfigurationSupplier;
import io.agroal.narayana.NarayanaTransactionIntegration;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Synchronization;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import javax.sql.DataSource;
import org.apache.ibatis.annotations.CacheNamespace;
import org.apache.ibatis.annotations.Insert;
import org.apache.ibatis.annotations.Select;
import org.apache.ibatis.exceptions.PersistenceException;
import org.apache.ibatis.mapping.Environment;
import org.apache.ibatis.session.Configuration;
import org.apache.ibatis.session.ExecutorType;
import org.apache.ibatis.transaction.managed.ManagedTransactionFactory;
import org.h2.jdbcx.JdbcDataSource;
import org.jdbi.v3.core.Jdbi;
import org.jooq.DSLContext;
import org.jooq.SQLDialect;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The modules in JTA transactions that a container begins and suspends, with no scope of the manager's. */
class InContainerTest {
    private static final TransactionManager CONTAINER = com.arjuna.ats.jta.TransactionManager.transactionManager();

    @CacheNamespace
    interface Items {
        @Insert("insert into item values (#{name})")
        void add(String name);

        @Select("select name from item order by name")
        List<String> all();
    }

    private interface Work {
        void run() throws Exception;
    }

    private final JtaTransactionManager manager = JtaTransactionManager.create(CONTAINER);
    private final JdbcDataSource elsewhere = new JdbcDataSource();
    private AgroalDataSource pool;
    private DataSource dataSource;
    private Configuration myBatis;

    @BeforeEach
    void connect() throws SQLException {
        String url = "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
        elsewhere.setURL(url);
        Jdbi.create(elsewhere).useHandle(handle -> handle.execute("create table item(name varchar(99) primary key)"));
        var enlistment = new NarayanaTransactionIntegration(CONTAINER, new TransactionSynchronizationRegistryImple());
        pool = AgroalDataSource.from(new AgroalDataSourceConfigurationSupplier()
                .metricsEnabled()
                .connectionPoolConfiguration(settings -> settings.maxSize(4)
                        .transactionIntegration(enlistment)
                        .connectionFactoryConfiguration(factory -> factory.connectionProviderClass(JdbcDataSource.class)
                                .jdbcUrl(url))));
        dataSource = manager.dataSource(pool);
        myBatis = new Configuration(new Environment("test", new ManagedTransactionFactory(), dataSource));
        myBatis.addMapper(Items.class);
    }

    @AfterEach
    void nothingLeaks() throws Exception {
        Transaction leftOpen = CONTAINER.suspend();
        long borrowed = pool.getMetrics().activeCount();
        pool.close();
        assertThat(leftOpen).isNull();
        assertThat(borrowed).isZero();
        assertThat(manager.currentStatus()).isEmpty();
    }

    private List<String> committed() {
        return TestDatabase.items(elsewhere);
    }

    private Items mapper(ExecutorType type) {
        return MyBatisTransactions.sharedSession(manager, myBatis, type).getMapper(Items.class);
    }

    private static void committing(Work work) throws Exception {
        inNewTransaction(work, CONTAINER::commit);
    }

    private static void rollingBack(Work work) throws Exception {
        inNewTransaction(work, CONTAINER::rollback);
    }

    private static void inNewTransaction(Work work, Work end) throws Exception {
        Transaction outer = CONTAINER.suspend();
        CONTAINER.begin();
        try {
            work.run();
            end.run();
        } finally {
            if (CONTAINER.getTransaction() != null) {
                CONTAINER.rollback();
            }
            if (outer != null) {
                CONTAINER.resume(outer);
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void everyLibraryFollowsTheContainerAlsoBehindAScope(Library library) throws Exception {
        Library.Sql sql = library.on(manager, dataSource);

        rollingBack(() -> {
            sql.add("undone");
            committing(() -> sql.add("a"));
        });
        manager.run(TransactionDefinition.DEFAULT, status -> {
            sql.add("undone");
            committing(() -> sql.add("b"));
            status.setRollbackOnly();
        });

        assertThat(committed()).containsExactly("a", "b");
    }

    @ParameterizedTest
    @EnumSource
    void myBatisCachesNothingThatIsRolledBack(ExecutorType type) throws Exception {
        Items items = mapper(type);

        rollingBack(() -> {
            items.add("undone");
            assertThat(items.all()).containsExactly("undone");
        });

        assertThat(items.all()).isEmpty();
    }

    @Test
    void myBatisClearsItsCacheAtTheContainersCommit() throws Exception {
        Items items = mapper(ExecutorType.SIMPLE);
        items.all();

        committing(() -> {
            items.add("a");
            committing(() -> assertThat(items.all()).isEmpty());
            assertThat(items.all()).containsExactly("a");
        });

        assertThat(items.all()).containsExactly("a");
    }

    @Test
    void myBatisDoesNotPublishWhatAnInnerTransactionOutdated() throws Exception {
        Items items = mapper(ExecutorType.SIMPLE);

        committing(() -> {
            items.all();
            committing(() -> items.add("a"));
        });

        assertThat(items.all()).containsExactly("a");
    }

    @Test
    void aMyBatisCallWithNoScopeRunsAtOnceAndAfterAScopesBatch() throws Exception {
        Items batch = mapper(ExecutorType.BATCH);
        Items simple = mapper(ExecutorType.SIMPLE);

        committing(() -> {
            batch.add("a");
            assertThat(TestDatabase.items(dataSource)).containsExactly("a");
            assertThatThrownBy(() -> batch.add("a")).isInstanceOf(PersistenceException.class);
            manager.run(TransactionDefinition.DEFAULT, status -> batch.add("b"));
            assertThat(simple.all()).containsExactly("a", "b");
            TestDatabase.insert(dataSource, "c");
            assertThat(simple.all()).containsExactly("a", "b", "c");
        });

        assertThat(committed()).containsExactly("a", "b", "c");
    }

    @Test
    void aMyBatisBatchThatBeginsInTheCoordinatorsCallbackIsNotLost() throws Exception {
        Items batch = mapper(ExecutorType.BATCH);

        manager.run(
                TransactionDefinition.DEFAULT,
                status -> CONTAINER.getTransaction().registerSynchronization(new Synchronization() {
                    @Override
                    public void beforeCompletion() {
                        batch.add("late");
                    }

                    @Override
                    public void afterCompletion(int outcome) {}
                }));

        assertThat(committed()).containsExactly("late");
    }

    @Test
    void aJdbiBlockThatFailsDoomsTheContainersTransaction() {
        Jdbi jdbi = JdbiTransactions.create(manager, dataSource);

        assertThatThrownBy(() -> committing(() -> catchThrowable(() -> jdbi.useTransaction(handle -> {
                    handle.execute("insert into item values ('half')");
                    throw new Failure();
                }))))
                .isInstanceOf(RollbackException.class);

        assertThat(committed()).isEmpty();
    }

    @Test
    void aJdbiHandlesCallbacksFireAtTheContainersEnd() throws Exception {
        Jdbi jdbi = JdbiTransactions.create(manager, dataSource);
        List<String> heard = new ArrayList<>();
        Work listen = () -> jdbi.useTransaction(
                handle -> handle.afterCommit(() -> heard.add("commit")).afterRollback(() -> heard.add("rollback")));

        committing(listen);
        rollingBack(listen);

        assertThat(heard).containsExactly("commit", "rollback");
    }

    @Test
    void aJdbiHandleIsNotReusedInAnotherOfTheContainersTransactions() throws Exception {
        Jdbi jdbi = JdbiTransactions.create(manager, dataSource);

        rollingBack(() -> jdbi.useHandle(outer -> {
            outer.execute("insert into item values ('undone')");
            committing(() -> jdbi.useHandle(inner -> inner.execute("insert into item values ('a')")));
            jdbi.useHandle(again -> assertThat(again).isSameAs(outer));
        }));

        assertThat(committed()).containsExactly("a");
        assertThat(jdbi.getHandleScope().get()).isNull();
    }

    @Test
    void jooqsBatchedRowsStayInTheirOwnTransactions() throws Exception {
        DSLContext sql = DSL.using(JooqTransactions.configuration(manager, dataSource, SQLDialect.H2));
        String insert = "insert into item values (?)";

        sql.batched(batch -> {
            batch.dsl().execute(insert, "a");
            committing(() -> {
                batch.dsl().execute(insert, "b");
                rollingBack(() -> batch.dsl().execute(insert, "undone"));
                batch.dsl().execute(insert, "c");
            });
            assertThat(committed()).containsExactly("a", "b", "c");
        });

        assertThat(committed()).containsExactly("a", "b", "c");
    }
}
