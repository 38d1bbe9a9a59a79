package dev.txweave.boot.ours;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.boot.suite.rig.Small;
import dev.txweave.weaving.Weaving;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** One small application, built with each weaver and with none. */
@ExtendWith(OutputCaptureExtension.class)
class BuildsTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    private static final String SOURCE = """
            package till;

            import org.aspectj.lang.annotation.*;
            import org.springframework.context.annotation.*;
            import org.springframework.transaction.annotation.*;
            import org.springframework.transaction.support.TransactionSynchronizationManager;

            @org.springframework.boot.autoconfigure.AutoConfigurationPackage
            @EnableAspectJAutoProxy
            @Import(Till.Counter.class)
            public class Till implements java.util.function.Supplier<String> {
                static int advised;

                @Override
                public String get() {
                    return selfCalled() + " " + hidden() + " " + new Receipt().print() + " " + advised;
                }

                @Transactional
                public boolean selfCalled() {
                    return TransactionSynchronizationManager.isActualTransactionActive();
                }

                @jakarta.transaction.Transactional
                private boolean hidden() {
                    return TransactionSynchronizationManager.isActualTransactionActive();
                }

                @Transactional
                public void onlyProxied() {}

                static class Receipt {
                    @Transactional
                    public boolean print() {
                        return TransactionSynchronizationManager.isActualTransactionActive();
                    }
                }

                @Aspect
                static class Counter {
                    @Before("execution(* till.Till.get())")
                    public void count() {
                        advised++;
                    }
                }
            }
            """;

    private static final String[] UNREACHED = {
        "till.Till.selfCalled (self-called)", "till.Till.hidden (private)", "till.Till$Receipt.print (not a bean)"
    };

    private static final String[] NO_WEAVING = {"-proc:none", "-Xplugin:txweave off"};

    @TempDir
    Path folder;

    private Path compile(String... options) throws IOException {
        Path classes = Files.createDirectory(folder.resolve("classes"));
        Path source = Files.writeString(folder.resolve("Till.java"), SOURCE);
        String[] arguments = Stream.concat(
                        Stream.of(options), Stream.of("-cp", CLASS_PATH, "-d", classes.toString(), source.toString()))
                .toArray(String[]::new);
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments))
                .isZero();
        return classes;
    }

    private interface Check {
        void of(Class<?> till) throws Exception;
    }

    private static void load(Path classes, Check check) throws Exception {
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {classes.toUri().toURL()}, BuildsTest.class.getClassLoader())) {
            check.of(loader.loadClass("till.Till"));
        }
    }

    private static void runsInTransactionsAndKeepsItsSpringAspect(Class<?> till, CapturedOutput output) {
        try (Small app = Small.with(till)) {
            assertThat(app.context().getBean(Supplier.class).get()).isEqualTo("true true true 1");
        }
        assertThat(output).contains("now takes effect").contains(UNREACHED).doesNotContain("onlyProxied");
        assertThat(Weaving.verify(till)).hasSize(4);
    }

    @Test
    void wovenByTxJavacItListsWhatNowTakesEffect(CapturedOutput output) throws Exception {
        load(compile(), till -> runsInTransactionsAndKeepsItsSpringAspect(till, output));
    }

    @Test
    void ajcWeavesTheAspectsThatAopXmlNames(CapturedOutput output) throws Exception {
        Path classes = compile(NO_WEAVING);
        Path woven = folder.resolve("woven");
        Path aspects = Files.writeString(folder.resolve("aop.xml"), """
                <aspectj>
                  <aspects>
                    <aspect name="dev.txweave.aspects.TransactionAspect"/>
                    <aspect name="dev.txweave.spring.SpringTransactionAspect"/>
                  </aspects>
                </aspectj>
                """);
        String libraries = Stream.of(CLASS_PATH.split(File.pathSeparator))
                .filter(entry -> entry.contains("tx-aspects") || entry.contains("tx-spring-boot-starter"))
                .collect(java.util.stream.Collectors.joining(File.pathSeparator));
        List<String> problems = new ArrayList<>();
        org.aspectj.tools.ajc.Main.bareMain(
                new String[] {
                    "-17",
                    "-cp",
                    CLASS_PATH,
                    "-aspectpath",
                    libraries,
                    "-inpath",
                    classes.toString(),
                    "-d",
                    woven.toString(),
                    "-xmlConfigured",
                    aspects.toString()
                },
                false,
                problems,
                problems,
                null,
                null,
                null);
        assertThat(problems).isEmpty();
        load(woven, till -> runsInTransactionsAndKeepsItsSpringAspect(till, output));
    }

    @Test
    void notWovenItDoesNotStartUnlessTheStarterIsOff() throws Exception {
        load(compile(NO_WEAVING), till -> {
            assertThatThrownBy(() -> Small.with(till).close())
                    .isInstanceOf(NotWovenException.class)
                    .hasMessageContainingAll(UNREACHED)
                    .hasMessageContaining("tx-javac")
                    .hasMessageNotContaining("onlyProxied");
            assertThatThrownBy(() -> Weaving.verify(till))
                    .isInstanceOf(NotWovenException.class)
                    .hasMessageContaining("selfCalled");
            try (Small app = Small.with(till, "txweave.enabled=false")) {
                assertThat(app.context().getBean(Supplier.class).get()).isEqualTo("false false false 1");
            }
        });
    }
}
