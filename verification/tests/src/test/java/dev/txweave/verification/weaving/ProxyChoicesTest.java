package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static dev.txweave.verification.weaving.Database.writeAndFail;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txweave.Transactional;
import dev.txweave.Transactions;
import dev.txweave.weaving.Weaving;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which annotation a proxy follows when there are several, and what it leaves alone. */
@ExtendWith(Database.class)
class ProxyChoicesTest {
    private static URLClassLoader unwoven;

    @BeforeAll
    static void compile(@TempDir Path folder) throws IOException {
        unwoven = new Project(folder).compile("""
                public interface Api extends Runnable { @Transactional(label = "interface") void run(); }
                """, """
                @Transactional(label = "class") public class OnClass implements Api {
                    public void run() { writeAndFail(); }
                }
                """, """
                public class OnMethod implements Api {
                    @Transactional(label = "method") public void run() { writeAndFail(); }
                }
                """, """
                public class Defaults implements General, Special, Other {}
                interface General extends Runnable {
                    @Transactional(label = "general") default void run() { writeAndFail(); }
                }
                interface Special extends General {
                    @Transactional(label = "special") default void run() { writeAndFail(); }
                }
                interface Other extends General {}
                """, """
                public class Inherits extends Base implements Api {}
                @Transactional(label = "base") class Base { public void run() { writeAndFail(); } }
                """).load();
    }

    @AfterAll
    static void unload() throws IOException {
        unwoven.close();
    }

    @Transactional(label = "subinterface")
    interface Marked extends Runnable {}

    interface Mixed {
        @Transactional(label = "work")
        Future<String> work();

        default String plain() {
            return "active: " + Transactions.isActive();
        }

        default String plain(int overload) {
            writeAndFail();
            return "";
        }
    }

    @ParameterizedTest
    @CsvSource({"OnClass, interface", "OnMethod, method", "Defaults, special"})
    void theMostSpecificAnnotationOfAnUnwovenTargetWins(String name, String label) throws Exception {
        assertRollsBackOnce(label, Weaving.proxy(Runnable.class, Project.instance(unwoven, "app." + name))::run);
    }

    @Test
    void theProxiedMethodBeatsTheClassThatTheBodyIsInheritedFrom() throws Exception {
        Runnable proxy = proxy(unwoven.loadClass("app.Api").asSubclass(Runnable.class), "app.Inherits");
        assertRollsBackOnce("interface", proxy::run);
    }

    private static <T> T proxy(Class<T> type, String name) throws ReflectiveOperationException {
        return Weaving.proxy(type, type.cast(Project.instance(unwoven, name)));
    }

    @Test
    void theProxiedInterfaceCoversTheMethodsThatItInherits() {
        assertRollsBackOnce("subinterface", Weaving.proxy(Marked.class, Database::writeAndFail)::run);
    }

    @Test
    void aMethodWithNoAnnotationRunsAsItIs() {
        Mixed proxy = Weaving.proxy(Mixed.class, () -> null);
        assertThat(proxy.plain()).isEqualTo("active: false");
        assertNoTransaction(() -> proxy.plain(1));
    }

    @Test
    void aReturnedFailureRollsBack() {
        Future<String> failed = CompletableFuture.failedFuture(new Failure());
        Mixed proxy = Weaving.proxy(Mixed.class, () -> {
            write("row");
            return failed;
        });
        assertThat(proxy.work()).isSameAs(failed);
        assertThat(rows()).isEmpty();
    }

    @Test
    void anOuterProxyCoversWhatTheInnerLeavesOut() {
        Mixed inner = Weaving.proxy(Mixed.class, () -> null);
        Mixed outer = Weaving.proxy(Mixed.class, inner, NameRulesTest.rulesFor("plain"));
        assertRollsBackOnce("plain", () -> outer.plain(1));
    }
}
