package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Registration;
import dev.txweave.Transactions;
import dev.txweave.weaving.Weaving;
import jakarta.transaction.Transactional.TxType;
import java.lang.ref.WeakReference;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.Stream;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(Database.class)
class DeploymentTest {
    @TempDir
    Path folder;

    @Test
    @Tag("slow")
    void annotationsInAnUnwovenJarReachWovenImplementations() throws Exception {
        Path api = new Project(folder.resolve("api")).compile("""
                public interface Store<T> { @Transactional(label = "method") void save(T item); }
                """, """
                @Transactional(label = "type") public interface Job extends Runnable {}
                """, """
                public abstract class Task implements Runnable { @Transactional(label = "abstract") public abstract void run(); }
                """).jar();
        Project project = new Project(folder)
                .using(api)
                .compile(
                        """
                public class Texts implements Store<String>, Runnable {
                    public void save(String item) { writeAndFail(); }
                    public void run() { ((Store<String>) this).save(""); }
                }
                """,
                        "public class Nightly implements Job { public void run() { writeAndFail(); } }",
                        "public class Chore extends Task { public void run() { writeAndFail(); } }")
                .woven();

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("method", Project.instance(loader, "app.Texts")::run);
            assertRollsBackOnce("type", Project.instance(loader, "app.Nightly")::run);
            assertRollsBackOnce("abstract", Project.instance(loader, "app.Chore")::run);
        }
    }

    @Test
    void jakartaAnnotationWhoseJarIsMissingAtRunTimeIsRefused() throws Exception {
        Project project = new Project(folder)
                .using(Project.locationOf(TxType.class))
                .compile("""
                        public class Service implements Runnable {
                            @jakarta.transaction.Transactional public void run() { throw new AssertionError("ran"); }
                        }
                        """)
                .woven();
        List<Path> application = Stream.concat(Stream.of(project.classes()), Project.txweave().stream())
                .toList();

        try (URLClassLoader loader = Project.loaderOf(application, ClassLoader.getPlatformClassLoader())) {
            assertThatThrownBy(Project.instance(loader, "app.Service")::run)
                    .hasMessageContainingAll("app.Service.run cannot run", "jakarta.transaction-api");
        }
    }

    @Test
    void methodWhoseOverriddenOneCannotBeToldIsRefused() throws Exception {
        Project project = new Project(folder).compile("""
                        public class Service implements Runnable, Store<Optional<String>> {
                            public void run() { write("row"); }
                        }
                        interface Store<T> { @Transactional void run(); }
                        class Optional<T> {}
                        """).woven();
        Files.delete(project.classes().resolve("app/Optional.class"));

        try (URLClassLoader loader = project.load()) {
            assertThatThrownBy(Project.instance(loader, "app.Service")::run)
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContainingAll("app.Service.run did not run", "app.Optional");
            assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                    .hasMessageContaining("app.Service cannot be checked");
        }
        assertThat(rows()).isEmpty();
    }

    @Test
    @Tag("slow")
    void methodCalledBeforeItsClassIsInitializedIsRefused() throws Exception {
        Project project = new Project(folder).compile("""
                        public class Service extends Base implements Runnable {
                            @Transactional public void run() { write("row"); }
                        }
                        class Base { static { new Service().run(); } }
                        """).woven();

        try (URLClassLoader loader = project.load()) {
            assertThatThrownBy(() -> Project.instance(loader, "app.Service"))
                    .rootCause()
                    .isInstanceOf(IllegalTransactionStateException.class)
                    .hasMessageContaining("static initializer");
        }
        assertThat(rows()).isEmpty();
    }

    @Test
    @Tag("slow")
    void classThatIsWovenTwiceGetsOneTransaction() throws Exception {
        Project project = new Project(folder)
                .compile(
                        """
                        public class Service implements Runnable {
                            @Transactional(propagation = Propagation.REQUIRES_NEW) public void run() { writeAndFail(); }
                        }
                        """,
                        """
                        @Transactional(propagation = Propagation.REQUIRES_NEW) public interface Marker {}
                        """,
                        "public class Overrider extends Service { public void run() { writeAndFail(); } }",
                        "public class Marked implements Marker, Runnable { public void run() { writeAndFail(); } }",
                        """
                @Transactional(propagation = Propagation.REQUIRES_NEW)
                public class Covered implements Runnable { public void run() { writeAndFail(); } }
                """)
                .woven()
                .woven();

        try (URLClassLoader loader = project.load()) {
            for (String name : List.of("Service", "Overrider", "Marked", "Covered")) {
                assertRollsBackOnce("", Project.instance(loader, "app." + name)::run);
            }
        }
    }

    @Test
    void adviceThatIsNotInlinedWorksAndCountsAsWoven() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable { @Transactional public void run() { writeAndFail(); } }
                """).woven("-XnoInline");

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("", Project.instance(loader, "app.Service")::run);
            assertThat(Weaving.verify(loader, "app")).hasSize(1);
        }
    }

    @Test
    @Tag("slow")
    void stackTraceKeepsTheMethodAndTheLine() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable {
                    @Transactional public void run() {
                        write("row");
                        throw new IllegalStateException();
                    }
                }
                """).woven();

        try (URLClassLoader loader = project.load()) {
            StackTraceElement[] trace =
                    catchThrowable(Project.instance(loader, "app.Service")::run).getStackTrace();

            assertThat(trace[0].toString()).matches("app.Service.run_aroundBody\\d\\(Service.java:4\\)");
            assertThat(trace[2].toString()).startsWith("app.Service.run(Service.java:");
        }
    }

    @Test
    @Tag("slow")
    void undeployingFreesTheLoaderWhenTxweaveIsInTheServer() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable {
                    static class Own extends Exception {}
                    @Transactional(rollbackFor = Own.class) public void run() {
                        write("row");
                        joined();
                    }
                    @Transactional(rollbackFor = Own.class) Object joined() {
                        new dev.txweave.weaving.WeavingGuard().check();
                        return this;
                    }
                }
                """).woven();

        // The server's thread lives on, and finds its manager as in production: this test's override is not there.
        ExecutorService server = Executors.newSingleThreadExecutor();
        Registration registration = Transactions.register(Database.manager());
        try (registration) {
            assertCollected(server.submit(() -> deployAndRun(project.load())).get());
        } finally {
            server.shutdown();
        }
        assertThat(rows()).containsExactly("row");
    }

    @Test
    @Tag("slow")
    void undeployingFreesTheLoaderWhenTxweaveIsInTheApplication() throws Exception {
        Project project = new Project(folder).compile("""
                public class Service implements Runnable {
                    public void run() {
                        // The server's pool.
                        var pool = (javax.sql.DataSource) System.getProperties().remove("app.pool");
                        var manager = dev.txweave.jdbc.JdbcTransactionManager.create(pool);
                        Transactions.register(manager);
                        work(manager.dataSource());
                    }
                    @Transactional Object work(javax.sql.DataSource dataSource) {
                        new dev.txweave.weaving.WeavingGuard().check();
                        try (var connection = dataSource.getConnection(); var statement = connection.createStatement()) {
                            statement.execute("insert into entry (text) values ('row')");
                        } catch (java.sql.SQLException failure) {
                            throw new IllegalStateException(failure);
                        }
                        return "a result whose class outlives the application";
                    }
                }
                """).woven();
        System.getProperties().put("app.pool", Database.manager().dataSource().unwrap(JdbcDataSource.class));
        List<Path> application = Stream.concat(Stream.of(project.classes()), Project.txweave().stream())
                .toList();

        assertCollected(deployAndRun(Project.loaderOf(application, ClassLoader.getPlatformClassLoader())));
        assertThat(rows()).containsExactly("row");
    }

    private static WeakReference<ClassLoader> deployAndRun(URLClassLoader loader) throws Exception {
        try (loader) {
            Project.instance(loader, "app.Service").run();
        }
        return new WeakReference<>(loader);
    }

    private static void assertCollected(WeakReference<ClassLoader> loader) throws InterruptedException {
        for (int attempt = 0; attempt < 20 && !loader.refersTo(null); attempt++) {
            System.gc();
            Thread.sleep(20);
        }
        assertThat(loader.get()).isNull();
    }
}
