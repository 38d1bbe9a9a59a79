package dev.txweave.verification.weaving;

import static dev.txweave.verification.weaving.Database.assertNoTransaction;
import static dev.txweave.verification.weaving.Database.assertRollsBackOnce;
import static dev.txweave.verification.weaving.Database.rows;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txweave.NotWovenException;
import dev.txweave.Transactional;
import dev.txweave.weaving.Weaving;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.Logger;

/** kotlinc, ProGuard, the agent and jlink themselves. They are slow, so only {@code -Dbreadth} fetches and runs them. */
@ExtendWith(Database.class)
class RealToolsCheck {
    private static final String PROGRAM = """
            public class Main {
                static javax.sql.DataSource source;
                @Retention(RetentionPolicy.RUNTIME) @Transactional @interface Unit {}
                interface Api { @Unit void save() throws Exception; }
                static class Service implements Api {
                    public void save() throws Exception {
                        try (var connection = source.getConnection()) { connection.createStatement().execute("insert into t values (1)"); }
                        throw new IllegalStateException("failed");
                    }
                }
                public static void main(String[] arguments) throws Exception {
                    var pool = new org.h2.jdbcx.JdbcDataSource();
                    pool.setURL("jdbc:h2:mem:a");
                    var observer = pool.getConnection().createStatement();
                    observer.execute("create table t (i int)");
                    var manager = dev.txweave.jdbc.JdbcTransactionManager.create(pool);
                    Transactions.register(manager);
                    source = manager.dataSource();
                    try { ((Api) new Service()).save(); } catch (RuntimeException e) { System.out.println("call: " + e.getMessage()); }
                    System.out.println("row: " + observer.executeQuery("select 1 from t").next());
                    try { System.out.println("verified: " + dev.txweave.weaving.Weaving.verify("app").size()); }
                    catch (RuntimeException e) { System.out.println("verify: " + e.getMessage().replace('\\n', ' ')); }
                }
            }
            """;

    @TempDir
    Path folder;

    private static String run(Path tool, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(tool.toString()));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }

    private static Path jdk(String tool) {
        return Path.of(System.getProperty("java.home"), "bin", tool);
    }

    private static String java(String classPath, String... arguments) throws IOException, InterruptedException {
        return run(
                jdk("java"),
                Stream.concat(Stream.of("-XX:TieredStopAtLevel=1", "-cp", classPath), Stream.of(arguments))
                        .toArray(String[]::new));
    }

    private static String path(Stream<Path> entries) {
        return entries.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }

    @ParameterizedTest
    @ValueSource(strings = {"disable", "enable", "no-compatibility"})
    void kotlinsBridgesToDefaultMethodsRun(String mode) throws Exception {
        Path stdlib = Project.locationOf(Class.forName("kotlin.Unit"));
        Project project = new Project(folder).using(stdlib);
        Path source = Files.writeString(folder.resolve("Api.kt"), """
                package app
                import dev.txweave.*
                import dev.txweave.verification.weaving.Database.writeAndFail
                interface Api : Runnable {
                    @Transactional(propagation = Propagation.REQUIRES_NEW, label = ["own"]) override fun run() = writeAndFail()
                }
                class Service : Api
                interface Plain : Runnable { override fun run() = writeAndFail() }
                @Transactional class Unreached : Plain
                @Transactional(label = ["type"]) interface Typed : Runnable { override fun run() = writeAndFail() }
                class ByType : Typed
                """);
        String libraries = path(Stream.concat(
                Stream.of(stdlib),
                Stream.of(Transactional.class, Database.class, BeforeEachCallback.class)
                        .map(Project::locationOf)));
        java(
                System.getProperty("java.class.path"),
                "org.jetbrains.kotlin.cli.jvm.K2JVMCompiler",
                "-no-stdlib",
                "-jvm-target",
                "17",
                "-jvm-default",
                mode,
                "-cp",
                libraries,
                "-d",
                project.classes().toString(),
                source.toString());

        try (URLClassLoader loader = project.woven().load()) {
            assertRollsBackOnce("own", Project.instance(loader, "app.Service")::run);
            if (mode.equals("disable")) {
                // The body lies in a static method that the type's annotation cannot reach.
                assertThatThrownBy(Project.instance(loader, "app.ByType")::run).isInstanceOf(NotWovenException.class);
                assertThatThrownBy(() -> Weaving.verify(loader, "app"))
                        .hasMessageContainingAll("app.ByType.run", "-jvm-default=enable")
                        .hasMessageNotContainingAny("app.Service", "app.Unreached");
            } else {
                assertRollsBackOnce("type", Project.instance(loader, "app.ByType")::run);
                assertThat(Weaving.verify(loader, "app")).isNotEmpty();
            }
            assertThat(rows()).isEmpty();
            assertNoTransaction(Project.instance(loader, "app.Unreached")::run);
        }
    }

    /** Shrinks the program, with txweave as a library or as a part of it, and returns what it then prints. */
    private String shrunk(boolean withTxweave, String rules) throws Exception {
        Path h2 = Project.locationOf(JdbcDataSource.class);
        Project project = new Project(folder).using(h2).compile(PROGRAM).woven();
        Path out = folder.resolve("out.jar");
        List<Path> inside = withTxweave ? Project.txweave().subList(0, 3) : List.of();
        List<Path> libraries = Stream.concat(Stream.of(h2), Project.txweave().stream())
                .filter(jar -> !inside.contains(jar))
                .toList();
        StringBuilder options = new StringBuilder("-injars '" + project.jar() + "'\n");
        inside.forEach(jar -> options.append("-injars '" + jar + "'(!META-INF/**,!module-info.class)\n"));
        options.append("-outjars '" + out + "'\n");
        libraries.forEach(jar -> options.append("-libraryjars '" + jar + "'(!META-INF/**,!module-info.class)\n"));
        for (String module : List.of("java.base", "java.sql", "java.naming", "java.logging", "jdk.jfr")) {
            options.append("-libraryjars <java.home>/jmods/" + module + ".jmod(!**.jar;!module-info.class)\n");
        }
        Path configuration = Files.writeString(folder.resolve("options.pro"), options + "-dontnote\n" + rules);
        java(System.getProperty("java.class.path"), "proguard.ProGuard", "@" + configuration);
        return java(path(Stream.concat(Stream.of(out), libraries.stream())), "app.Main");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatProGuardHasStrippedIsRefused(boolean withTxweave) throws Exception {
        assertThat(shrunk(withTxweave, "-dontwarn\n-keep class app.** { *; }"))
                .containsPattern("call: app.Main\\$Service.save .*stripped")
                .contains("row: false")
                .containsPattern("verify: .*stripped");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withTheShippedRulesItWorks(boolean withTxweave) throws Exception {
        try (InputStream rules = Transactional.class.getResourceAsStream("/META-INF/proguard/txweave.pro")) {
            String main = "-keep class app.Main { public static void main(java.lang.String[]); }\n";
            assertThat(shrunk(withTxweave, main + new String(rules.readAllBytes(), UTF_8)))
                    .contains("call: failed", "row: false", "verified: 1");
        }
    }

    @Test
    void nameRulesWorkBesideAnAgentIfAopXmlNamesThem() throws Exception {
        Path h2 = Project.locationOf(JdbcDataSource.class);
        Project project = new Project(folder)
                .using(h2)
                .compile(PROGRAM.replace("@Unit void", "void"), """
                @org.aspectj.lang.annotation.Aspect public class Rules extends dev.txweave.aspects.NameRulesAspect {
                    @org.aspectj.lang.annotation.Pointcut("within(app..*)") public void scope() {}
                    protected dev.txweave.weaving.NameRules rules() {
                        return dev.txweave.weaving.NameRules.builder().rule("save", TransactionDefinition.DEFAULT).build();
                    }
                }
                """)
                .woven();
        Files.writeString(
                Files.createDirectories(project.classes().resolve("META-INF")).resolve("aop.xml"), """
                <aspectj><weaver><include within="app..*"/></weaver><aspects><aspect name="app.Rules"/></aspects></aspectj>
                """);
        String agent = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> entry.contains("aspectjweaver"))
                .findFirst()
                .orElseThrow();

        assertThat(java(
                        path(Stream.concat(Stream.of(project.classes(), h2), Project.txweave().stream())),
                        "-javaagent:" + agent,
                        "app.Main"))
                .contains("call: failed", "row: false", "verified: 1");
    }

    @Test
    void verifyListsAModuleOfARunTimeImage() throws Exception {
        Path descriptor = Files.writeString(folder.resolve("module-info.java"), "module app { requires dev.txweave; }");
        Path source = Files.writeString(folder.resolve("Main.java"), """
                package app.deep;
                public class Main {
                    @dev.txweave.Transactional void save() {}
                    public static void main(String[] arguments) {
                        try { dev.txweave.weaving.Weaving.verify("app"); } catch (RuntimeException e) { System.out.println(e); }
                    }
                }
                """);
        Path classes = folder.resolve("classes");
        String modules =
                path(Stream.of(classes, Project.locationOf(Transactional.class), Project.locationOf(Logger.class)));
        run(jdk("javac"), "-p", modules, "-d", classes.toString(), descriptor.toString(), source.toString());
        run(
                jdk("jlink"),
                "-p",
                modules,
                "--add-modules",
                "app",
                "--output",
                folder.resolve("image").toString());

        assertThat(run(folder.resolve("image/bin/java"), "-m", "app/app.deep.Main"))
                .contains("app.deep.Main.save is transactional", "is not woven");
    }
}
