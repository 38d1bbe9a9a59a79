package dev.txweave.verification.weaving;

import static dev.txweave.Propagation.REQUIRES_NEW;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.transactions;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.IllegalTransactionStateException;
import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.sql.SQLException;
import java.sql.SQLTransactionRollbackException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(Database.class)
class ProxyTest {
    interface Task {
        @Transactional(label = "interface", propagation = REQUIRES_NEW)
        int run(String text) throws IOException;
    }

    @Transactional(retries = 1)
    interface Query {
        String run() throws SQLException;
    }

    interface Store<T> {
        void save(T item);
    }

    static class Woven implements Task, Store<String> {
        @Override
        public int run(String text) {
            writeAndFail();
            return 0;
        }

        @Override
        @Transactional(label = "generic", propagation = REQUIRES_NEW)
        public void save(String item) {
            writeAndFail();
        }
    }

    static class Unrelated {
        public int run(String text) {
            writeAndFail();
            return 0;
        }
    }

    static class Inheritor extends Unrelated implements Task {}

    interface Invalid {
        @Transactional(timeout = -5)
        void run();
    }

    @Test
    void lambdaGetsTheInterfacesAnnotation() throws IOException {
        Task task = Weaving.proxy(Task.class, text -> {
            write(text);
            return Transactions.current().name().equals(Task.class.getName() + ".run") ? 1 : 0;
        });
        Task failing = Weaving.proxy(Task.class, text -> {
            writeAndFail();
            return 0;
        });

        assertThat(task.run("row")).isOne();
        assertRollsBackOnce("interface", () -> failing.run(""));
        assertThat(rows()).containsExactly("row");
    }

    @Test
    void callerGetsTheVeryCheckedException() {
        IOException failure = new IOException();
        Task task = Weaving.proxy(Task.class, text -> {
            write(text);
            throw failure;
        });

        assertThatThrownBy(() -> task.run("row")).isSameAs(failure);
        assertThat(rows()).containsExactly("row");
    }

    @Test
    void conflictIsRetried() throws SQLException {
        AtomicInteger attempts = new AtomicInteger();
        Query query = Weaving.proxy(Query.class, () -> {
            write("attempt " + attempts.incrementAndGet());
            if (attempts.get() == 1) {
                throw new SQLTransactionRollbackException("conflict", "40001");
            }
            return "done";
        });

        assertThat(query.run()).isEqualTo("done");
        assertThat(rows()).containsExactly("attempt 2");
    }

    @Test
    void anotherPartysClassGetsNameRules() {
        Runnable proxy =
                Weaving.proxy(Runnable.class, new Thread(Database::writeAndFail), NameRulesTest.rulesFor("r*"));

        assertRollsBackOnce("r*", proxy::run);
    }

    @Test
    void annotationBeatsNameRules() {
        Task task = Weaving.proxy(
                Task.class,
                text -> {
                    writeAndFail();
                    return 0;
                },
                NameRulesTest.rulesFor("run"));

        assertRollsBackOnce("interface", () -> task.run(""));
    }

    @Test
    @SuppressWarnings("unchecked")
    void wovenTargetGetsNoSecondTransaction() {
        Store<String> store = Weaving.proxy(Store.class, new Woven(), NameRulesTest.rulesFor("*"));

        assertRollsBackOnce(
                "interface", () -> Weaving.proxy(Task.class, new Woven()).run(""));
        assertRollsBackOnce("generic", () -> store.save(""));
    }

    @Test
    void proxiedTargetGetsNoSecondTransaction() {
        Task twice = Weaving.proxy(Task.class, Weaving.proxy(Task.class, new Inheritor()));

        assertRollsBackOnce("interface", () -> twice.run(""));
    }

    @Test
    void methodInheritedFromAnUnrelatedClassGetsTheInterfacesAnnotation() {
        assertRollsBackOnce(
                "interface", () -> Weaving.proxy(Task.class, new Inheritor()).run(""));
    }

    @Test
    void unwovenClassKeepsItsOwnAnnotationAndMayCallItself(@TempDir Path folder) throws Exception {
        Project project = new Project(folder).compile("""
                @Transactional(label = "class") public class Service implements Runnable {
                    public void run() { helper(); }
                    public void helper() {
                        new dev.txweave.weaving.WeavingGuard().check();
                        writeAndFail();
                    }
                }
                """);

        try (URLClassLoader loader = project.load()) {
            assertRollsBackOnce("class", Weaving.proxy(Runnable.class, Project.instance(loader, "app.Service"))::run);
        }
    }

    @Test
    void objectsMethodsFollowTheTargetAndStartNoTransaction() {
        Task target = new Inheritor();
        Task proxy = Weaving.proxy(Task.class, target);

        assertThat(proxy)
                .isEqualTo(Weaving.proxy(Task.class, target))
                .isNotEqualTo(Weaving.proxy(Task.class, new Inheritor()))
                .isNotEqualTo(target)
                .hasSameHashCodeAs(target)
                .hasToString(target.toString());
        assertThat(transactions()).isEmpty();
    }

    @Test
    void proxyThatCouldNotWorkIsRefusedWhenItIsMade() {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Weaving.proxy(Woven.class, new Woven()))
                .withMessageContaining("Give an interface");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Weaving.proxy(Runnable.class, () -> {}))
                .withMessageContaining("would do nothing");
        assertThatThrownBy(() -> Weaving.proxy(Invalid.class, () -> {}))
                .isInstanceOf(IllegalTransactionStateException.class)
                .hasMessageContainingAll("Invalid.run", "timeout is -5");
    }

    interface TextStore extends Store<String> {
        @Override
        @Transactional(label = "narrowed", propagation = REQUIRES_NEW)
        void save(String item);
    }

    @Test
    void callThroughAGenericSuperinterfaceGetsTheNarrowedMethodsTransaction() {
        Store<String> ofLambda = Weaving.proxy(TextStore.class, item -> writeAndFail());
        Store<String> ofWoven = Weaving.proxy(TextStore.class, new TextStore() {
            @Override
            public void save(String item) {
                writeAndFail();
            }
        });

        assertRollsBackOnce("narrowed", () -> ofLambda.save(""));
        assertRollsBackOnce("narrowed", () -> ofWoven.save(""));
    }
}
