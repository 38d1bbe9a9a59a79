package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.rows;
import static dev.txweave.verification.weaving.Database.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Transactional;
import dev.txweave.weaving.Weaving;
import dev.txweave.weaving.WeavingGuard;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(Database.class)
public class GuardTest {
    private static URLClassLoader unwoven;

    private final WeavingGuard guard = new WeavingGuard();

    /** Compiled and not woven, as an IDE does it. Each class runs the work that it is given. */
    @BeforeAll
    static void compile(@TempDir Path folder) throws IOException {
        unwoven = new Project(folder).compile("""
                public class Annotated implements java.util.concurrent.Executor {
                    @Transactional public void execute(Runnable work) { work.run(); }
                }
                """, """
                public class Overloads implements java.util.concurrent.Executor {
                    public void execute(Runnable work) { work.run(); }
                    @Transactional public void execute(String other) {}
                }
                """, """
                public class Implementation implements Api {
                    public void execute(Runnable work) { work.run(); }
                }
                interface Api extends java.util.concurrent.Executor { @Transactional void execute(Runnable work); }
                """, """
                public class Subclass extends dev.txweave.verification.weaving.GuardTest.Woven {
                    public void execute(Runnable work) { super.execute(work); }
                }
                """).load();
    }

    @AfterAll
    static void unload() throws IOException {
        unwoven.close();
    }

    public interface Annotated extends Executor {
        @Override
        @Transactional
        void execute(Runnable work);
    }

    public static class Woven implements Annotated {
        @Override
        public void execute(Runnable work) {
            work.run();
        }
    }

    private static Executor unwoven(String name) throws ReflectiveOperationException {
        return (Executor) unwoven.loadClass("app." + name).getConstructor().newInstance();
    }

    @Test
    void unwovenMethodIsNamedWithTheFix() {
        assertThatThrownBy(() -> unwoven("Annotated").execute(guard::check))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContainingAll("app.Annotated.execute", "is not woven", "AspectJ weaver", "IDE")
                .hasMessageContainingAll(
                        "dev.txweave:tx-javac", "annotationProcessorPaths", "maven.compiler.proc=full");
    }

    @Test
    void dataSourceRefusesAnUnwovenMethodBeforeItsFirstWrite() throws Exception {
        Executor annotated = unwoven("Annotated");

        assertThatThrownBy(() -> annotated.execute(() -> write("outside"))).isInstanceOf(NotWovenException.class);
        assertThatThrownBy(() -> new Woven().execute(() -> annotated.execute(() -> write("inside"))))
                .isInstanceOf(NotWovenException.class);
        assertThat(rows()).isEmpty();
    }

    @Test
    void unwovenImplementationOfAnAnnotatedMethodIsCaught() {
        assertThatThrownBy(() -> unwoven("Implementation").execute(guard::check))
                .isInstanceOf(NotWovenException.class)
                .hasMessageContainingAll("app.Implementation.execute", "app.Api.execute");
    }

    @Test
    void unwovenMethodIsCaughtInsideAndAroundAWovenOne() throws Exception {
        Executor annotated = unwoven("Annotated");

        assertThatThrownBy(() -> new Woven().execute(() -> annotated.execute(guard::check)))
                .isInstanceOf(NotWovenException.class);
        assertThatThrownBy(() -> annotated.execute(() -> new Woven().execute(guard::check)))
                .isInstanceOf(NotWovenException.class);
    }

    @Test
    void unwovenMethodIsCaughtInsideAProxiedLambda() throws Exception {
        Executor annotated = unwoven("Annotated");
        Annotated proxy = Weaving.proxy(Annotated.class, work -> annotated.execute(work));

        assertThatThrownBy(() -> proxy.execute(guard::check)).isInstanceOf(NotWovenException.class);
    }

    @Test
    void everyCallFailsOnceOneHas() throws Exception {
        Executor annotated = unwoven("Annotated");

        for (int call = 0; call < 1_500; call++) {
            assertThatThrownBy(() -> annotated.execute(guard::check)).isInstanceOf(NotWovenException.class);
        }
    }

    @Test
    void methodThatIsFirstCalledAfterTheGuardBackedOffIsStillCaught() throws Exception {
        Executor annotated = unwoven("Annotated");
        for (int call = 0; call < 100_000; call++) {
            guard.check();
        }

        long giveUp = System.nanoTime() + Duration.ofSeconds(30).toNanos();
        assertThatThrownBy(() -> {
                    while (System.nanoTime() - giveUp < 0) {
                        annotated.execute(guard::check);
                    }
                })
                .isInstanceOf(NotWovenException.class);
    }

    @Test
    void methodsThatGetTheirTransactionsOrWantNoneRaiseNoAlarm() throws Exception {
        Executor foreignProxy = (Executor) Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Annotated.class}, (proxy, method, arguments) -> {
                    guard.check();
                    return method.invoke(new Woven(), arguments);
                });
        List<Executor> callers = List.of(
                Runnable::run,
                new Woven(),
                unwoven("Overloads"),
                unwoven("Subclass"),
                foreignProxy,
                Weaving.proxy(Executor.class, unwoven("Annotated")));

        for (Executor caller : callers) {
            caller.execute(() -> {
                guard.check();
                write("row");
            });
        }

        assertThat(rows()).hasSameSizeAs(callers);
    }
}
