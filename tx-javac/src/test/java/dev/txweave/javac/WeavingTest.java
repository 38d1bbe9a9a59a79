package dev.txweave.javac;

import static org.assertj.core.api.Assertions.assertThat;

import aj.org.objectweb.asm.ClassReader;
import aj.org.objectweb.asm.ClassVisitor;
import aj.org.objectweb.asm.ClassWriter;
import aj.org.objectweb.asm.Opcodes;
import java.io.File;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.Test;

/** What is woven, in a first build and in later ones. */
class WeavingTest extends InProject {
    static final String ANNOTATED =
            "public class Service implements Runnable { @Transactional public void run() { writeAndFail(); } }";

    private static final String PLAIN = ANNOTATED.replace("@Transactional", "");
    private static final String RULES = """
            @Aspect public class Rules extends dev.txweave.aspects.NameRulesAspect {
                @Pointcut("within(app.Service)") public void scope() {}
                protected dev.txweave.weaving.NameRules rules() {
                    return dev.txweave.weaving.NameRules.builder().rule("run", TransactionDefinition.DEFAULT).build();
                }
            }
            """;
    private static final String ELSEWHERE = """
            @Aspect public class Elsewhere {
                @Around("execution(* app.Service.run())") public Object skip() { throw new AssertionError("woven"); }
            }
            """;

    @Test
    void anAnnotatedMethodRollsBackAndTheBuildIsSilent() throws Exception {
        project.with("-Xlint:all,-processing,-path", "-Werror").compile(ANNOTATED);

        assertThat(project.rowsLeft()).isZero();
    }

    @Test
    void aMethodThatReturnsAMonoIsWovenWithAClosureThatSurvivesARebuild() throws Exception {
        project.with("-Xlint:all,-processing,-path", "-Werror")
                .compile("package reactor.core.publisher; public class Mono<T> {}", """
                        public class Service implements Runnable {
                            public void run() { stream(); }
                            @Transactional private reactor.core.publisher.Mono<String> stream() { writeAndFail(); return null; }
                        }
                        """);
        assertThat(project.rowsLeft()).isZero();

        assertThat(project.compile("class Other {}").rowsLeft()).isZero();
        assertThat(project.compile(RULES.replace("app.Service", "app.none..*")).rowsLeft())
                .isZero();
    }

    @Test
    void aClassWithNoAnnotationKeepsJavacsBytes() throws Exception {
        Project unwoven =
                new Project(folder.resolve("unwoven")).with("-proc:none").compile(PLAIN);

        assertThat(project.compile(PLAIN).classFile("Service")).hasSameBinaryContentAs(unwoven.classFile("Service"));
    }

    @Test
    void anAspectThatIsNotNamedIsLeftToWhoeverRunsIt() throws Exception {
        Project unwoven =
                new Project(folder.resolve("unwoven")).with("-proc:none").compile(ELSEWHERE);

        assertThat(project.compile(ANNOTATED, ELSEWHERE).rowsLeft()).isZero();
        assertThat(project.classFile("Elsewhere")).hasSameBinaryContentAs(unwoven.classFile("Elsewhere"));
    }

    @Test
    void anAspectThatOnlySpringCanReadKeepsItsAnnotationsAndHasItsOwnTransactions() throws Exception {
        project.compile("""
                @Aspect public class Service implements Runnable {
                    @Before("bean(*Service) and args(name)") void log(String name) {}
                    @Transactional public void run() { writeAndFail(); }
                }
                """);

        assertThat(project.compile("class Other {}").rowsLeft()).isZero();
        try (URLClassLoader loader = project.load()) {
            assertThat(loader.loadClass("app.Service").getAnnotation(Aspect.class))
                    .isNotNull();
        }
    }

    @Test
    void nameRulesCanUseAnotherClassesPointcut() throws Exception {
        project.compile(
                PLAIN,
                RULES.replace("within(app.Service)", "app.Layers.services()"),
                "public class Layers { @Pointcut(\"within(app.Service)\") public void services() {} }");

        assertThat(project.rowsLeft()).isZero();
    }

    @Test
    void aNamedAspectNeedsADeclaredOrder() throws Exception {
        project.with("-Atxweave.aspects=app.Elsewhere");

        assertThat(project.messagesFor(ANNOTATED, ELSEWHERE))
                .singleElement()
                .asString()
                .startsWith("error Service.java:1 txweave: void app.Service.run() is also advised by app.Elsewhere");

        project.compile(ANNOTATED, """
                @Aspect @DeclarePrecedence("dev.txweave.aspects.TransactionAspect, app.Elsewhere")
                public class Elsewhere {
                    @Before("execution(* app.Service.run())") public void first() { writeAndFail(); }
                }
                """);
        assertThat(project.rowsLeft()).isZero();
    }

    @Test
    void nameRulesNeedNoOrderAgainstTheAnnotation() throws Exception {
        assertThat(project.compile(ANNOTATED, RULES).rowsLeft()).isZero();
    }

    @Test
    void aRebuildOfOneFileNeitherLosesNorMissesANameRule() throws Exception {
        assertThat(project.compile(PLAIN).rowsLeft()).isOne();
        assertThat(project.compile(RULES).rowsLeft()).isZero();
        assertThat(project.compile(PLAIN).rowsLeft()).isZero();
        assertThat(project.compile(RULES.replace("app.Service", "app.none..*")).rowsLeft())
                .isOne();
    }

    @Test
    void deletedNameRulesLeaveNothingBehind() throws Exception {
        Files.delete(project.compile(PLAIN, RULES).classFile("Rules"));

        assertThat(project.compile("class Other {}").rowsLeft()).isOne();
        assertThat(project.classes().resolve("META-INF/aop-ajc.xml")).doesNotExist();
    }

    @Test
    void aChangedSupertypeReachesAClassThatIsNotCompiledAgain() throws Exception {
        String api = "public interface Api extends Runnable { %s void run(); }";
        project.compile(api.formatted(""), PLAIN.replace("Runnable", "Api"));
        byte[] unwoven = Files.readAllBytes(project.classFile("Service"));

        assertThat(project.compile(api.formatted("@Transactional")).rowsLeft()).isZero();
        assertThat(project.compile(api.formatted("")).rowsLeft()).isOne();
        assertThat(project.classFile("Service")).hasBinaryContent(unwoven);
    }

    @Test
    void aRebuildWritesNothingThatHasNotChanged() throws Exception {
        project.compile(ANNOTATED, RULES);
        FileTime longAgo = FileTime.fromMillis(1_000_000);
        Files.setLastModifiedTime(project.classFile("Service"), longAgo);
        Files.setLastModifiedTime(project.classFile("Rules"), longAgo);

        project.compile("class Other {}");

        assertThat(Files.getLastModifiedTime(project.classFile("Service"))).isEqualTo(longAgo);
        assertThat(Files.getLastModifiedTime(project.classFile("Rules"))).isEqualTo(longAgo);
    }

    @Test
    void whatAnotherToolHasAddedSurvivesARebuild() throws Exception {
        byte[] enhanced = addField(project.compile(ANNOTATED).classFile("Service"), true);

        assertThat(project.compile("class Other {}").classFile("Service")).hasBinaryContent(enhanced);
        assertThat(project.rowsLeft()).isZero();
    }

    @Test
    void aClassThatCannotBeRestoredIsKeptUntilAnAspectChanges() throws Exception {
        byte[] enhanced = addField(project.compile(ANNOTATED).classFile("Service"), false);

        assertThat(project.compile("class Other {}").classFile("Service")).hasBinaryContent(enhanced);
        assertThat(project.messagesFor(RULES)).singleElement().asString().contains("app.Service", "Build from clean");
    }

    @Test
    void anAbsentOptionalTypeBreaksNothing() throws Exception {
        Project optional =
                new Project(folder.resolve("optional")).compile("package optional; public interface Extra {}");
        Project library = new Project(folder.resolve("library"))
                .using(optional)
                .compile("package library; public class Result implements optional.Extra {}");

        project.using(library).compile(ANNOTATED, """
                class Finder { @Transactional library.Result find(library.Result[] among) { return null; } }
                """);

        assertThat(project.rowsLeft(library)).isZero();
    }

    @Test
    void nameRulesWorkUnderAnAgentThatIsThereForAnotherReason() throws Exception {
        project.compile(PLAIN, RULES);
        Files.writeString(
                project.classes().resolve("META-INF/aop.xml"),
                "<aspectj><weaver><include within=\"app..*\"/></weaver></aspectj>");

        assertThat(Project.launch(
                        "java",
                        "-javaagent:" + Project.entries("aspectjweaver"),
                        "-cp",
                        project.classes() + File.pathSeparator + Project.CLASS_PATH,
                        Rows.class.getName(),
                        "app.Service"))
                .startsWith("exit 0")
                .contains("rows: 0")
                .doesNotContain("error");
    }

    private static byte[] addField(Path classFile, boolean keepingTheConstants) throws IOException {
        ClassReader reader = new ClassReader(Files.readAllBytes(classFile));
        ClassWriter writer = new ClassWriter(keepingTheConstants ? reader : null, 0);
        reader.accept(
                new ClassVisitor(Opcodes.ASM9, writer) {
                    @Override
                    public void visitEnd() {
                        visitField(Opcodes.ACC_PRIVATE, "added", "I", null, null);
                    }
                },
                0);
        Files.write(classFile, writer.toByteArray());
        return writer.toByteArray();
    }
}
