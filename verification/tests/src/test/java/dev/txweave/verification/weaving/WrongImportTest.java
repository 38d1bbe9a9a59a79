package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.manager;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Propagation;
import dev.txweave.TransactionDefinition;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.conformance.rig.Warnings;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcDataSource;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.context.event.EventListener;
import org.springframework.core.annotation.AliasFor;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.transaction.TransactionManager;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionInterceptor;

/** Spring's and javax's annotations, which txweave does not weave. */
@ExtendWith(Database.class)
class WrongImportTest {
    private static final String SPRING = "org.springframework.transaction.annotation.Transactional";
    private static final String JAVAX = "javax.transaction.Transactional";
    private static final String LISTENER = "org.springframework.transaction.event.TransactionalEventListener";
    private static final String PROPAGATION = "org.springframework.transaction.annotation.Propagation";

    private static Project project;
    private static URLClassLoader loader;

    /** Each class runs the work that it is given. A test of a warning has one to itself, since it is given once. */
    @BeforeAll
    static void compile(@TempDir Path folder) throws IOException {
        List<String> sources = new ArrayList<>();
        for (String name : List.of("OnMethod", "InOurScope", "OverOurs", "OverAnother", "InContainer")) {
            sources.add(executor(name, "", "@" + SPRING));
        }
        sources.addAll(List.of(
                executor("OnType", "@" + SPRING, ""),
                executor("Javax", "", "@" + JAVAX),
                executor("JavaxOnType", "@" + JAVAX + "(rollbackOn = Exception.class)", ""),
                executor("Composed", "", "@Unit"),
                executor("ReadOnly", "", "@" + SPRING + "(readOnly = true)"),
                executor("Supports", "@" + SPRING, "@" + SPRING + "(propagation = " + PROPAGATION + ".SUPPORTS)"),
                executor("Never", "", "@" + SPRING + "(propagation = " + PROPAGATION + ".NEVER)"),
                executor("Aliased", "", "@Unit(" + PROPAGATION + ".NOT_SUPPORTED)"),
                executor(
                        "JavaxNone",
                        "",
                        "@" + JAVAX + "(rollbackOn = Error.class, value = " + JAVAX + ".TxType.NOT_SUPPORTED)"),
                "public class Inherited extends OnType { public void execute(Runnable work) { work.run(); } }",
                "public class Implementation implements Api { public void execute(Runnable work) { work.run(); } }",
                "public interface Api extends java.util.concurrent.Executor { @%s void execute(Runnable work); }"
                        .formatted(SPRING),
                "public class Hidden { @%s private void save() {} }".formatted(SPRING),
                "public class Listener { @%s public void on(String event) {} }".formatted(LISTENER),
                "public class Mixed extends Listener { @TransactionalEventListener public void on(Long event) {} }",
                """
                @Retention(RetentionPolicy.RUNTIME) @%1$s public @interface Unit {
                    @org.springframework.core.annotation.AliasFor(annotation = %1$s.class, attribute = "propagation")
                    %2$s value() default %2$s.REQUIRED;
                }
                """.formatted(SPRING, PROPAGATION)));
        project = new Project(folder);
        for (Class<?> library : List.of(
                TransactionManager.class,
                AliasFor.class,
                EventListener.class,
                NullMarked.class,
                javax.transaction.Status.class)) {
            project.using(Project.locationOf(library));
        }
        loader = project.compile(sources.toArray(String[]::new)).load();
    }

    private static String executor(String name, String onType, String onMethod) {
        // The name comes first, since the project takes the first word after "class" for it.
        return "/* class %1$s */ %2$s public class %1$s implements java.util.concurrent.Executor { %3$s public void execute(Runnable work) { work.run(); } }"
                .formatted(name, onType, onMethod);
    }

    @AfterAll
    static void unload() throws IOException {
        loader.close();
    }

    @BeforeEach
    void forgetWarnings() {
        Warnings.take();
    }

    private static Executor make(String name) throws ReflectiveOperationException {
        return make(loader, name);
    }

    private static Executor make(ClassLoader from, String name) throws ReflectiveOperationException {
        return (Executor) from.loadClass("app." + name).getConstructor().newInstance();
    }

    private static URLClassLoader seeingOnly(Class<?>... libraries) throws IOException {
        List<Path> entries = new ArrayList<>(List.of(project.classes()));
        List.of(libraries).forEach(library -> entries.add(Project.locationOf(library)));
        return Project.loaderOf(entries, ClassLoader.getPlatformClassLoader());
    }

    private static void run(String sql) {
        new JdbcTemplate(manager().dataSource()).execute(sql);
    }

    private static TransactionDefinition scope(Propagation propagation) {
        return TransactionDefinition.builder().propagation(propagation).build();
    }

    private static Executor underSpring(Executor target, DataSource dataSource) {
        ProxyFactory factory = new ProxyFactory(target);
        TransactionManager springs = new DataSourceTransactionManager(dataSource);
        factory.addAdvice(new TransactionInterceptor(springs, new AnnotationTransactionAttributeSource()));
        return (Executor) factory.getProxy(loader);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "OnMethod",
                "OnType",
                "Javax",
                "JavaxOnType",
                "Composed",
                "ReadOnly",
                "Inherited",
                "Implementation"
            })
    void aWriteIsRefusedWithTheMethodAndTheImport(String name) {
        assertThatThrownBy(() -> make(name).execute(() -> write("row")))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContainingAll(
                        "app." + name + ".execute",
                        name.startsWith("Javax") ? JAVAX : SPRING,
                        "Import dev.txweave.Transactional");
        assertThat(rows()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "merge into entry (text) key (text) values ('a')",
                "truncate table entry",
                "{call abs(1)}",
                "set @a = 1; delete from entry"
            })
    void soIsAnythingElseThatMayWrite(String sql) {
        assertThatThrownBy(() -> make("OnMethod").execute(() -> run(sql))).isInstanceOf(NotWovenException.class);
    }

    @Test
    void readsPass() throws Exception {
        List<String> ran = new ArrayList<>();
        for (String sql :
                List.of("select 1", "/* a */ with a as (select 1) select * from a", "show tables", "set @a = 1")) {
            make("OnMethod").execute(() -> run(sql));
            ran.add(sql);
        }
        make("ReadOnly").execute(() -> run("{call abs(1)}"));

        assertThat(ran).hasSize(4);
    }

    @Test
    void theRefusalDoesNotWearOffAndMeetsAConnectionTakenEarlier() throws Exception {
        Executor annotated = make("OnMethod");
        try (Connection connection = manager().dataSource().getConnection();
                Statement statement = connection.createStatement()) {
            Runnable insert = () -> {
                try {
                    statement.addBatch("insert into entry (text) values ('row')");
                    statement.executeBatch();
                } catch (SQLException failure) {
                    throw new IllegalStateException(failure);
                }
            };
            for (int call = 0; call < 3_000; call++) {
                insert.run();
            }
            assertThatThrownBy(() -> annotated.execute(insert)).isInstanceOf(NotWovenException.class);
        }
        assertThat(rows()).hasSize(3_000);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Supports", "Never", "Aliased", "JavaxNone"})
    void aPropagationThatAsksForNoTransactionPasses(String name) throws Exception {
        make(name).execute(() -> write("row"));

        assertThat(rows()).containsExactly("row");
        assertThat(Warnings.take()).isEmpty();
    }

    @Transactional(propagation = Propagation.NOT_SUPPORTED)
    private static void apart(Runnable work) {
        work.run();
    }

    @Test
    void theInnermostDemandCounts() throws Exception {
        Executor required = make("OnMethod");
        Executor none = make("Aliased");
        Executor supports = make("Supports");

        required.execute(() -> none.execute(() -> write("a")));
        required.execute(() -> apart(() -> write("b")));
        required.execute(() -> manager().run(scope(Propagation.NOT_SUPPORTED), status -> write("c")));
        for (Runnable refused : List.<Runnable>of(
                () -> required.execute(() -> supports.execute(() -> write("x"))),
                () -> required.execute(() -> manager().run(scope(Propagation.SUPPORTS), status -> write("x"))),
                () -> none.execute(() -> required.execute(() -> write("x"))),
                () -> apart(() -> required.execute(() -> write("x"))))) {
            assertThatThrownBy(refused::run).isInstanceOf(NotWovenException.class);
        }

        assertThat(rows()).containsExactly("a", "b", "c");
    }

    @Test
    void anAnnotationWhoseJarIsAbsentAtRunTimeCountsToo() throws Exception {
        try (URLClassLoader bare = seeingOnly()) {
            for (String name : List.of("Javax", "JavaxOnType", "OnMethod")) {
                assertThatThrownBy(() -> make(bare, name).execute(() -> write("x")))
                        .isInstanceOf(NotWovenException.class);
            }
            make(bare, "JavaxNone").execute(() -> write("row"));
        }
        assertThat(rows()).containsExactly("row");
    }

    private static void assertWorksAndWarnsOnce(String name, Executor caller) {
        caller.execute(() -> write("a"));
        caller.execute(() -> write("b"));

        assertThat(rows()).containsExactly("a", "b");
        assertThat(Warnings.take()).singleElement().asString().contains("app." + name + ".execute", SPRING);
    }

    @Test
    void inAScopeOfOursItWarnsOnce() throws Exception {
        Executor annotated = make("InOurScope");
        assertWorksAndWarnsOnce(
                "InOurScope", work -> manager().run(TransactionDefinition.DEFAULT, status -> annotated.execute(work)));
    }

    @Test
    void underSpringsManagerOverOurDataSourceItWarnsOnce() throws Exception {
        Executor proxy = underSpring(make("OverOurs"), manager().dataSource());
        for (String text : List.of("a", "b")) {
            proxy.execute(() -> run("insert into entry (text) values ('" + text + "')"));
        }

        assertThat(rows()).containsExactly("a", "b");
        assertThat(Warnings.take()).singleElement().asString().contains("app.OverOurs.execute");
    }

    @Test
    void underSpringsManagerOverAnotherDataSourceItWarnsOnce() throws Exception {
        JdbcDataSource another = new JdbcDataSource();
        another.setURL("jdbc:h2:mem:");
        assertWorksAndWarnsOnce("OverAnother", underSpring(make("OverAnother"), another));
    }

    @Test
    void inAJtaTransactionItWarnsOnce() throws Exception {
        jakarta.transaction.TransactionManager container = com.arjuna.ats.jta.TransactionManager.transactionManager();
        container.begin();
        try {
            assertWorksAndWarnsOnce("InContainer", make("InContainer"));
        } finally {
            container.rollback();
        }
    }

    @Test
    void aCallThatSpringsProxyDoesNotSeeIsRefused() throws Exception {
        Executor unseen = make("OnMethod");
        Executor supports = underSpring(make("Supports"), manager().dataSource());

        assertThatThrownBy(() -> supports.execute(() -> unseen.execute(() -> write("x"))))
                .isInstanceOf(NotWovenException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void verifyFailsWhereNothingCanHonourTheAnnotation() throws Exception {
        try (URLClassLoader noProxies = seeingOnly(TransactionManager.class, AliasFor.class, BeanFactory.class)) {
            assertThatThrownBy(() -> Weaving.verify(noProxies, "app"))
                    .isInstanceOf(NotWovenException.class)
                    .hasMessageContainingAll(
                            "app.OnMethod.execute", "app.Inherited.execute", "app.Javax.execute", "app.Listener.on")
                    .hasMessageNotContainingAny("app.Never", "app.JavaxNone", "app.Supports");
        }
        assertThatThrownBy(() -> Weaving.verify(loader.loadClass("app.Hidden"), loader.loadClass("app.Javax")))
                .hasMessageContainingAll("app.Hidden.save", "app.Javax.execute");
    }

    @Test
    void verifyWarnsWhereSpringMayHonourIt(@TempDir Path folder) throws Exception {
        Project beans = new Project(folder)
                .using(Project.locationOf(TransactionManager.class))
                .using(Project.locationOf(AliasFor.class))
                .compile("public class Bean { @%s public void save() {} @%s public void on(String event) {} }"
                        .formatted(SPRING, LISTENER));
        try (URLClassLoader withSpring = beans.load()) {
            assertThat(Weaving.verify(withSpring, "app")).isEmpty();
        }
        assertThat(Warnings.take()).hasSize(2).allMatch(warning -> warning.startsWith("app.Bean."));
    }

    @Test
    void subscribingNamesSpringsListenerAnnotation() throws Exception {
        Object listener = loader.loadClass("app.Listener").getConstructor().newInstance();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Transactions.subscribe(listener))
                .withMessageContainingAll("app.Listener.on", LISTENER);

        Transactions.subscribe(loader.loadClass("app.Mixed").getConstructor().newInstance())
                .close();
        assertThat(Warnings.take()).singleElement().asString().contains("app.Listener.on", LISTENER);
    }
}
