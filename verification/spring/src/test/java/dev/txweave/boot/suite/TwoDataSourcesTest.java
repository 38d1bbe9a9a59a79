package dev.txweave.boot.suite;

import static dev.txweave.boot.suite.rig.Sides.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.boot.suite.rig.Database;
import dev.txweave.boot.suite.rig.Diary;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.boot.suite.rig.Work;
import dev.txweave.boot.suite.shop.Scopes;
import dev.txweave.fixture.Failure;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.test.context.ContextConfiguration;
import org.springframework.test.context.jdbc.Sql;
import org.springframework.test.context.jdbc.SqlConfig;
import org.springframework.transaction.annotation.Transactional;

/** Qualifiers choose among managers, in application code and in tests. */
@SpringBootTest(classes = TwoDataSourcesTest.Two.class, webEnvironment = SpringBootTest.WebEnvironment.NONE)
@ContextConfiguration(initializers = Database.Initializer.class)
class TwoDataSourcesTest {
    @Configuration(proxyBeanMethods = false)
    @Import({Small.Base.class, Archive.class, QualifiedArchive.class})
    static class Two {
        @Bean
        Database archiveDatabase() {
            return Database.on("h2");
        }

        @Bean
        DataSource archivePool(Database archiveDatabase) {
            return archiveDatabase.newPool();
        }

        @Bean
        @Qualifier("old")
        DataSourceTransactionManager archive(@Qualifier("archivePool") DataSource pool) {
            return new DataSourceTransactionManager(pool);
        }
    }

    static class Archive {
        @Transactional("archive")
        public void byName(Work work) throws Exception {
            work.run();
        }

        @Transactional("missing")
        public void missing() {}
    }

    @Qualifier("old")
    static class QualifiedArchive {
        @Transactional
        public void byClass(Work work) throws Exception {
            work.run();
        }
    }

    @Autowired
    private ApplicationContext context;

    @Autowired
    private Database database;

    @Autowired
    private Database archiveDatabase;

    @Autowired
    private Scopes scopes;

    @Autowired
    private Archive archives;

    private void insertInBoth(String name) {
        for (String pool : List.of("dataSource", "archivePool")) {
            new JdbcTemplate(context.getBean(pool, DataSource.class)).update("insert into item values (?)", name);
        }
    }

    private void insertInBothAndFail(String name) {
        insertInBoth(name);
        throw new Failure();
    }

    @BeforeEach
    void reset() {
        database.reset();
        archiveDatabase.reset();
    }

    @Test
    void eachManagerHasItsOwnDatabase() {
        failureOf(() -> archives.byName(() -> insertInBothAndFail("by name")));
        failureOf(() -> context.getBean(QualifiedArchive.class).byClass(() -> insertInBothAndFail("by class")));
        failureOf(() -> scopes.required(() -> insertInBothAndFail("primary")));
        assertThat(database.items()).containsExactly("by class", "by name");
        assertThat(archiveDatabase.items()).containsExactly("primary");
        assertThat(failureOf(archives::missing)).isEqualTo("NoSuchBeanDefinitionException");
    }

    @Test
    void theOuterTransactionGoesOnInsideTheOthers() {
        Diary diary = new Diary();
        assertThat(failureOf(() -> scopes.required(() -> {
                    diary.synchronize("outer");
                    archives.byName(() -> scopes.mandatory(() -> {
                        insertInBoth("a");
                        diary.synchronize("inner", "afterCommit", () -> scopes.mandatory(() -> insertInBoth("b")));
                    }));
                    throw new Failure();
                })))
                .isEqualTo("Failure");
        assertThat(database.items()).isEmpty();
        assertThat(archiveDatabase.items()).containsExactly("a", "b");
        assertThat(diary.lines)
                .startsWith("outer.suspend", "inner.beforeCommit")
                .endsWith("outer.afterCompletion rolled back");
    }

    @Test
    @Transactional("archive")
    @Sql(
            statements = "insert into item values ('script')",
            config = @SqlConfig(transactionManager = "archive", dataSource = "archivePool"))
    void aTestsScriptRunsOnTheDataSourceOfItsManager() {
        assertThat(new JdbcTemplate(context.getBean("archivePool", DataSource.class))
                        .queryForList("select name from item", String.class))
                .containsExactly("script");
    }

    /** By this, the test framework refuses a script that would run on another database than the test's transaction. */
    @Test
    void aManagerShowsItsDataSourceToReflection() throws Exception {
        Object manager = context.getBean("archive");
        assertThat(manager.getClass().getMethod("getDataSource").invoke(manager))
                .isSameAs(context.getBean("archivePool"));
    }
}
